"""What firmware does for the extended build: a gain for each signal, and no threshold."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from auricle.host.ptt_processor import local_gain, scaling
from auricle.recordings import resampling
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Floats, Ints

FLUSH = 128
"""Pairs after the end, within which its last beat is found."""


@dataclass(frozen=True, kw_only=True)
class Stream:
    """Codes for ``count`` measurements of ``samples`` pairs. Those past ``real`` are padding."""

    ecg_codes: Ints
    bcg_codes: Ints
    samples: int
    count: int
    real: int
    bcg_gains: Floats

    def bcg_gain(self, index: int) -> float:
        """That measurement's codes for one unit of the BCG. It is 0 if the BCG is flat."""
        return float(self.bcg_gains[index])

    def stimulus(self, index: int) -> scaling.Stimulus:
        span = slice(index * self.samples, min((index + 1) * self.samples, self.real))
        return scaling.Stimulus(
            span=span,
            ecg_codes=self.ecg_codes[span],
            bcg_codes=self.bcg_codes[span],
            threshold=0,
            floor=1,
        )


def plan(
    sampled: Mapping[str, resampling.Sampled],
    stride: int | None = None,
    *,
    most_samples: int = ptt.MAX_SAMPLES,
    bcg_quantile: float = 0.5,
    bcg_peak_codes: int = local_gain.BCG_PEAK_CODES,
    bcg_gain: float | None = None,
) -> Stream:
    """Measurements of ``stride`` pairs, or else the fewest equal ones, that hold it all.

    An absent channel stays at mid-scale.
    """
    real = len(next(iter(sampled.values())).values)
    count = math.ceil((real + FLUSH) / (stride or most_samples))
    samples = stride or math.ceil((real + FLUSH) / count)
    ecg, bcg = (
        sampled[role].values if role in sampled else np.zeros(real) for role in ("ecg", "bcg")
    )
    gains = (
        local_gain.bcg_gains(bcg, samples, count, bcg_quantile, bcg_peak_codes)
        if bcg_gain is None
        else np.full(count, bcg_gain)
    )
    return Stream(
        ecg_codes=_codes(local_gain.scaled_ecg(ecg), samples * count),
        bcg_codes=_codes(local_gain.coupled(bcg) * gains.repeat(samples)[:real], samples * count),
        samples=samples,
        count=count,
        real=real,
        bcg_gains=gains,
    )


def _codes(scaled: Floats, length: int) -> Ints:
    """Limited alike for either sign, and padded with the last."""
    codes: Ints = np.rint(scaled).clip(1 - ptt.MID_SCALE, ptt.MID_SCALE - 1).astype(np.int64)
    return np.pad(codes + ptt.MID_SCALE, (0, length - len(codes)), "edge")
