"""Samples that hold a number, but no signal."""

import numpy as np

from auricle.spec.arrays import Bools, Floats, Ints

_BLOCK_S = 2.0
_WILD = 30  # Times the usual peak.
_BRIEF_S = 0.25
_LEVEL_S = 0.05
LARGEST = 1e100
"""Anything more is a mark for a missing sample, and would overflow."""


def lost(samples: Floats, rate_hz: float, role: str) -> Bools:
    """Those that are missing, stuck or wild."""
    known = np.abs(samples) < LARGEST
    # Red or infrared light that stands still is darkness or glare, which is the core's to judge.
    if role not in ("red", "ir"):
        known &= ~(dropouts(samples, rate_hz) | zeros(samples, known))
    if known.any():
        known &= ~spikes(np.where(known, samples - np.median(samples[known]), np.nan), rate_hz)
    return ~known


def zeros(samples: Floats, known: Bools) -> Bools:
    """In a signal that otherwise keeps further from 0 than it ranges, 0 stands for no sample."""
    are_zero = samples == 0
    others = samples[known & ~are_zero] if are_zero.any() else samples[:0]
    if len(others) < len(samples) / 2:
        return np.zeros(len(samples), bool)
    low, high = np.quantile(others, [0.001, 0.999])
    return np.asarray(are_zero & (max(low, -high) > high - low > 0))


def spikes(centred: Floats, rate_hz: float) -> Bools:
    """Rare, brief excursions far beyond the usual peaks. Movement goes on, and so is not marked."""
    size = np.abs(centred)
    peaks = np.fmax.reduceat(size, np.arange(0, len(size), round(_BLOCK_S * rate_hz)))
    usual = np.quantile(peaks[peaks >= 0], 0.9, method="lower")
    runs = _runs(size > _WILD * usual)
    if not usual or len(runs) > max(3, len(size) / rate_hz / 30):
        runs = runs[:0]
    return _marked(runs[np.diff(runs)[:, 0] <= _BRIEF_S * rate_hz], len(size))


def dropouts(samples: Floats, rate_hz: float) -> Bools:
    """Stretches of one value. A signal that is level between its beats, or throughout, has none."""
    level = samples[1:] == samples[:-1]
    runs = _runs(level) + np.array([0, 1])
    lengths_s = np.diff(runs)[:, 0] / rate_hz
    moving_s = (len(samples) - level.sum()) / rate_hz
    long = lengths_s >= _BRIEF_S
    often = np.sum(lengths_s >= max(_LEVEL_S, 8 / rate_hz)) > len(samples) / rate_hz / 4
    return _marked(runs[long & (moving_s > _BLOCK_S and not often)], len(samples))


def _runs(marks: Bools) -> Ints:
    """A row for each: its start and its stop."""
    return np.flatnonzero(np.diff(marks, prepend=False, append=False)).reshape(-1, 2)


def _marked(runs: Ints, length: int) -> Bools:
    marks = np.zeros(length, bool)
    for start, stop in runs.tolist():
        marks[start:stop] = True
    return marks
