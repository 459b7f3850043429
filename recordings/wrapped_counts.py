"""Signed counts that were logged as unsigned, so that -1 appears as 65535 or the like."""

import numpy as np

from auricle.recordings.samples import Samples, Stored
from auricle.recordings.waveforms import excerpts
from auricle.spec.arrays import Floats

_BITS = range(8, 33)


def wrapped_bits(samples: Samples) -> int | None:
    """The width of the counts, if they run on smoothly only once they are read as signed."""
    head = samples[:256]
    if not _are_counts(head[~np.isnan(head)]):
        return None
    counts = np.concatenate(excerpts(samples))
    counts = counts[~np.isnan(counts)]
    if not (len(counts) and _are_counts(counts) and (bits := int(counts.max()).bit_length())):
        return None
    half, values = 2 ** (bits - 1), _signed(counts, bits)
    jumps, steps = np.diff(counts), np.abs(np.diff(values))
    wraps = np.flatnonzero(np.abs(jumps) > half)
    # A counter wraps one way only, and a signal that spans its range passes through the middle.
    both_ways = (jumps > half).any() and (jumps < -half).any()
    if bits not in _BITS or not both_ways or np.sum(steps > half) > 0.1 * len(wraps):
        return None
    # A mark for a lost sample is one value, and the two levels of a pulse lie apart.
    below, above = np.unique(values[values < 0]), np.unique(values[values >= 0])
    span = np.ptp(values)
    if min(len(below), len(above)) < 2 or above[0] - below[-1] > max(0.2 * span, 1):
        return None
    # A square wave leaps at its edges, and holds nothing but noise between them.
    beside = steps[np.concatenate([wraps - 1, wraps + 1]).clip(0, len(steps) - 1)].mean()
    is_noise = span < 15 * steps.mean() or len(below) + len(above) < 8
    return bits if steps[wraps].mean() <= (1.8 if is_noise else 6) * beside else None


def signed(samples: Samples, bits: int) -> Samples:
    return Stored(len(samples), lambda start, stop: _signed(samples[start:stop], bits))


def _are_counts(values: Floats) -> bool:
    return bool(((values >= 0) & (values < 2 ** _BITS[-1]) & (values == np.rint(values))).all())


def _signed(counts: Floats, bits: int) -> Floats:
    return np.where((counts >= 2 ** (bits - 1)) & (counts < 2**bits), counts - 2**bits, counts)
