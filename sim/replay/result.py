"""What a replay found."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property
from itertools import pairwise
from statistics import mean
from typing import Any

import numpy as np

from auricle.host.pulse import PulseVitals, ratio_of_ratios
from auricle.host.vitals import Vitals, summarise
from auricle.sim.replay.ppg import PpgReplay
from auricle.sim.replay.ptt import Window

FORMAT = 1
"""The version of the JSON object and of the CSV files."""

_NO_ECG_OR_BCG = Vitals(heart_rate_bpm=None, rj_ms=None, ij_ms=None, flags=("no_ecg", "no_bcg"))


@dataclass(frozen=True, kw_only=True)
class Row:
    """All that the cores say of one window."""

    start_s: float
    end_s: float
    beats: int
    vitals: Vitals
    pulse: PulseVitals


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

    @cached_property
    def rows(self) -> list[Row]:
        """The PTT processor's windows, or like ones without it. With no ECG, pulses are beats."""
        spans = [(w.start_s, w.end_s, w.readout.beats, w.vitals) for w in self.windows]
        if self.ppg and not spans:
            light = self.ppg.light
            edges_s = self.ppg.start_s + np.linspace(0, light.duration_s, light.windows + 1)
            spans = [(*span_s, 0, _NO_ECG_OR_BCG) for span_s in pairwise(edges_s.tolist())]
        # The windows overlap a little, and a pulse belongs to only one.
        stops_s = [*(span[0] for span in spans[1:]), spans[-1][1]]
        rows = []
        for (start_s, end_s, beats, vitals), stop_s in zip(spans, stops_s, strict=True):
            pulse = self.ppg.vitals(start_s, stop_s) if self.ppg else PulseVitals()
            vitals = replace(vitals, flags=tuple(dict.fromkeys((*vitals.flags, *pulse.flags))))
            if "ecg" not in self.channels:
                beats, vitals = len(pulse.times_s), replace(vitals, heart_rate_bpm=pulse.rate_bpm)
            rows.append(Row(start_s=start_s, end_s=end_s, beats=beats, vitals=vitals, pulse=pulse))
        return rows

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
            "engine": self.engine,
            "matches_golden": not self.mismatches if self.engine == "rtl" else None,
            "mismatches": list(self.mismatches),
            "r_peaks_s": [time_s for window in self.windows for time_s in window.r_peaks_s],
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
