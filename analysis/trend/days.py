"""Each day's vitals, from the windows in which the wearer was still and the chip confident."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from typing import Annotated, NamedTuple

import msgspec
import numpy as np

from auricle.spec.arrays import Floats

LEAST_MINUTES = 1
"""Winokur's thesis averages over as long."""
_DAY_S = 86_400
_UNLIKELY = {"irregular", "gap", "clipped", "rates_disagree"}
_Measure = Annotated[float, msgspec.Meta(ge=0, le=10_000)] | None


class Vital(NamedTuple):
    """``worse`` is 1 or -1 if Winokur's thesis has it rise or fall in heart failure, and else 0.

    No baseline is taken to scatter by under ``least_sd``, so that a tiny change makes no mark.
    """

    worse: int
    least_sd: float


VITALS = {
    "heart_rate_bpm": Vital(1, 1.5),
    "rmssd_ms": Vital(0, 2),
    "sdnn_ms": Vital(0, 2),
    "fibrillation_share": Vital(0, 0.01),
    "breathing_per_min": Vital(1, 0.7),
    "spo2_percent": Vital(-1, 0.7),
    "rj_ms": Vital(1, 3),
    "pep_ms": Vital(1, 3),
    "pat_ms": Vital(0, 3),
    "stroke_volume_ml": Vital(-1, 2),
    "map_mmhg": Vital(1, 2),
}


class Window(msgspec.Struct, gc=False):
    """As a result stores it. Earlier releases lack the keys that have defaults."""

    start_s: float
    end_s: float
    heart_rate_bpm: _Measure
    flags: tuple[str, ...]
    confident: bool | None = None
    trusted: bool | None = None
    heart_rate_from: str | None = None
    rhythm: str | None = None
    rmssd_ms: _Measure = None
    sdnn_ms: _Measure = None
    breathing_per_min: _Measure = None
    spo2_percent: _Measure = None
    rj_ms: _Measure = None
    pep_ms: _Measure = None
    pat_ms: _Measure = None
    stroke_volume_ml: _Measure = None
    map_mmhg: _Measure = None

    @property
    def fibrillation_share(self) -> float | None:
        return None if self.rhythm is None else float(self.rhythm == "fibrillation")

    @property
    def counts(self) -> bool:
        """Where the chip gave no verdict, its sensors must agree, or else its flags be harmless."""
        if "moving" in self.flags or not self.heart_rate_bpm:
            return False
        if self.confident is not None:
            return self.confident
        return self.trusted or _UNLIKELY.isdisjoint(self.flags)


class Dated(NamedTuple):
    """A result. Each window has a row: its span from when it ``began``, and its measures."""

    name: str
    synthetic: bool
    began: datetime
    spans_s: Floats
    measures: Floats


def measures_of(windows: Sequence[Window]) -> Floats:
    """A column for each of ``VITALS``, with NaN where it does not count."""
    found = {key: np.array([getattr(each, key) for each in windows], float) for key in VITALS}
    has_r = np.array([each.heart_rate_from in ("ecg", None) for each in windows])
    has_j = has_r & np.array(["rj_jumped" not in each.flags for each in windows])
    for key in ("rj_ms", "pep_ms", "stroke_volume_ml"):
        found[key][~has_j] = np.nan
    found["pat_ms"][[not each.trusted for each in windows]] = np.nan
    counts = np.array([[each.counts] for each in windows])
    return np.where(counts, np.column_stack([*found.values()]), np.nan)


def daily(results: Sequence[Dated]) -> dict[date, dict[str, tuple[float | None, float]]]:
    """For each day that has a window: each vital's value, and the minutes behind it."""
    rows = defaultdict[date, list[Floats]](list)
    for _, _, began, spans_s, measures in results:
        since_midnight_s = (began - datetime.combine(began, time())).total_seconds()
        later = ((since_midnight_s + spans_s.mean(axis=1)) // _DAY_S).astype(int)
        table = np.hstack([np.diff(spans_s) / 60, measures])
        for days in np.unique(later).tolist():
            rows[began.date() + timedelta(days)].append(table[later == days])
    return {day: _of_day(*np.vstack(own).T) for day, own in rows.items()}


def _of_day(minutes: Floats, *columns: Floats) -> dict[str, tuple[float | None, float]]:
    """A share is a mean over time. The others are medians, which a wrong window cannot move."""
    found = dict[str, tuple[float | None, float]]()
    for key, values in zip(VITALS, columns, strict=True):
        known = ~np.isnan(values)
        total = round(float(minutes[known].sum()), 1)
        if total < LEAST_MINUTES:
            found[key] = None, total
        elif key == "fibrillation_share":
            found[key] = round(float(np.average(values[known], weights=minutes[known])), 4), total
        else:
            found[key] = round(float(np.median(values[known])), 2), total
    return found
