"""The PTT processor's two filters, for any sample rate and length."""

from functools import cache
from typing import NamedTuple

import numpy as np

from auricle.spec import fir_design
from auricle.spec.errors import InputError
from auricle.spec.fir_design import Band

PUBLISHED = (250, 16)
"""The rate and the length at which small integer factors give exact nulls."""
MAINS_HZ = (50, 60)

_FINE_BITS = 12
_LEAST_SHARE_OF_GAIN = 0.5
_MOST_LEAK = 0.25


class Filters(NamedTuple):
    """Coefficients, in units of two to the power of minus ``fraction_bits``."""

    ecg: tuple[int, ...]
    bcg: tuple[int, ...]
    fraction_bits: int


@cache
def design(rate_hz: int, taps: int) -> Filters:
    """A band-pass for the ECG and a low-pass for the BCG, both with nulls at the mains.

    So few taps cannot null DC and pass 1-10 Hz: a band-pass would move J. The BCG's gain stays
    under 2 so that no steady input saturates.
    """
    ecg = (Band(12, 25, 2, 1), Band(45, rate_hz / 2, 0, 2))
    bcg = (Band(0, 12, 1.8, 2), Band(35, rate_hz / 2, 0, 1))
    if (rate_hz, taps) == PUBLISHED:
        return Filters(_factored(ecg, fir_design.DC_NULL), _factored(bcg), 8)
    return Filters(
        _fitted("ECG", rate_hz, taps, ecg, 0), _fitted("BCG", rate_hz, taps, bcg), _FINE_BITS
    )


def _factored(bands: tuple[Band, Band], *nulls: tuple[int, ...]) -> tuple[int, ...]:
    mains = (fir_design.FIFTH_NULL, fir_design.NULL_60_OF_250, fir_design.NYQUIST_NULL)
    rate_hz, taps = PUBLISHED
    return fir_design.design_fir(
        taps=taps, rate_hz=rate_hz, fraction_bits=8, nulls=(*mains, *nulls), bands=bands
    )


def _fitted(
    signal: str, rate_hz: int, taps: int, bands: tuple[Band, Band], *nulls_hz: float
) -> tuple[int, ...]:
    found = fir_design.fit_fir(
        taps=taps,
        rate_hz=rate_hz,
        fraction_bits=_FINE_BITS,
        nulls_hz=(*MAINS_HZ, *nulls_hz),
        bands=bands,
    )
    passed, stopped = (
        np.abs(found @ fir_design.cosines(taps, rate_hz, band.frequencies())) / 2**_FINE_BITS
        for band in bands
    )
    wanted = bands[0]
    if passed.mean() < _LEAST_SHARE_OF_GAIN * wanted.gain or stopped.max() > (
        _MOST_LEAK * passed.max()
    ):
        raise InputError(
            f"{taps} taps at {rate_hz} Hz cannot pass the {signal}'s {wanted.low_hz} to "
            f"{wanted.high_hz} Hz and stop all above {bands[1].low_hz} Hz; give more taps"
        )
    return found
