"""Design of short linear-phase FIR filters whose nulls survive integer coefficients.

Rounding a finished design would fill its nulls in. Here the filter is instead a product of small
integer polynomials: fixed ones that place the nulls, and a free one fitted to the wanted response.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import product
from typing import NamedTuple

import numpy as np

DC_NULL = (1, -2, 1)
NYQUIST_NULL = (1, 1)
FIFTH_NULL = (1, 1, 1, 1, 1)
"""Nulls at a fifth and two fifths of the sample rate: 50 and 100 Hz at 250 Hz."""
NULL_60_OF_250 = (8, -1, 8)
"""2 cos(2 pi 60 / 250) is almost 1/8, which puts this null at 60.01 Hz."""


class Band(NamedTuple):
    """A span of frequencies, the gain wanted there and how much an error counts."""

    low_hz: float
    high_hz: float
    gain: float
    weight: float


def design_fir(
    *,
    taps: int,
    rate_hz: float,
    fraction_bits: int,
    nulls: Sequence[Sequence[int]],
    bands: Sequence[Band],
) -> tuple[int, ...]:
    """Symmetric integer coefficients, divisible by each of ``nulls``, that best fit ``bands``."""
    fixed = reduce(np.convolve, [np.array(null) for null in nulls])
    free = np.eye(taps - len(fixed) + 1, dtype=np.int64)
    mirrored = np.maximum(free, free[::-1])[: (len(free) + 1) // 2]
    basis = np.array([np.convolve(fixed, row) for row in mirrored])

    hz, gain, weight = np.array(
        [
            (f, band.gain, band.weight)
            for band in bands
            for f in np.arange(band.low_hz, band.high_hz + 0.25, 0.5)
        ]
    ).T
    lags = np.arange(taps) - (taps - 1) / 2
    response = basis @ np.cos(2 * np.pi * np.outer(lags, hz) / rate_hz) / 2**fraction_bits
    response, wanted = response * weight, gain * weight

    ideal = np.linalg.lstsq(response.T, wanted)[0]
    nearby = np.rint(ideal).astype(np.int64) + list(product(range(-2, 3), repeat=len(basis)))
    best = nearby[np.square(nearby @ response - wanted).sum(axis=1).argmin()]
    return tuple((best @ basis).tolist())
