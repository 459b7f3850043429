"""The head BCG: its beats, their average, and what follows from them (He, chapters 2 and 5)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy import ndimage

from auricle.golden.vitals.signals import around, band_passed, refined
from auricle.spec.arrays import Floats, Ints

BAND_HZ = (1.0, 10.0)
_WHOLE_BAND_HZ = (0.3, 25.0)
_BREATH_HZ = (0.05, 0.7)
_BREATH_SCATTER, _BREATH_SHARE = 0.1, 0.6
_ML_PER_MG = 20.3
_BEAT_S = (0.25, 0.35)  # Before and after J.
_INTERVAL_S = (0.28, 2.0)
_PEAKS_BACK = 20


class Wave(NamedTuple):
    """``lag_ms`` is from the times on which the beats were aligned."""

    lag_ms: float
    height: float


@dataclass(frozen=True)
class Ensemble:
    """``beats`` has a row for each, at ``lag_ms``, in the BCG's own unit.

    They lie in the thesis's band, which takes a fifth off J. ``whole`` is their mean in a wide one.
    """

    lag_ms: Floats
    beats: Floats
    whole: Floats

    @property
    def mean(self) -> Floats:
        return np.asarray(self.beats.mean(axis=0) if len(self.beats) else np.nan * self.lag_ms)

    @property
    def waves(self) -> dict[str, Wave]:
        """Found in ``mean``, with their heights in ``whole``."""
        return {
            name: Wave(float(self.lag_ms[at]), float(self.whole[at]))
            for name, at in self._turns().items()
        }

    def _turns(self) -> dict[str, int]:
        """J is the highest turning point; H, I, K and L are its neighbours, if it has them."""
        mean = self.mean
        turns = np.sort(
            np.concatenate([scipy.signal.find_peaks(sign * mean)[0] for sign in (1, -1)])
        )
        if not len(turns):
            return {}
        first = int(mean[turns].argmax()) - "HIJKL".index("J")
        return {
            name: int(turns[at]) for at, name in enumerate("HIJKL", first) if 0 <= at < len(turns)
        }

    @property
    def nsde(self) -> float:
        """Equation 2.2: the beats' mean deviation from their average, over its J."""
        if "J" not in (turns := self._turns()):
            return math.nan
        deviations = np.sqrt(np.mean((self.beats - self.mean) ** 2, axis=1))
        return float(deviations.mean() / self.mean[turns["J"]])


def ensemble(bcg: ArrayLike, rate_hz: float, times_s: ArrayLike, *, beats: int = 20) -> Ensemble:
    """The first whole ``beats``, aligned on ``times_s``: their J waves, as near as is known."""
    values = band_passed(bcg, rate_hz, BAND_HZ)
    before, after = (round(span_s * rate_hz) for span_s in _BEAT_S)
    centres = np.rint(np.asarray(times_s, np.float64) * rate_hz).astype(np.int64)
    centres = centres[(centres >= before) & (centres + after < len(values))][:beats]
    lag_ms = 1e3 * np.arange(-before, after + 1, dtype=np.float64) / rate_hz
    wide = band_passed(bcg, rate_hz, (_WHOLE_BAND_HZ[0], min(_WHOLE_BAND_HZ[1], 0.49 * rate_hz)))
    whole = around(wide, centres, before, after).mean(axis=0) if len(centres) else np.nan * lag_ms
    return Ensemble(lag_ms, around(values, centres, before, after), whole)


def j_peaks_s(bcg: ArrayLike, rate_hz: float) -> Floats:
    """The J waves of a still stretch, from the BCG alone. J must point up. Noise yields some too.

    The thesis does not give its detector. This one takes the chain of tall peaks whose intervals
    change least, after a filter that is matched to an I-J-K complex.
    """
    values = band_passed(bcg, rate_hz, BAND_HZ)
    lag_s = np.arange(-round(0.2 * rate_hz), round(0.2 * rate_hz) + 1) / rate_hz
    shape = np.cos(2 * np.pi * 5.5 * lag_s) * np.exp(-0.5 * (lag_s / 0.07) ** 2)
    likeness = ndimage.correlate1d(values, shape)
    return refined(likeness, _likeliest_chain(likeness, rate_hz)) / rate_hz


def _likeliest_chain(likeness: Floats, rate_hz: float) -> Ints:
    """Viterbi's algorithm, on the states (peak, how many peaks back the last beat was)."""
    peaks: Ints = scipy.signal.find_peaks(likeness, height=0)[0]
    if len(peaks) < 3:
        return peaks[:0]
    gains = np.minimum(likeness[peaks] / ndimage.uniform_filter1d(likeness[peaks], 65), 3) - 0.85
    back = np.arange(1, _PEAKS_BACK + 1)
    scores = np.full((len(peaks), _PEAKS_BACK), -np.inf)
    usual_s, came_by = np.ones_like(scores), np.zeros(scores.shape, np.int64)
    for index in range(1, len(peaks)):
        earlier = index - back[:index]
        gap_s = (peaks[index] - peaks[earlier])[:, np.newaxis] / rate_hz
        # The cost is capped, so that the chain can start afresh after an artefact.
        tried = scores[earlier] - np.minimum(32 * np.log(gap_s / usual_s[earlier]) ** 2, 8)
        best, score = tried.argmax(axis=1), tried.max(axis=1)
        mean_s, fresh = usual_s[earlier, best], score < gains[earlier]
        gap_s = gap_s[:, 0]
        score = np.where(fresh, gains[earlier], score) + gains[index]
        allowed = (gap_s >= _INTERVAL_S[0]) & (gap_s <= _INTERVAL_S[1])
        jumped = fresh | (np.abs(np.log(gap_s / mean_s)) > 0.3)
        scores[index, : len(earlier)] = np.where(allowed, score, -np.inf)
        usual_s[index, : len(earlier)] = np.where(jumped, gap_s, mean_s + (gap_s - mean_s) / 4)
        came_by[index, : len(earlier)] = np.where(fresh, -1, best)
    at, way = map(int, np.unravel_index(scores.argmax(), scores.shape))
    chain = [at] * bool(np.isfinite(scores.max()))
    while chain and way >= 0:
        at, way = at - 1 - way, int(came_by[at, way])
        chain.append(at)
    return peaks[chain[::-1]]


def stroke_volume_ml(j_mg: float) -> float:
    """The slope of Figure 5-11, across 13 standing subjects."""
    return _ML_PER_MG * j_mg


def cardiac_output_l_min(j_mg: float, heart_rate_bpm: float) -> float:
    return stroke_volume_ml(j_mg) * heart_rate_bpm / 1e3


def breathing_rate_per_min(acceleration: ArrayLike, rate_hz: float) -> float:
    """The strongest frequency of the baseline, if two such breaths fit and it stands out."""
    baseline = band_passed(acceleration, rate_hz, _BREATH_HZ)
    length = max(len(baseline), round(600 * rate_hz))
    hz, power = scipy.signal.periodogram(baseline, rate_hz, "hann", nfft=length)
    found_hz = float(hz[power.argmax()])
    whole = found_hz * len(baseline) / rate_hz >= 2 and found_hz <= _BREATH_HZ[1]
    reach_hz = max(_BREATH_SCATTER * found_hz, rate_hz / len(baseline))
    is_clear = power[np.abs(hz - found_hz) <= reach_hz].sum() > _BREATH_SHARE * power.sum()
    return 60 * found_hz if whole and is_clear else math.nan
