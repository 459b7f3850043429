"""The hub's inputs with their offsets taken out and their gains set."""

from collections.abc import Callable
from itertools import accumulate

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from auricle.golden.digital.monitor.arithmetic import leaky_sums
from auricle.spec.arrays import Ints
from auricle.spec.hub import gains as spec

_FOLLOW: dict[spec.Pace, Callable[[int, int], int]] = {
    spec.Pace.GLIDES: lambda last, new: (
        new
        if max(last, new) > spec.JUMP * min(last, new)
        else last + (new - last >> spec.GLIDE_SHIFT)
    ),
    spec.Pace.FALLS_SLOWLY: lambda last, new: min(new, last + (last >> spec.FALL_SHIFT)),
    spec.Pace.HOLDS: lambda last, new: (
        last if last >> spec.HOLD_DOWN_SHIFT <= new <= last << spec.HOLD_UP_SHIFT else new
    ),
}


def ranges(values: Ints) -> Ints:
    """Of each block."""
    starts = np.arange(0, len(values), spec.BLOCK_TICKS)
    return np.asarray(np.maximum.reduceat(values, starts) - np.minimum.reduceat(values, starts))


def seen_ranges(values: Ints) -> Ints:
    """For each block and the next, the range of the one before. The first is surveyed ahead."""
    return np.pad(ranges(values), (1, 0), "edge")


def levels(seen: Ints, kind: spec.Leveller, ticks: int) -> Ints:
    """For each tick, the range that its gain is for: the median of the last three that were seen.

    Flat blocks have no say, and the first that is not flat stands in for those that are missing.
    Until then the level is 0.
    """
    counted = seen >= spec.FLAT_RANGE
    found = [0]
    if counted.any():
        earlier = np.pad(np.maximum(seen[counted], spec.LEAST_RANGE), (2, 0), "edge")
        found += accumulate(
            np.sort(sliding_window_view(earlier, 3))[:, 1].tolist(), _FOLLOW[kind.pace]
        )
    return np.repeat(np.array(found)[np.cumsum(counted)], spec.BLOCK_TICKS)[:ticks]


def levelled(values: Ints, kind: spec.Leveller, level: Ints | None) -> Ints:
    """With no ``level`` the gain is 1."""
    if level is None:
        most, gain = np.int64(2 * kind.limit), np.int64(1 << kind.fraction)
        steps = np.diff(values, prepend=values[0]).clip(-most, most) * gain
    else:
        gains = (kind.target << kind.fraction) // np.maximum(level, 1)
        steps = np.diff(values, prepend=values[0]).clip(-2 * level, 2 * level) * gains
    if not steps.any():
        return np.zeros(len(steps), np.int64)
    total, totals, leak, limit = 0, [], kind.leak, kind.limit << kind.fraction
    for step in steps.tolist():
        total += step - (total >> leak)
        if not -limit <= total <= limit:
            total = limit if total > 0 else -limit
        totals.append(total)
    return np.array(totals, np.int64) >> kind.fraction


def without_wander(frames: Ints) -> Ints:
    """The last ones are left out, since their mean is not yet known."""
    wander = frames
    for _ in range(2):
        sums = np.convolve(wander, np.ones(spec.WANDER_FRAMES, np.int64))
        wander = sums[: len(frames)] >> spec.WANDER_SHIFT
    return np.asarray(frames[: -spec.WANDER_FRAMES] - wander[spec.WANDER_FRAMES :])


def strays(axes: Ints) -> Ints:
    """For each row, the furthest that an axis lies from its baseline."""
    shift, found = spec.AXIS_SHIFT, []
    for values in axes.T:
        found.append(values - (leaky_sums(values, shift, int(values[0]) << shift)[:-1] >> shift))
    return np.asarray(np.abs(found).max(axis=0).clip(0, spec.MOST_STRAY))
