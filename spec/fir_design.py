"""Design of short linear-phase FIR filters whose nulls survive integer coefficients.

Rounding a finished design would fill its nulls in. Where the rate allows, a filter is instead a
product of small integer polynomials: fixed ones that place the nulls, and a free one fitted to the
wanted response.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import product
from typing import NamedTuple

import numpy as np

from auricle.spec.arrays import Floats

DC_NULL = (1, -2, 1)
NYQUIST_NULL = (1, 1)
FIFTH_NULL = (1, 1, 1, 1, 1)
"""Nulls at a fifth and two fifths of the sample rate: 50 and 100 Hz at 250 Hz."""
NULL_60_OF_250 = (8, -1, 8)
"""2 cos(2 pi 60 / 250) is almost 1/8, which puts this null at 60.01 Hz."""
_NULL_WEIGHT, _PULL = 1000, 0.5


class Band(NamedTuple):
    """A span of frequencies, the gain wanted there and how much an error counts."""

    low_hz: float
    high_hz: float
    gain: float
    weight: float

    def frequencies(self) -> Floats:
        return np.arange(self.low_hz, self.high_hz + 0.25, 0.5, dtype=np.float64)


def cosines(taps: int, rate_hz: float, hz: Floats) -> Floats:
    """What each tap of a symmetric filter adds to its gain at each frequency."""
    lags = np.arange(taps) - (taps - 1) / 2
    return np.asarray(np.cos(2 * np.pi * np.outer(lags, hz) / rate_hz))


def _targets(bands: Sequence[Band]) -> Floats:
    """Rows of frequencies, gains and weights."""
    return np.array([(f, band.gain, band.weight) for band in bands for f in band.frequencies()]).T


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

    hz, gain, weight = _targets(bands)
    response = basis @ cosines(taps, rate_hz, hz) / 2**fraction_bits
    response, wanted = response * weight, gain * weight

    ideal = np.linalg.lstsq(response.T, wanted)[0]
    nearby = np.rint(ideal).astype(np.int64) + list(product(range(-2, 3), repeat=len(basis)))
    best = nearby[np.square(nearby @ response - wanted).sum(axis=1).argmin()]
    return tuple((best @ basis).tolist())


def fit_fir(
    *,
    taps: int,
    rate_hz: float,
    fraction_bits: int,
    nulls_hz: Sequence[float],
    bands: Sequence[Band],
) -> tuple[int, ...]:
    """As :func:`design_fir`, for any rate. Only a null at DC is exact; rounding limits the rest."""
    identity = np.eye(taps, dtype=np.int64)
    basis = np.maximum(identity, identity[::-1])[: (taps + 1) // 2]
    hz, gain, weight = _targets([*bands, *(Band(f, f, 0, _NULL_WEIGHT) for f in nulls_hz)])
    # A slight pull towards zero keeps a long filter's gain down between the bands.
    rows = np.vstack([(basis @ cosines(taps, rate_hz, hz) * weight).T, _PULL * basis.T])
    ideal = np.linalg.lstsq(rows, np.pad(gain * weight, (0, taps)))[0] * 2**fraction_bits
    half = np.rint(ideal).astype(np.int64)
    if 0 in nulls_hz:
        pairs = taps // 2
        half[pairs:] -= half[pairs:] % 2  # An odd centre could not be cancelled by pairs.
        while excess := np.sign((half @ basis).sum()):
            half[np.argmax(excess * (half - ideal)[:pairs])] -= excess
    return tuple((half @ basis).tolist())
