"""A sample rate, and any jumps, from a column of evenly spaced times."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from auricle.recordings import limits
from auricle.recordings.columns.stretches import Stretches, Timing
from auricle.recordings.errors import UnknownRateError
from auricle.recordings.samples import BLOCK, Samples, blocks
from auricle.spec.arrays import Floats, Ints

# Timestamps are often rounded to hundredths of a second, which is coarser than a sample.
_ROUNDING_S = 0.01
_MOST_JUMPS = 1_000_000


class _Fit(NamedTuple):
    """Stretches at one rate. No time lies more than ``stray_s`` from where they put it."""

    step_s: float
    stray_s: float
    rows: Ints
    middles_s: Floats

    @property
    def is_tight(self) -> bool:
        return self.step_s > 0 and self.stray_s <= 1.01 * self.step_s


def even_timing(times_s: Samples, place: Callable[[int], str]) -> Timing:
    """A jump forward begins a new stretch; any other unevenness is refused."""
    for start, block in blocks(times_s):
        if not (known := np.abs(block) < 1e100).all():
            raise UnknownRateError(
                f"{place(start + int(known.argmin()))}: the time is missing or unclear; "
                "mend it, or give --fs HZ to ignore the times"
            )
    fit = _best_fit(times_s, place)
    lengths = np.diff(fit.rows)
    rate_hz, whole_hz = 1 / fit.step_s, max(round(1 / fit.step_s), 1)
    off_s = abs(fit.step_s - 1 / whole_hz) * (len(times_s) - len(lengths))
    if fit.step_s < 1 and off_s <= (2 * fit.stray_s + 1e-9) * math.sqrt(len(lengths)):
        rate_hz = float(whole_hz)
    places = (fit.middles_s - fit.middles_s[0]) * rate_hz - (lengths - lengths[0]) / 2
    if len(places) > 1:
        longest = int((np.diff(places) - lengths[:-1]).argmax()) + 1
        limits.check_duration(place(fit.rows[longest]), places[-1] / rate_hz)
    stretches = Stretches(fit.rows, np.maximum.accumulate(places))
    return Timing(rate_hz, stretches, float(times_s[:1][0]), fit.stray_s)


def _best_fit(times_s: Samples, place: Callable[[int], str]) -> _Fit:
    steps_s = np.diff(times_s[:BLOCK])
    rising_s = steps_s[steps_s > 1e-9] if steps_s.max() > 1e-9 else np.zeros(1)
    usual_s, coarse_s = np.quantile(rising_s, [0.5, 0.99], method="lower").tolist()
    fit = _fit(times_s, 1.5 * coarse_s)
    # Rounding makes a long step every so often, and these add up to nothing.
    if len(fit.middles_s) > 3 and (even := _fit(times_s, math.inf)).is_tight:
        return even
    if fit.is_tight:
        return fit
    # Jitter would give short steps too, so long ones alone are samples lost.
    if steps_s.min() > usual_s / 2 and (fit := _fit(times_s, 1.5 * usual_s)).is_tight:
        return fit
    longest_s = usual_s + 2 * max(1.5 * usual_s, _ROUNDING_S)
    fit = _fit(times_s, longest_s)
    if fit.step_s > 1e-9 and fit.stray_s <= max(1.5 * fit.step_s, _ROUNDING_S):
        return fit

    worst = []
    for start, block in blocks(times_s, overlap=1):
        odd_s = np.where(np.diff(block) > longest_s, 0, np.abs(np.diff(block) - usual_s))
        worst.append((odd_s.max(), start + int(odd_s.argmax()) + 1))
    row = max(worst)[1]
    if usual_s > 2 * _ROUNDING_S and np.median(steps_s) == 0:
        raise UnknownRateError(
            f"{place(1)}: times in steps of {usual_s:g} s are too coarse to give a rate; "
            "give --fs HZ"
        )
    raise UnknownRateError(
        f"{place(row)}: times stop rising evenly at {times_s[row : row + 1][0]:.13g} s; "
        "split the file there, or give --fs HZ to ignore them"
    )


def _fit(times_s: Samples, longest_step_s: float) -> _Fit:
    firsts, firsts_s, lasts_s = [np.zeros(1, np.int64)], [times_s[:1]], []
    for start, block in blocks(times_s, overlap=1):
        jumps = np.flatnonzero(np.diff(block) > longest_step_s)
        if sum(map(len, firsts)) + len(jumps) <= _MOST_JUMPS:
            firsts.append(start + jumps + 1)
            firsts_s.append(block[jumps + 1])
            lasts_s.append(block[jumps])
    rows, first_s = np.concatenate([*firsts, [len(times_s)]]), np.concatenate(firsts_s)
    lengths, spans_s = np.diff(rows), np.concatenate([*lasts_s, times_s[-1:]]) - first_s
    step_s = float(spans_s.sum()) / max(len(times_s) - len(lengths), 1)
    stray_s, sums_s = 0.0, np.zeros(len(lengths))
    for start, block in blocks(times_s):
        index = start + np.arange(len(block))
        own = rows.searchsorted(index, "right") - 1
        off_s = block - first_s[own] - step_s * (index - rows[own])
        stray_s = max(stray_s, float(np.abs(off_s).max()))
        sums_s += np.bincount(own, off_s, len(lengths))
    return _Fit(step_s, stray_s, rows, first_s + sums_s / lengths + step_s * (lengths - 1) / 2)
