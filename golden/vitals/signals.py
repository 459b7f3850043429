"""Filtering and peak finding that the methods share."""

from functools import lru_cache

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy import ndimage

from auricle.spec.arrays import Floats, Ints
from auricle.spec.errors import InputError

_BLOCK_S = 2.0


def band_passed(values: ArrayLike, rate_hz: float, band_hz: tuple[float, float]) -> Floats:
    """Without delay. A flat line gives exact zeros."""
    samples = np.asarray(values, np.float64)
    if samples.ndim != 1 or not len(samples) or not np.isfinite(samples).all():
        raise InputError("a signal must be one row of finite numbers; fill or cut out its gaps")
    if not rate_hz > 2 * band_hz[1]:
        raise InputError(f"the rate is {rate_hz:g} Hz; this method needs over {2 * band_hz[1]:g}")
    sections = _band_pass(rate_hz, band_hz)
    padding = min(len(samples) - 1, round(2 * rate_hz / band_hz[0]))
    centred = samples - np.median(samples)
    return np.asarray(scipy.signal.sosfiltfilt(sections, centred, padtype="even", padlen=padding))


@lru_cache
def _band_pass(rate_hz: float, band_hz: tuple[float, float]) -> Floats:
    """To design it takes longer than to filter a window."""
    return np.asarray(scipy.signal.butter(2, band_hz, "bandpass", fs=rate_hz, output="sos"))


def tall_peaks(values: Floats, rate_hz: float, share: float) -> Ints:
    """Those over ``share`` of the usual peak nearby, at least a quarter of a second apart."""
    block = round(_BLOCK_S * rate_hz)
    usual = ndimage.median_filter(ndimage.maximum_filter1d(values, block)[::block], 5)
    height = np.maximum(share * usual.repeat(block)[: len(values)], 1e-6 * values.max())
    peaks: Ints = scipy.signal.find_peaks(values, height=height, distance=rate_hz / 4)[0]
    return peaks


def refined(values: Floats, peaks: Ints) -> Floats:
    """Where a parabola through each peak and its neighbours has its top."""
    before, at, after = (values[(peaks + offset).clip(0, len(values) - 1)] for offset in (-1, 0, 1))
    bend = 2 * at - before - after
    shift = np.divide(after - before, 2 * bend, out=np.zeros(len(peaks)), where=bend > 0)
    return np.asarray(peaks + shift.clip(-0.5, 0.5), np.float64)


def around(values: Floats, centres: Ints, before: int, after: int) -> Floats:
    """A row for each centre. The first and last values last."""
    return values.take(centres[:, np.newaxis] + np.arange(-before, after + 1), mode="clip")


def paired(*columns: ArrayLike) -> Floats:
    """The columns as rows, less every place where one of them is NaN."""
    if len({np.shape(column) for column in columns}) > 1:
        raise InputError("the measurements and the readings differ in length; give as many of each")
    table = np.array(columns, np.float64).reshape(len(columns), -1)
    known = np.isfinite(table).all(axis=0)
    if not known.any():
        raise InputError("no measurement has a reading; give at least one pair")
    return table[:, known]
