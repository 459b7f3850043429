"""A whole recording's values, each from the time in which the chip was confident of it."""

from collections.abc import Mapping, Sequence
from statistics import median
from typing import Any, NamedTuple

import numpy as np

from auricle.analysis.replay.window_row import Row
from auricle.host.hub.units import Rate
from auricle.spec import hub
from auricle.spec.arrays import Floats

_RATE_SPAN_S = hub.RATE_SPAN_TICKS / hub.TICK_HZ
_MEDIANS = {
    "rj_ms": None,
    "ij_ms": None,
    "pat_ms": 2,
    "ptt_ms": 2,
    "ratio_of_ratios": 4,
    "breathing_per_min": 2,
}
"""With the decimals that each keeps. The other quantities are means."""


class Stretch(NamedTuple):
    """A confident value, and the time that it stands for."""

    start_s: float
    end_s: float
    value: float


class Summed(NamedTuple):
    """``share`` is the part of the recording on which ``value`` rests."""

    value: float | None
    share: float


def summed(
    key: str, windows: Sequence[Mapping[str, Any]], rows: Sequence[Row], rates: Sequence[Rate] = ()
) -> Summed:
    """Where no window has a confident value, the confident ``rates`` stand in."""
    own = [
        Stretch(window["start_s"], window["end_s"], window[key])
        for window, row in zip(windows, rows, strict=True)
        if window[key] is not None and row.is_sure_of(key)
    ]
    tracked = [
        Stretch(rate.time_s - _RATE_SPAN_S, rate.time_s, rate.bpm)
        for rate in rates
        if rate.confident and rate.bpm
    ]
    if not (own or tracked):
        return Summed(None, 0.0)
    whole_s = windows[0]["start_s"], windows[-1]["end_s"]
    ends_s = (end_s for each in (*own, *tracked) for end_s in each[:2])
    edges_s = np.unique(np.clip([*whole_s, *ends_s], *whole_s))
    values = _between(edges_s, own)
    values = np.where(np.isnan(values), _between(edges_s, tracked), values)
    known, lengths_s = ~np.isnan(values), np.diff(edges_s)
    share = round(float(lengths_s[known].sum() / lengths_s.sum()), 4)
    if key in _MEDIANS:
        return Summed(round(median(each.value for each in own), _MEDIANS[key]), share)
    return Summed(round(float(np.average(values[known], weights=lengths_s[known])), 2), share)


def _between(edges_s: Floats, stretches: Sequence[Stretch]) -> Floats:
    """From each edge to the next, the mean of the stretches that cover it, or else NaN."""
    totals, counts = np.zeros((2, len(edges_s) - 1))
    for start_s, end_s, value in stretches:
        covered = slice(*edges_s.searchsorted([start_s, end_s]))
        totals[covered] += value
        counts[covered] += 1
    return np.asarray(totals / np.where(counts, counts, np.nan), np.float64)
