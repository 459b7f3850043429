"""The roundings of the monitor's arithmetic."""

from itertools import accumulate

import numpy as np

from auricle.spec import monitor as spec
from auricle.spec.arrays import Ints
from auricle.spec.monitor.pulses import MOST_RANKED


def rate(intervals: int, span: int) -> int:
    """A record's heart rate, from that many intervals in that many steps."""
    return (60 * spec.STEP_HZ * int(intervals) << spec.RATE_SHIFT) // int(span) if span else 0


def median(values: Ints) -> int:
    """The lower one, of the first few."""
    first = np.sort(values[:MOST_RANKED])
    return int(first[(len(first) - 1) // 2])


def leaky_sums(values: Ints, shift: int, first: int = 0) -> Ints:
    """From ``first`` on, each loses one part in ``2 ** shift`` and gains the next value."""
    sums = accumulate(
        values.tolist(), lambda total, new: total + new - (total >> shift), initial=first
    )
    return np.fromiter(sums, np.int64, len(values) + 1)


def towards_zero(top: int, bottom: int) -> int:
    return int(np.sign(top)) * (abs(top) // bottom)
