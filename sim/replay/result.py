"""What a replay found."""

from dataclasses import asdict, dataclass
from typing import Any

from auricle.host.firmware import Stimulus
from auricle.host.vitals import Vitals, summarise
from auricle.spec import ptt

FORMAT = 1
"""The version of the JSON object and of the CSV files."""


@dataclass(frozen=True, kw_only=True)
class Window:
    """One measurement: what the core was given, what it answered, and what that means."""

    start_s: float
    stimulus: Stimulus
    readout: ptt.Readout
    vitals: Vitals

    @property
    def end_s(self) -> float:
        return self.start_s + len(self.stimulus.ecg_codes) / ptt.SAMPLE_RATE_HZ

    @property
    def r_peaks_s(self) -> list[float]:
        return [
            round(self.start_s + (sample - ptt.DELAY_SAMPLES) / ptt.SAMPLE_RATE_HZ, 6)
            for sample in self.readout.r_waves
        ]


@dataclass(frozen=True, kw_only=True)
class Result:
    """A whole recording's replay. :meth:`as_dict` is its public form."""

    source: str
    synthetic: bool
    channels: dict[str, str]
    ecg_inverted: bool
    build: str
    engine: str
    mismatches: tuple[str, ...]
    windows: tuple[Window, ...]

    def as_dict(self) -> dict[str, Any]:
        """The object that ``auricle run --json`` prints."""
        summary = summarise([window.vitals for window in self.windows])
        return {
            "format": FORMAT,
            "source": self.source,
            "synthetic": self.synthetic,
            "channels": self.channels,
            "ecg_inverted": self.ecg_inverted,
            "build": self.build,
            "engine": self.engine,
            "matches_golden": not self.mismatches if self.engine == "rtl" else None,
            "mismatches": list(self.mismatches),
            "r_peaks_s": [time_s for window in self.windows for time_s in window.r_peaks_s],
            "windows": [
                {
                    "start_s": round(window.start_s, 6),
                    "end_s": round(window.end_s, 6),
                    "beats": window.readout.beats,
                    **asdict(window.vitals),
                    "flags": list(window.vitals.flags),
                }
                for window in self.windows
            ],
            "summary": {
                **asdict(summary),
                **dict.fromkeys(("pat_ms", "ptt_ms", "ratio_of_ratios")),
                "flags": [*summary.flags, "no_ppg"],
            },
        }
