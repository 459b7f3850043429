"""Gains that follow a signal, so that one bad stretch of it cannot spoil another."""

from itertools import pairwise

import numpy as np
import scipy
from scipy import ndimage

from auricle.host.ptt_processor import scaling
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Floats

ECG_PEAK_CODES = 208
BCG_PEAK_CODES = 64  # Leaves room to tell motion from a heartbeat.

_COUPLING_HZ = 0.3
_ECG_QUANTILE = 0.9
_STEP = ptt.SAMPLE_RATE_HZ // 10
_LONGEST_INTERVAL_STEPS = 31
_SHORTEST_STRETCH_STEPS = 11
_SHORTEST_HEARTBEAT = 7 * ptt.SAMPLE_RATE_HZ
_CHANGE = 3.0  # The core's own levels follow any smaller change of size.
_JOIN = ptt.SAMPLE_RATE_HZ // 4
_ROUNDING = 1e-9  # Of the largest value. A flat line that was resampled moves by less.


def coupled(values: Floats) -> Floats:
    padding = min(len(values) - 1, 3 * ptt.SAMPLE_RATE_HZ)
    coupling = scipy.signal.butter(1, _COUPLING_HZ, "high", fs=ptt.SAMPLE_RATE_HZ, output="sos")
    return np.asarray(scipy.signal.sosfiltfilt(coupling, values, padtype="even", padlen=padding))


def scaled_ecg(values: Floats) -> Floats:
    """In codes from mid-scale. Each stretch of a like size is coupled and scaled by itself."""
    floor = _ROUNDING * float(np.abs(values).max())
    sharp = np.abs(scaling.filtered_ecg(np.pad(values, (ptt.TAPS // 2, ptt.TAPS // 2 - 1), "edge")))
    spans = [slice(*edges) for edges in pairwise(_edges(np.maximum(sharp, floor or 1.0)))]
    pieces = [coupled(values[span]) for span in spans]
    peaks = np.array(
        [
            _peak(values[span], piece, _ECG_QUANTILE, floor)
            for span, piece in zip(spans, pieces, strict=True)
        ]
    )
    # A stretch with no beats in it may be turned down, but never up. It could be a pause.
    beating = np.array([_holds_beats(sharp[span]) for span in spans]) & (peaks > 0)
    if beating.any():
        places = np.arange(len(spans))
        peaks = np.where(
            beating,
            peaks,
            np.maximum(2 * peaks, np.interp(places, places[beating], peaks[beating])),
        )
    else:
        peaks[:] = peaks.max()
    pieces = [
        piece * (ECG_PEAK_CODES / peak if peak else 0.0)
        for piece, peak in zip(pieces, peaks, strict=True)
    ]
    # A step from one stretch to the next would pass for a beat.
    for before, after in pairwise(pieces):
        fade = np.linspace(1, 0, _JOIN)[: len(after)]
        after[: len(fade)] += (before[-1] - after[0]) * fade
    return np.concatenate(pieces)


def bcg_gains(values: Floats, samples: int, count: int, quantile: float, peak_codes: int) -> Floats:
    """Codes per unit for each measurement.

    Motion is told by its size, so a loud measurement keeps the gain of the whole recording. One
    that is far quieter gets its own, unless it is flat or holds only a sensor's hiss.
    """
    floor, centred = _ROUNDING * float(np.abs(values).max()), coupled(values)
    usual = _peak(values, centred, quantile, floor)
    peaks = np.full(count, usual)
    for index, begin in enumerate(range(0, len(values) - _SHORTEST_HEARTBEAT, samples)):
        span = slice(begin, begin + samples)
        own = _peak(values[span], centred[span], 0.5, floor)
        if 0 < _CHANGE * own < usual and _is_alive(values[span], centred[span], floor):
            peaks[index] = own
    return peak_codes / peaks if usual else np.zeros(count)


def _edges(sharp: Floats) -> list[int]:
    """Where the size of the beats, or of whatever hides them, changes for a second or more."""
    tops = np.maximum.reduceat(sharp, np.arange(0, len(sharp), _STEP))
    # Filling the gaps between beats and then cutting off lone peaks leaves each edge in its place.
    filled = ndimage.grey_closing(tops, (_LONGEST_INTERVAL_STEPS,))
    sizes = ndimage.grey_opening(filled, (_SHORTEST_STRETCH_STEPS,)).tolist()
    edges, usual = [0], sizes[0]
    for step, size in enumerate(sizes):
        age = step - edges[-1]
        if age >= _SHORTEST_STRETCH_STEPS and not usual / _CHANGE < size < usual * _CHANGE:
            edges.append(step)
            usual = size
        else:
            usual *= (size / usual) ** (1 / (age + 1))
    return [*(_STEP * step for step in edges), len(sharp)]


def _peak(values: Floats, centred: Floats, quantile: float, floor: float) -> float:
    """That quantile of the peaks of every 2 s. Flat stretches have no say, and alone give 0."""
    steps = scaling.block_peaks(np.abs(np.diff(values, prepend=values[0])))
    peaks = scaling.block_peaks(np.abs(centred))[steps > floor]
    return float(np.quantile(peaks, quantile, method="lower")) if len(peaks) else 0.0


def _holds_beats(sharp: Floats) -> bool:
    # In Gaussian noise the peak of 2 s is about 9 times the lower quartile.
    peak = np.median(scaling.block_peaks(sharp))
    return len(sharp) >= _SHORTEST_HEARTBEAT and bool(peak > 14 * np.quantile(sharp, 0.25))


def _is_alive(values: Floats, centred: Floats, floor: float) -> bool:
    """A flat line takes no steps, hiss takes steps of its own size, and a heartbeat small ones."""
    return bool(floor < 2 * np.median(np.abs(np.diff(values))) < np.median(np.abs(centred)))
