"""The envelope of the BCG's quick part, and how it repeats."""

from math import isqrt
from typing import NamedTuple

import numpy as np

from auricle.golden.digital.monitor.arithmetic import leaky_sums
from auricle.golden.digital.ptt_processor.published import FIRST_FILTERED
from auricle.spec.arrays import Ints
from auricle.spec.monitor import bcg as spec


class Rhythm(NamedTuple):
    """One window's ``evidence`` for each lag, and its longest ``pause`` between two loud bins.

    Of its ``bins``, so many begin a ``tall`` burst.
    """

    evidence: Ints
    power: int
    pitch: int
    pause: int
    bins: int
    tall: int


class Envelope:
    """A whole run's, in bins."""

    def __init__(self, strides: Ints) -> None:
        whole = len(strides) - len(strides) % spec.BIN_STRIDES
        self._bends, quick = (
            np.abs(np.convolve(strides, taps)[:whole]).reshape(-1, spec.BIN_STRIDES).sum(axis=1)
            for taps in ([1, -1, -1, 1], [1, -4, 6, -4, 1])
        )
        self._slopes = np.abs(np.diff(strides, prepend=0))
        sizes = np.convolve(quick + self._bends, [1, 1])[:-1]
        shift = spec.LEVEL_SHIFT
        shares = 16 * sizes // ((leaky_sums(sizes, shift)[1:] >> shift) + spec.LEVEL_FLOOR)
        self._bins = np.pad(np.minimum(shares - 16, spec.HIGHEST_BIN), (spec.LAGS, 0))

    def rhythm(self, first: int, stop: int) -> Rhythm | None:
        """Between those samples; None if the signal is too steady or too slow."""
        ends = np.maximum(np.array([first, stop]) - FIRST_FILTERED, 0)
        low, high = (ends // spec.BIN).tolist()
        bins = self._bins[low + 1 : high + spec.LAGS]
        own = bins[spec.LAGS - 1 :]
        sums = np.correlate(bins, own * (np.abs(own) >= spec.LEAST_BIN))[::-1]
        sums = sums - (sums[-(1 << spec.DRIFT_SHIFT) :].sum() >> spec.DRIFT_SHIFT)
        power = int(sums[0]) // len(own)
        bend = int((self._bends[low:high] >> 2).sum())
        slope = int((self._slopes[slice(*ends // spec.STRIDE)] >> 1).sum())
        pitch = 32 * bend // slope if slope else 0
        if power < spec.FAINT_POWER or pitch < spec.SWAY_PITCH:
            return None
        tall = self._bins[low + spec.LAGS - 1 : high + spec.LAGS] >= spec.TALL_BIN
        # Bartlett's formula, roughly: neighbours that are alike make chance peaks taller.
        sigma = (sums[0] + max(sums[1] + sums[2], 0) // 2) // isqrt(len(own))
        return Rhythm(
            evidence=np.sign(sums) * ((np.abs(sums) << spec.SIGMA_SHIFT) // sigma),
            power=power,
            pitch=pitch,
            pause=int(np.diff(np.flatnonzero(own >= spec.LOUD_BIN)).max(initial=0)),
            bins=len(own),
            tall=int(np.sum(tall[1:] & ~tall[:-1])),
        )
