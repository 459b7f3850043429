"""R waves."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from auricle.golden.vitals.signals import around, band_passed, refined, tall_peaks
from auricle.spec.arrays import Floats

_QRS_HZ = (8.0, 24.0)
_QRS_S = 0.1


def upright(ecg: ArrayLike, rate_hz: float) -> float:
    """1 if the QRS complexes point up, or else -1."""
    return (
        1.0 if np.quantile(band_passed(ecg, rate_hz, _QRS_HZ), [0.005, 0.995]).sum() >= 0 else -1.0
    )


def r_peaks_s(ecg: ArrayLike, rate_hz: float) -> Floats:
    """The top of the largest lobe in each burst of the QRS band, whichever way the ECG points."""
    qrs = upright(ecg, rate_hz) * band_passed(ecg, rate_hz, _QRS_HZ)
    reach = round(_QRS_S * rate_hz / 2)
    bursts = tall_peaks(ndimage.gaussian_filter1d(np.abs(qrs), reach / 2), rate_hz, 0.4)
    return refined(qrs, bursts - reach + around(qrs, bursts, reach, reach).argmax(axis=1)) / rate_hz
