"""What a replay found."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from statistics import mean, median
from typing import Any

import numpy as np

from auricle.analysis.calibrated_vitals import HostSide
from auricle.analysis.replay.ecg_digital import AsicReplay
from auricle.analysis.replay.joined_parts import Joined
from auricle.analysis.replay.ppg_core import PpgReplay
from auricle.analysis.replay.ptt_processor import Window
from auricle.analysis.replay.wave_files import WaveFiles
from auricle.analysis.replay.window_row import Row, Seen
from auricle.host.hub.units import Rate
from auricle.host.ppg_core.pulses import ratio_of_ratios
from auricle.host.ptt_processor.units import Vitals, summarise
from auricle.recordings.recording import Channel
from auricle.spec.ptt_processor import extended as ptt_extended

FORMAT = 1
"""The version of the JSON object and of the CSV files."""


@dataclass(frozen=True, kw_only=True)
class Result:
    """A whole recording's replay. :meth:`as_dict` is its public form.

    ``core`` is the one that the user asked for, if any. ``rates`` are None unless the hub ran.
    """

    source: str
    synthetic: bool
    signals: dict[str, Channel]
    files: tuple[Path, ...]
    build: str
    engine: str
    monitor: bool
    bcg_inverted: bool
    mismatches: tuple[str, ...]
    joined: Joined
    host: HostSide
    waves: WaveFiles | None
    core: str | None = None
    axes: dict[str, Channel] = field(default_factory=dict)
    rates: Sequence[Rate] | None = None

    @property
    def channels(self) -> dict[str, str]:
        return {role: channel.name for role, channel in (self.signals | self.axes).items()}

    @cached_property
    def rows(self) -> list[Row]:
        return [row for part in self.joined.parts for row in part.rows]

    @cached_property
    def windows(self) -> list[Window]:
        """The PTT processor's, without their codes."""
        return [window for part in self.joined.parts for window in part.windows]

    @property
    def ppg(self) -> PpgReplay | None:
        return self.joined.shown.ppg

    @property
    def light(self) -> Seen | None:
        return self.ppg.seen if self.ppg else self.joined.shown.light

    @property
    def asic(self) -> AsicReplay | None:
        return self.joined.shown.asic

    @property
    def ecg_inverted(self) -> bool:
        return self.joined.shown.inverted

    def as_dict(self) -> dict[str, Any]:
        """The object that ``auricle run --json`` prints."""
        windows = [self._window(row) for row in self.rows]
        trusted = [window for window in windows if window["trusted"]]
        summary = summarise([_with_doubt(row.vitals) for row in self.rows])
        ppg_flags = self.light.flags if self.light else ("no_ppg",)
        is_joined = (self.monitor or self.core) and self.windows
        ppg_flags += ("no_transit_time",) * bool(self.light and not is_joined)
        rates = {} if self.rates is None else {"rates": [rate._asdict() for rate in self.rates]}
        bcg_flags = ("bcg_may_be_inverted",) * _trough_is_deeper(self.windows)
        sure_light = [row for row in self.rows if "ppg" in row.fused.sure]
        return {
            "format": FORMAT,
            "source": self.source,
            "synthetic": self.synthetic,
            "channels": self.channels,
            "ecg_inverted": self.ecg_inverted,
            "ppg_inverted": bool(self.light and self.light.inverted),
            "bcg_inverted": self.bcg_inverted,
            "build": self.build,
            "detector": "asic" if self.asic else "ptt",
            "monitor": self.monitor,
            "core": self.core,
            "engine": self.engine,
            "matches_golden": None if self.engine == "golden" else not self.mismatches,
            "mismatches": list(self.mismatches),
            "r_peaks_s": [time_s for row in self.rows for time_s in row.r_peaks_s],
            "pulses_s": [round(time_s, 6) for row in self.rows for time_s in row.pulse.times_s],
            "windows": windows,
            **rates,
            "summary": {
                **asdict(summary),
                **{key: _over(trusted, key, median) for key in ("pat_ms", "ptt_ms")},
                "pulse_rate_bpm": _over(self._surest(windows, "ppg"), "pulse_rate_bpm", mean),
                "bcg_rate_bpm": _over(self._surest(windows, "bcg"), "bcg_rate_bpm", mean),
                "ratio_of_ratios": ratio_of_ratios(*(row.pulse for row in sure_light or self.rows)),
                **{key: _over(windows, key, mean) for key in self.host.keys},
                "flags": [*summary.flags, *ppg_flags, *bcg_flags],
            },
            "errors": self.host.errors(windows),
        }

    def _surest(self, windows: list[dict[str, Any]], source: str) -> list[dict[str, Any]]:
        """Those in which that signal is confident, or else all."""
        pairs = zip(windows, self.rows, strict=True)
        return [window for window, row in pairs if source in row.fused.sure] or windows

    def _window(self, row: Row) -> dict[str, Any]:
        vitals = _with_doubt(row.vitals)
        source = row.fused.source or ("ecg" if "ecg" in self.signals else "ppg")
        window = {
            "start_s": round(row.start_s, 6),
            "end_s": round(row.end_s, 6),
            "beats": row.beats,
            **asdict(vitals),
            "flags": list(vitals.flags),
            "heart_rate_from": source if vitals.heart_rate_bpm else None,
            "pulse_rate_bpm": row.pulse.rate_bpm,
            "ratio_of_ratios": ratio_of_ratios(row.pulse),
            **{key: getattr(row.fused, key) for key in ("bcg_rate_bpm", "pat_ms", "ptt_ms")},
            "trusted": row.fused.trusted,
        }
        return window | self.host.derive(window, row.fused.j_codes, row.j_rise_codes)


def _with_doubt(vitals: Vitals) -> Vitals:
    doubtful = bool(vitals.heart_rate_bpm) and vitals.confident is False
    return replace(vitals, flags=vitals.flags + ("doubtful",) * doubtful)


def _trough_is_deeper(windows: list[Window]) -> bool:
    """Than J is high, in the averaged beat. An upright BCG's mostly is not."""
    readouts = (window.readout for window in windows if window.vitals.rj_ms)
    beat = np.sum(
        [each.beat for each in readouts if isinstance(each, ptt_extended.Readout)], axis=0
    )
    return bool(-beat.min() > beat.max())


def _over(
    windows: list[dict[str, Any]], key: str, middle: Callable[[list[float]], float]
) -> float | None:
    values = [window[key] for window in windows if window[key] is not None]
    return round(middle(values), 2) if values else None
