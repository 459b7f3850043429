"""What firmware does for the published build: scale the signals, and set a threshold."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from auricle.recordings.resampling import Sampled
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Floats, Ints

OVERLAP = ptt.TAPS + 1
"""Pairs that a measurement spends filling its filter and seeing both sides of a peak."""
NO_THRESHOLD = ptt.FILTERED_MAX
"""Nothing exceeds this."""

_BLOCK = 2 * ptt.SAMPLE_RATE_HZ  # Holds a beat at any rate from 30 a minute up.
_PEAK_CODES = ptt.MID_SCALE // 2
_MIN_PEAK_CODES = 8
_MIN_PEAK_OVER_NOISE = 5.0
_INVERT_ABOVE = 1.2


@dataclass(frozen=True, kw_only=True)
class Stimulus:
    """One measurement's input. ``span`` is its place among the recording's 250 Hz samples."""

    span: slice
    ecg_codes: Ints
    bcg_codes: Ints
    threshold: int
    floor: int = 0
    """The code at which a signal is clipped from below."""


def plan(sampled: Mapping[str, Sampled], stride: int | None = None) -> tuple[list[Stimulus], bool]:
    """The fewest equal measurements that lose no beat between them, and if the ECG was negated.

    The core looks for maxima only, so an ECG whose QRS complexes clearly point down is turned
    over. An absent channel stays at mid-scale. With a ``stride`` they start that far apart.
    """
    flat = np.zeros_like(next(iter(sampled.values())).values)
    ecg, bcg = (sampled[role].values if role in sampled else flat for role in ("ecg", "bcg"))
    inverted = points_down(ecg)
    if inverted:
        ecg = -ecg

    fresh = max(len(ecg) - OVERLAP, 1)
    edges = np.linspace(0, fresh, math.ceil(fresh / (ptt.MAX_SAMPLES - OVERLAP)) + 1)
    edges = np.append(np.arange(0, fresh, stride), fresh) if stride else edges
    # Below this, a stretch is the resampler's rounding on a flat line.
    ecg_floor, bcg_floor = (1e-12 * float(np.abs(values).max()) for values in (ecg, bcg))
    stimuli = []
    for begin, end in pairwise(np.rint(edges).astype(np.int64).tolist()):
        span = slice(begin, min(end + OVERLAP, len(ecg)))
        ecg_codes = to_codes(ecg[span], ecg_floor)
        stimuli.append(
            Stimulus(
                span=span,
                ecg_codes=ecg_codes,
                bcg_codes=to_codes(bcg[span], bcg_floor),
                threshold=pick_threshold(ecg_codes),
            )
        )
    return stimuli, inverted


def to_codes(values: Floats, floor: float = 0.0) -> Ints:
    """ADC codes with the median at mid-scale and the usual peaks halfway to the rails."""
    centred = values - np.median(values)
    peak = float(np.quantile(block_peaks(np.abs(centred)), 0.75, method="lower"))
    gain = _PEAK_CODES / peak if peak > floor else 0.0
    return np.rint(ptt.MID_SCALE + gain * centred).clip(0, ptt.MAX_CODE).astype(np.int64)


def pick_threshold(ecg_codes: Ints) -> int:
    """Half the filtered ECG's typical peak, or ``NO_THRESHOLD`` if no peaks stand out.

    Scaling makes noise as large as any ECG, so peaks are judged against the level between them.
    """
    filtered = filtered_ecg((ecg_codes - ptt.MID_SCALE).astype(np.float64))
    peak = _typical_peak(filtered)
    return round(peak / 2) if stands_out(peak, filtered) else NO_THRESHOLD


def stands_out(peak: float, filtered: Floats) -> bool:
    # For Gaussian noise this is the standard deviation, and the typical peak is about 3 of it.
    noise = float(np.quantile(np.abs(filtered), 0.25)) / 0.3186
    return peak >= max(_MIN_PEAK_CODES, _MIN_PEAK_OVER_NOISE * noise)


def points_down(ecg: Floats) -> bool:
    filtered = filtered_ecg(ecg)
    return _typical_peak(-filtered) > _INVERT_ABOVE * _typical_peak(filtered)


def filtered_ecg(ecg: Floats) -> Floats:
    if len(ecg) < ptt.TAPS:
        return np.zeros(1)
    return np.convolve(ecg, np.array(ptt.ECG_TAPS) / 2**ptt.FRACTION_BITS, mode="valid")


def block_peaks(values: Floats) -> Floats:
    starts = np.arange(max(len(values) // _BLOCK, 1)) * _BLOCK
    return np.maximum.reduceat(values, starts)


def _typical_peak(values: Floats) -> float:
    return float(np.median(block_peaks(values)))
