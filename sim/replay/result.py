"""What a replay found."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from auricle.host.firmware import Stimulus
from auricle.host.vitals import Vitals, summarise
from auricle.spec import ptt
from auricle.spec.arrays import Floats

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
        return [round(time_s, 6) for time_s in self.filtered_times_s(self.readout.r_waves).tolist()]

    def filtered_times_s(self, samples: ArrayLike) -> Floats:
        """Where these filtered samples lie on the recording's axis, with the delay taken out."""
        undelayed = np.asarray(samples, np.float64) - ptt.DELAY_SAMPLES
        return self.start_s + undelayed / ptt.SAMPLE_RATE_HZ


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
