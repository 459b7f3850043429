"""The hub's inputs with their offsets taken out and their gains set."""

from itertools import accumulate

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from auricle.spec.arrays import Bools, Ints
from auricle.spec.hub import gains as spec


def levels(values: Ints, kind: spec.Leveller) -> Ints:
    """For each tick, the range that its gain is for: the median of the three blocks' before it.

    The first block is surveyed beforehand, so it stands in for those that are missing.
    """
    starts = np.arange(0, len(values), spec.BLOCK_TICKS)
    ranges = np.maximum.reduceat(values, starts) - np.minimum.reduceat(values, starts)
    earlier = np.pad(np.maximum(ranges, spec.LEAST_RANGE), (3, 0), "edge")[:-1]
    found = np.sort(sliding_window_view(earlier, 3))[:, 1].tolist()
    if kind.falls_slowly:
        found = list(
            accumulate(found, lambda last, new: min(new, last + (last >> spec.FALL_SHIFT)))
        )
    return np.repeat(np.array(found, np.int64), spec.BLOCK_TICKS)[: len(values)]


def levelled(values: Ints, kind: spec.Leveller, level: Ints | None) -> Ints:
    """With no ``level`` the gain is 1."""
    if level is None:
        most, gain = np.int64(2 * kind.limit), np.int64(1 << kind.fraction)
        steps = np.diff(values, prepend=values[0]).clip(-most, most) * gain
    else:
        gains = (kind.target << kind.fraction) // level
        steps = np.diff(values, prepend=values[0]).clip(-2 * level, 2 * level) * gains
    total, totals, leak, limit = 0, [], kind.leak, kind.limit << kind.fraction
    for step in steps.tolist():
        total += step - (total >> leak)
        if not -limit <= total <= limit:
            total = limit if total > 0 else -limit
        totals.append(total)
    return np.array(totals, np.int64) >> kind.fraction


def restless(axes: Ints, limit: int) -> Bools:
    """Whether any axis strays from its baseline, for each row."""
    shift, strays = spec.AXIS_SHIFT, []
    for values in axes.T:
        sums = accumulate(
            values.tolist(),
            lambda total, value: total + value - (total >> shift),
            initial=int(values[0]) << shift,
        )
        strays.append(values - (np.array(list(sums))[:-1] >> shift))
    return np.asarray((np.abs(strays) > limit).any(axis=0))
