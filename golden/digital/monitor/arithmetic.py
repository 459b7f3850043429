"""The roundings of the monitor's arithmetic."""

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


def towards_zero(top: int, bottom: int) -> int:
    return int(np.sign(top)) * (abs(top) // bottom)
