"""What a replay found."""

import math
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from itertools import pairwise
from statistics import mean
from typing import Any, NamedTuple

import numpy as np

from auricle.host.pulse import PulseVitals, ratio_of_ratios
from auricle.host.vitals import Vitals, summarise
from auricle.sim.replay.ecg import AsicReplay
from auricle.sim.replay.ppg import PpgReplay
from auricle.sim.replay.ptt import Window
from auricle.spec import ptt

FORMAT = 1
"""The version of the JSON object and of the CSV files."""

_NO_ECG_OR_BCG = Vitals(heart_rate_bpm=None, rj_ms=None, ij_ms=None, flags=("no_ecg", "no_bcg"))


def window_count(duration_s: float) -> int:
    """How many windows of at most the PTT processor's length it fills."""
    return max(math.ceil(duration_s * ptt.SAMPLE_RATE_HZ / ptt.MAX_SAMPLES), 1)


class Row(NamedTuple):
    """All that the cores say of one window."""

    start_s: float
    end_s: float
    beats: int
    r_peaks_s: tuple[float, ...]
    vitals: Vitals
    pulse: PulseVitals = PulseVitals()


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
    ppg: PpgReplay | None
    asic: AsicReplay | None
    span_s: tuple[float, float]

    @cached_property
    def rows(self) -> list[Row]:
        """The PTT processor's windows, or like ones without it, joined by the other cores."""
        rows = [
            Row(w.start_s, w.end_s, w.readout.beats, tuple(w.r_peaks_s), w.vitals)
            for w in self.windows
        ]
        if not rows:
            edges_s = np.linspace(*self.span_s, window_count(self.span_s[1] - self.span_s[0]) + 1)
            rows = [Row(*span_s, 0, (), _NO_ECG_OR_BCG) for span_s in pairwise(edges_s.tolist())]
        # The windows overlap a little, and a beat belongs to only one.
        stops_s = [*(row.start_s for row in rows[1:]), rows[-1].end_s]
        return [self._joined(row, stop_s) for row, stop_s in zip(rows, stops_s, strict=True)]

    def _joined(self, row: Row, stop_s: float) -> Row:
        """The beats and their rate are the ASIC's if it ran; with no ECG they are the pulses'."""
        rate_bpm, flags = row.vitals.heart_rate_bpm, row.vitals.flags
        if self.asic:
            peaks_s, found = self.asic.vitals(row.start_s, stop_s)
            row = row._replace(beats=len(peaks_s), r_peaks_s=tuple(peaks_s.round(6).tolist()))
            rate_bpm, flags = found.heart_rate_bpm, (*flags, *found.flags)
            flags = tuple(flag for flag in flags if flag != "no_ecg")
        if self.ppg:
            row = row._replace(pulse=self.ppg.vitals(row.start_s, stop_s))
            if "ecg" not in self.channels:
                row, rate_bpm = row._replace(beats=len(row.pulse.times_s)), row.pulse.rate_bpm
        flags = tuple(dict.fromkeys((*flags, *row.pulse.flags)))
        return row._replace(vitals=replace(row.vitals, heart_rate_bpm=rate_bpm, flags=flags))

    def as_dict(self) -> dict[str, Any]:
        """The object that ``auricle run --json`` prints."""
        summary = summarise([row.vitals for row in self.rows])
        rates = [row.pulse.rate_bpm for row in self.rows if row.pulse.rate_bpm]
        ppg_flags = (*self.ppg.light.flags, "no_transit_time") if self.ppg else ("no_ppg",)
        return {
            "format": FORMAT,
            "source": self.source,
            "synthetic": self.synthetic,
            "channels": self.channels,
            "ecg_inverted": self.ecg_inverted,
            "ppg_inverted": bool(self.ppg and self.ppg.light.inverted),
            "build": self.build,
            "detector": "asic" if self.asic else "ptt",
            "engine": self.engine,
            "matches_golden": not self.mismatches if self.engine == "rtl" else None,
            "mismatches": list(self.mismatches),
            "r_peaks_s": [time_s for row in self.rows for time_s in row.r_peaks_s],
            "pulses_s": [round(time_s, 6) for row in self.rows for time_s in row.pulse.times_s],
            "windows": [
                {
                    "start_s": round(row.start_s, 6),
                    "end_s": round(row.end_s, 6),
                    "beats": row.beats,
                    **asdict(row.vitals),
                    "flags": list(row.vitals.flags),
                    "pulse_rate_bpm": row.pulse.rate_bpm,
                    "ratio_of_ratios": ratio_of_ratios(row.pulse),
                }
                for row in self.rows
            ],
            "summary": {
                **asdict(summary),
                **dict.fromkeys(("pat_ms", "ptt_ms")),
                "pulse_rate_bpm": round(mean(rates), 2) if rates else None,
                "ratio_of_ratios": ratio_of_ratios(*(row.pulse for row in self.rows)),
                "flags": [*summary.flags, *ppg_flags],
            },
        }
