"""What a replay found."""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from itertools import pairwise
from statistics import mean, median
from typing import Any

import numpy as np

from auricle.host.pulse import ratio_of_ratios
from auricle.host.recording import Channel
from auricle.host.vitals import Vitals, summarise
from auricle.sim.replay.derived import HostSide
from auricle.sim.replay.ecg import AsicReplay
from auricle.sim.replay.ppg import PpgReplay
from auricle.sim.replay.ptt import Window
from auricle.sim.replay.row import Row
from auricle.spec import ptt

FORMAT = 1
"""The version of the JSON object and of the CSV files."""

_NO_ECG_OR_BCG = Vitals(heart_rate_bpm=None, rj_ms=None, ij_ms=None, flags=("no_ecg", "no_bcg"))


def window_count(duration_s: float) -> int:
    """How many windows of at most the PTT processor's length it fills."""
    return max(math.ceil(duration_s * ptt.SAMPLE_RATE_HZ / ptt.MAX_SAMPLES), 1)


@dataclass(frozen=True, kw_only=True)
class Result:
    """A whole recording's replay. :meth:`as_dict` is its public form."""

    source: str
    synthetic: bool
    signals: dict[str, Channel]
    ecg_inverted: bool
    build: str
    engine: str
    mismatches: tuple[str, ...]
    windows: tuple[Window, ...]
    ppg: PpgReplay | None
    asic: AsicReplay | None
    span_s: tuple[float, float]
    monitor_rows: tuple[Row, ...]
    host: HostSide

    @property
    def channels(self) -> dict[str, str]:
        return {role: channel.name for role, channel in self.signals.items()}

    @cached_property
    def rows(self) -> list[Row]:
        """The monitor's; else the PTT processor's windows, or like ones, with the other cores."""
        if self.monitor_rows:
            return list(self.monitor_rows)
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
        windows = [self._window(row) for row in self.rows]
        trusted = [window for window in windows if window["trusted"]]
        summary = summarise([row.vitals for row in self.rows])
        ppg_flags = self.ppg.light.flags if self.ppg else ("no_ppg",)
        ppg_flags += ("no_transit_time",) * bool(self.ppg and not self.monitor_rows)
        return {
            "format": FORMAT,
            "source": self.source,
            "synthetic": self.synthetic,
            "channels": self.channels,
            "ecg_inverted": self.ecg_inverted,
            "ppg_inverted": bool(self.ppg and self.ppg.light.inverted),
            "build": self.build,
            "detector": "asic" if self.asic else "ptt",
            "monitor": bool(self.monitor_rows),
            "engine": self.engine,
            "matches_golden": None if self.engine == "golden" else not self.mismatches,
            "mismatches": list(self.mismatches),
            "r_peaks_s": [time_s for row in self.rows for time_s in row.r_peaks_s],
            "pulses_s": [round(time_s, 6) for row in self.rows for time_s in row.pulse.times_s],
            "windows": windows,
            "summary": {
                **asdict(summary),
                **{key: _over(trusted, key, median) for key in ("pat_ms", "ptt_ms")},
                **{key: _over(windows, key, mean) for key in ("pulse_rate_bpm", "bcg_rate_bpm")},
                "ratio_of_ratios": ratio_of_ratios(*(row.pulse for row in self.rows)),
                **{key: _over(windows, key, mean) for key in self.host.keys},
                "flags": [*summary.flags, *ppg_flags],
            },
            "errors": self.host.errors(windows),
        }

    def _window(self, row: Row) -> dict[str, Any]:
        window = {
            "start_s": round(row.start_s, 6),
            "end_s": round(row.end_s, 6),
            "beats": row.beats,
            **asdict(row.vitals),
            "flags": list(row.vitals.flags),
            "pulse_rate_bpm": row.pulse.rate_bpm,
            "ratio_of_ratios": ratio_of_ratios(row.pulse),
            **{key: getattr(row.fused, key) for key in ("bcg_rate_bpm", "pat_ms", "ptt_ms")},
            "trusted": row.fused.trusted,
        }
        return window | self.host.derive(window, row.fused.j_codes)


def _over(
    windows: list[dict[str, Any]], key: str, middle: Callable[[list[float]], float]
) -> float | None:
    values = [window[key] for window in windows if window[key] is not None]
    return round(middle(values), 2) if values else None
