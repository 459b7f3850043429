"""A sample rate, and any gaps, from times that keep to one rate."""

import math
from typing import NamedTuple

import numpy as np

from auricle.recordings.samples import BLOCK, Samples, blocks
from auricle.recordings.timebase.rows import breaks
from auricle.recordings.timebase.stretches import Stretches, Timing
from auricle.spec.arrays import Floats, Ints

# Timestamps are often rounded to hundredths of a second, which is coarser than a sample.
ROUNDING_S = 0.01


class _Fit(NamedTuple):
    """Stretches at one rate. No time lies more than ``stray_s`` from where they put it."""

    step_s: float
    stray_s: float
    rows: Ints
    middles_s: Floats

    def is_within(self, steps: float = 1.01, seconds: float = 0) -> bool:
        return self.step_s > 1e-9 and self.stray_s <= max(steps * self.step_s, seconds)


def usual_step_s(times_s: Samples, share: float = 0.5) -> float:
    """That quantile of the first steps forward, or 0."""
    rising_s = (steps_s := np.diff(times_s[:BLOCK]))[steps_s > 1e-9]
    return float(np.quantile(rising_s, share, method="lower")) if len(rising_s) else 0.0


def even_timing(times_s: Samples) -> Timing | None:
    """A jump forward begins a new stretch. None for any other unevenness."""
    usual_s = usual_step_s(times_s)
    fit = _fit(times_s, 1.5 * usual_step_s(times_s, 0.99))
    # Rounding makes a long step every so often, and these add up to nothing.
    if len(fit.middles_s) > 3 and (unbroken := _fit(times_s, math.inf)).is_within():
        fit = unbroken
    # Jitter would give short steps too, so long ones alone are samples lost.
    if not fit.is_within() and np.diff(times_s[:BLOCK]).min() > usual_s / 2:
        fit = _fit(times_s, 1.5 * usual_s)
    if not fit.is_within():
        fit = _fit(times_s, usual_s + 2 * max(1.5 * usual_s, ROUNDING_S))
    if not fit.is_within(1.5, ROUNDING_S):
        return None

    lengths = np.diff(fit.rows)
    rate_hz, whole_hz = 1 / fit.step_s, max(round(1 / fit.step_s), 1)
    off_s = abs(fit.step_s - 1 / whole_hz) * (len(times_s) - len(lengths))
    if fit.step_s < 1 and off_s <= (2 * fit.stray_s + 1e-9) * math.sqrt(len(lengths)):
        rate_hz = float(whole_hz)
    places = (fit.middles_s - fit.middles_s[0]) * rate_hz - (lengths - lengths[0]) / 2
    stretches = Stretches(fit.rows, np.maximum.accumulate(places))
    return Timing(rate_hz, stretches, float(times_s[:1][0]), fit.stray_s)


def _fit(times_s: Samples, longest_step_s: float) -> _Fit:
    rows, first_s, last_s = breaks(times_s, lambda steps_s: steps_s > longest_step_s)
    lengths = np.diff(rows)
    step_s = float((last_s - first_s).sum()) / max(len(times_s) - len(lengths), 1)
    stray_s, sums_s = 0.0, np.zeros(len(lengths))
    for start, block in blocks(times_s):
        index = start + np.arange(len(block))
        own = rows.searchsorted(index, "right") - 1
        off_s = block - first_s[own] - step_s * (index - rows[own])
        stray_s = float(np.maximum(stray_s, np.abs(off_s).max()))
        sums_s += np.bincount(own, off_s, len(lengths))
    return _Fit(step_s, stray_s, rows, first_s + sums_s / lengths + step_s * (lengths - 1) / 2)
