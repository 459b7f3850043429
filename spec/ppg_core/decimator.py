"""The PPG core's decimating high-pass: its coefficients, and the design that gives them."""

from functools import cache
from typing import NamedTuple

import numpy as np

from auricle.spec.arrays import Floats

RATE_HZ = 660
STOP_HZ = 305
PASS_HZ = 325
LENGTH = 125
COEFFICIENT_BITS = 16
OUTPUT_SHIFT = 13
_LARGEST = (1 << (COEFFICIENT_BITS - 1)) - 2  # Even, so that whole pairs can cancel it.

_UP_TO_CENTRE = (
    -18, 27, -41, 62, -90, 125, -169, 224, -289, 367, -458, 562, -681, 812, -958, 1116, -1285,
    1462, -1646, 1832, -2015, 2193, -2358, 2505, -2625, 2713, -2762, 2759, -2700, 2577, -2378,
    2099, -1730, 1266, -701, 31, 750, -1640, 2641, -3751, 4968, -6284, 7694, -9187, 10754,
    -12380, 14053, -15755, 17470, -19180, 20865, -22508, 24088, -25585, 26984, -28263, 29409,
    -30406, 31240, -31900, 32380, -32668, 32766,
)  # fmt: skip
TAPS = (*_UP_TO_CENTRE, *_UP_TO_CENTRE[-2::-1])
"""What :func:`design` returns. Kept as a table, so that no SciPy release can alter a chip."""


class Filter(NamedTuple):
    """An output is the sum of products, less its ``shift`` lowest bits."""

    taps: tuple[int, ...]
    shift: int

    @property
    def lit_gain(self) -> float:
        """Output counts for each ADC step by which the lit slot exceeds the dark ones."""
        return sum(self.taps[2::4]) / (1 << self.shift)


def stop_hz(length: int) -> float:
    """A shorter filter keeps the pass band, and takes longer to fall to the same stop band."""
    return PASS_HZ - (PASS_HZ - STOP_HZ) * LENGTH / length


@cache
def filter_of(length: int) -> Filter:
    """Every length has the same gain, by which the core judges darkness."""
    published = Filter(TAPS, OUTPUT_SHIFT)
    if length == LENGTH:
        return published
    shape = _shape(length)
    centre, shift = published.lit_gain / shape[2::4].sum() * (1 << OUTPUT_SHIFT), OUTPUT_SHIFT
    while centre > _LARGEST:
        centre, shift = centre / 2, shift - 1
    return Filter(design(length, int(centre) & ~1), shift)


def _shape(length: int) -> Floats:
    """A Remez design, with 1 at its centre."""
    from scipy.signal import remez  # Slow to import, and only a new design needs it.

    bands = [0, stop_hz(length), PASS_HZ, RATE_HZ / 2]
    ideal = remez(length, bands, [0, 1], weight=[210, 1], fs=RATE_HZ, grid_density=64)
    return np.asarray(ideal / ideal.max())


def design(length: int = LENGTH, centre: int = _LARGEST) -> tuple[int, ...]:
    """Whole coefficients around an even ``centre``, with an exact null at DC.

    Plain rounding costs the stop band 2.5 dB. Much of that is won back by moving one unit at a
    time from one mirrored pair of coefficients to another, which leaves the null in place.
    """
    wanted = centre * _shape(length)[: length // 2]
    side = np.rint(wanted).astype(np.int64)
    while excess := np.sign(centre + 2 * side.sum()):
        side[np.argmax(excess * (side - wanted))] -= excess

    hz = np.arange(0, stop_hz(length) + 0.25, 0.5)
    pairs = 2 * np.cos(2 * np.pi * np.outer(np.arange(len(side), 0, -1), hz) / RATE_HZ)
    moves = pairs[:, np.newaxis] - pairs
    for power in (4, 8, 16, 32):
        while True:
            cost = ((centre + side @ pairs + moves) ** power).sum(axis=2)
            to, away = np.unravel_index(cost.argmin(), cost.shape)
            if to == away:
                break
            side[to] += 1
            side[away] -= 1
    return (*side.tolist(), centre, *side[::-1].tolist())
