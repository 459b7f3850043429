"""What a replay found."""

import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

from auricle.analysis.calibrated_vitals import HostSide
from auricle.analysis.replay.ecg_digital import AsicReplay
from auricle.analysis.replay.joined_parts import Joined
from auricle.analysis.replay.ppg_core import PpgReplay
from auricle.analysis.replay.ptt_processor import Window
from auricle.analysis.replay.wave_files import WaveFiles
from auricle.analysis.replay.window_row import Row, Seen
from auricle.analysis.summary import summed
from auricle.analysis.summary_of_more import summed_more
from auricle.host.hub.units import Interval, Rate
from auricle.host.ppg_core.pulses import ratio_of_ratios
from auricle.host.ptt_processor.units import Vitals
from auricle.recordings.recording import Channel
from auricle.spec.cores import HUB, MONITOR, PTT_PROCESSOR
from auricle.spec.errors import printable

if TYPE_CHECKING:
    from pandas import DataFrame

FORMAT = 1
"""The version of the JSON object and of the CSV files."""
_SUMMED = (
    *("heart_rate_bpm", "rj_ms", "ij_ms", "pat_ms", "ptt_ms"),
    *("pulse_rate_bpm", "bcg_rate_bpm", "ratio_of_ratios"),
    *("breathing_per_min", "perfusion_percent"),
)


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """A whole recording's replay. :meth:`as_dict` is its public form.

    ``core`` is the one that ran. ``file`` is the recording's, and ``files`` are all that were read.
    """

    source: str
    synthetic: bool
    signals: dict[str, Channel]
    files: tuple[Path, ...]
    build: str
    engine: str
    core: str
    bcg_inverted: bool
    mismatches: tuple[str, ...]
    joined: Joined
    host: HostSide
    waves: WaveFiles | None
    file: Path | None = None
    date: datetime | None = None
    axes: dict[str, Channel] = field(default_factory=dict)

    @property
    def rates(self) -> Sequence[Rate] | None:
        return self.joined.rates if self.core == HUB.name else None

    @property
    def intervals(self) -> Sequence[Interval] | None:
        return self.joined.intervals if self.core == HUB.name else None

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
        of_hub = {"rates": self.rates, "intervals": self.intervals}
        return {
            "format": FORMAT,
            "source": self.source,
            "file": self.file and printable(str(self.file)),
            "date": self.date and self.date.isoformat(timespec="seconds"),
            "synthetic": self.synthetic,
            "channels": self.channels,
            "ecg_inverted": self.ecg_inverted,
            "ppg_inverted": bool(self.light and self.light.inverted),
            "bcg_inverted": self.bcg_inverted,
            "build": self.build,
            "detector": "asic" if self.asic else "ptt",
            "monitor": self.core == MONITOR.name,
            "core": self.core,
            "engine": self.engine,
            "matches_golden": None if self.engine == "golden" else not self.mismatches,
            "mismatches": list(self.mismatches),
            "r_peaks_s": [time_s for row in self.rows for time_s in row.r_peaks_s],
            "pulses_s": [round(time_s, 6) for row in self.rows for time_s in row.pulse.times_s],
            "windows": windows,
            **{
                k: [each._asdict() for each in rows]
                for k, rows in of_hub.items()
                if rows is not None
            },
            "summary": self._summary(windows),
            "errors": self.host.errors(windows),
        }

    def table(self, name: str) -> "DataFrame":
        """``windows``, ``rates``, ``intervals`` or ``beats``."""
        return _notebook().table(self, name)

    def save(
        self, out: str | os.PathLike[str] = "auricle-out", name: str | None = None
    ) -> list[Path]:
        """Write the files that ``auricle run`` does, under the recording's name or that one."""
        return list(_notebook().save(self, Path(out), name))

    def _repr_html_(self) -> str:
        return str(_notebook().as_html(self))

    def __repr__(self) -> str:
        return f"<Result of {self.source}: {self.core}, {len(self.rows)} windows>"

    def rates_for(self, key: str) -> Sequence[Rate]:
        """The hub's, if they measure that quantity. With no ECG they are the pulse's too."""
        is_measured = key == "heart_rate_bpm" or (
            key == "pulse_rate_bpm" and not self.signals.keys() & {"ecg", "bcg"}
        )
        return self.rates if self.rates and is_measured else ()

    def _summary(self, windows: list[dict[str, Any]]) -> dict[str, Any]:
        found = {
            key: summed(key, windows, self.rows, self.rates_for(key))
            for key in (*_SUMMED, *self.host.keys, *["spo2_percent"] * self.joined.shown.has_curve)
        } | summed_more(windows, self.intervals or ())
        has_verdict = any(window["confident"] is not None for window in windows)
        heart = found["heart_rate_bpm"]
        flags = [flag for window in windows for flag in window["flags"]]
        flags += self.light.flags if self.light else ("no_ppg",)
        if self.light and (self.core == PTT_PROCESSOR.name or not self.windows):
            flags.append("no_transit_time")
        if self.host.calibration and self.host.calibration.advice:
            flags.append("calibrate_again")
        return {
            **{key: each.value for key, each in found.items()},
            "confident": heart.value is not None if has_verdict else None,
            "confident_share": heart.share if has_verdict else None,
            "shares": {key: each.share for key, each in found.items()},
            "flags": list(dict.fromkeys(flags)),
        }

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
            **row.more._asdict(),
        }
        if not self.joined.shown.has_curve:
            del window["spo2_percent"]
        return window | self.host.derive(window, row)


def _notebook() -> ModuleType:
    """It lies on a higher floor and is slow to import, so it comes only on first use."""
    return import_module("auricle.report.notebook")


def _with_doubt(vitals: Vitals) -> Vitals:
    doubtful = bool(vitals.heart_rate_bpm) and vitals.confident is False
    return replace(vitals, flags=vitals.flags + ("doubtful",) * doubtful)
