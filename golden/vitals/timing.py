"""Rates, and the intervals between the signals (He, chapter 4; Winokur, section 4.3)."""

import math
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy import ndimage

from auricle.golden.vitals.ecg import upright
from auricle.golden.vitals.signals import band_passed, refined
from auricle.spec.arrays import Floats

_BAND_HZ = (1.0, 20.0)
_LAGS_S = (0.1, 0.3)
_MARGIN_S = 0.02  # So that a peak at either end of the range is still a peak.
_LONGEST_TRANSIT_S = 1.3


class Correlation(NamedTuple):
    """``confidence`` is the peak over the next one, or infinite if that is not positive."""

    rj_ms: float
    confidence: float


def heart_rate_bpm(times_s: ArrayLike, *, skip_odd: bool = False) -> float:
    """The mean rate; with ``skip_odd``, of the intervals within 0.6 to 1.6 of their median."""
    intervals_s = np.diff(np.asarray(times_s, np.float64))
    if not len(intervals_s):
        return math.nan
    if skip_odd:
        shares = intervals_s / np.quantile(intervals_s, 0.5, method="higher")
        intervals_s = intervals_s[(shares >= 0.6) & (shares <= 1.6)]
    return float(60 / intervals_s.mean())


def rj_by_correlation(ecg: ArrayLike, bcg: ArrayLike, rate_hz: float) -> Correlation:
    """Of one window, for which the thesis takes 8 s."""
    r = upright(ecg, rate_hz) * band_passed(ecg, rate_hz, _BAND_HZ)
    j = band_passed(bcg, rate_hz, _BAND_HZ)
    likeness = scipy.signal.correlate(j, r)[len(r) - 1 :]
    peaks = scipy.signal.find_peaks(likeness)[0]
    off_s = np.abs(peaks / rate_hz - np.mean(_LAGS_S))
    inside = np.flatnonzero((off_s <= np.ptp(_LAGS_S) / 2 + _MARGIN_S) & (likeness[peaks] > 0))
    if not len(inside):
        return Correlation(math.nan, math.nan)
    best = inside[likeness[peaks[inside]].argmax()]
    neighbour = likeness[peaks[best + 1 : best + 2]].sum()
    return Correlation(
        float(1e3 * refined(likeness, peaks)[best] / rate_hz),
        float(likeness[peaks[best]] / neighbour) if neighbour > 0 else math.inf,
    )


def pep_ms(rj_ms: float, offset_ms: float) -> float:
    """The offset is the subject's own."""
    return rj_ms - offset_ms


def transit_ms(
    starts_s: ArrayLike, pulses_s: ArrayLike, *, shortest_ms: float = 100, beats: int = 5
) -> Floats:
    """For each pulse, the time since the last start that is early enough, averaged over ``beats``.

    R waves give PAT. J waves give PTT, for which ``shortest_ms`` should be about 20.
    """
    starts, pulses = (np.asarray(each, np.float64) for each in (starts_s, pulses_s))
    latest = np.searchsorted(starts, pulses - shortest_ms / 1e3, "right")
    delays_s = pulses - np.append(-np.inf, starts)[latest]
    known = delays_s <= _LONGEST_TRANSIT_S
    found = np.full(len(pulses), np.nan)
    found[known] = 1e3 * ndimage.uniform_filter1d(delays_s[known], beats, mode="reflect")
    return found
