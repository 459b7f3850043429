"""Steps: swings of the acceleration's size that come at an even pace."""

import numpy as np

from auricle.golden.digital.monitor.arithmetic import leaky_sums
from auricle.spec.arrays import Ints
from auricle.spec.hub import body as spec


def counted(axes: Ints) -> Ints:
    """How many each row of the axes adds."""
    squares = (axes.clip(-spec.MOST_AXIS, spec.MOST_AXIS) >> spec.AXIS_SHIFT) ** 2
    quick = squares.sum(axis=1) >> spec.SQUARE_SHIFT
    for _ in range(2):
        quick = _mean(quick << 1, spec.QUICK_SHIFT)
    swing = quick - _mean(quick, spec.SLOW_SHIFT)
    least = np.maximum(
        leaky_sums(np.abs(swing) >> 2, spec.SIZE_SHIFT)[1:] >> spec.SIZE_SHIFT - 1,
        spec.LEAST_SWING_OF_A_STEP,
    )
    beyond = np.flatnonzero(np.abs(swing) > least)
    is_up = swing[beyond] > 0
    found, last, last_gap, row = np.zeros(len(axes), np.int64), -spec.LONGEST_STEP - 1, 0, 0
    for now in beyond[1:][is_up[1:] & ~is_up[:-1]].tolist():
        if (gap := min(now - last, spec.LONGEST_STEP)) < spec.SHORTEST_STEP:
            continue
        is_even = gap < spec.LONGEST_STEP and max(gap, last_gap) < 2 * min(gap, last_gap)
        row = row + 1 if is_even else 1 + (gap < spec.LONGEST_STEP and row < spec.STEPS_IN_A_ROW)
        found[now] = row if row == spec.STEPS_IN_A_ROW else row > spec.STEPS_IN_A_ROW
        last, last_gap = now, gap
    return found


def _mean(values: Ints, shift: int) -> Ints:
    return leaky_sums(values, shift)[1:] >> shift
