"""What firmware does for the extended build: one fixed gain for each signal, and no threshold."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import signal

from auricle.host.ptt_processor import scaling
from auricle.recordings import resampling
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Floats, Ints

FLUSH = 128
"""Pairs after the end, within which its last beat is found."""

_COUPLING = signal.butter(1, 0.3, "highpass", fs=ptt.SAMPLE_RATE_HZ, output="sos")
_ECG_PEAK_CODES = 208
_BCG_PEAK_CODES = 64  # Leaves room to tell motion from a heartbeat.
_FEWEST_BEATS, _IN_SAMPLES = 4, 10 * ptt.SAMPLE_RATE_HZ


@dataclass(frozen=True, kw_only=True)
class Stream:
    """Codes for ``count`` measurements of ``samples`` pairs. Those past ``real`` are padding."""

    ecg_codes: Ints
    bcg_codes: Ints
    samples: int
    count: int
    real: int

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
    bcg_gain: float | None = None,
) -> Stream:
    """Measurements of ``stride`` pairs, or else the fewest equal ones, that hold it all.

    An absent channel stays at mid-scale.
    """
    real = len(next(iter(sampled.values())).values)
    count = math.ceil((real + FLUSH) / (stride or most_samples))
    samples = stride or math.ceil((real + FLUSH) / count)
    ecg, bcg = (
        _codes(sampled[role].values if role in sampled else np.zeros(real), *aim)
        for role, aim in (
            ("ecg", (0.9, _ECG_PEAK_CODES, None)),
            ("bcg", (bcg_quantile, _BCG_PEAK_CODES, bcg_gain)),
        )
    )
    ecg, bcg = (np.pad(codes, (0, samples * count - real), "edge") for codes in (ecg, bcg))
    return Stream(ecg_codes=ecg, bcg_codes=bcg, samples=samples, count=count, real=real)


def _codes(values: Floats, quantile: float, peak_codes: int, gain: float | None) -> Ints:
    """AC coupled and scaled, alike for either sign. Flat stretches have no say in the gain."""
    coupled = signal.sosfiltfilt(
        _COUPLING, values, padtype="even", padlen=min(len(values) - 1, 750)
    )
    steps = scaling.block_peaks(np.abs(np.diff(values, prepend=values[0])))
    peaks = scaling.block_peaks(np.abs(coupled))[steps > 1e-9 * np.abs(values).max()]
    if gain is None:
        gain = (
            peak_codes / float(np.quantile(peaks, quantile, method="lower")) if len(peaks) else 0.0
        )
    codes: Ints = (
        np.rint(gain * coupled).clip(1 - ptt.MID_SCALE, ptt.MID_SCALE - 1).astype(np.int64)
    )
    return codes + ptt.MID_SCALE


def believed(stream: Stream, r_waves: Sequence[Sequence[int]]) -> list[bool]:
    """Whether each measurement's R waves are a heart's.

    An adaptive threshold finds peaks in any noise, so they must stand out from what lies between
    them. Nor are a few lone peaks in a long recording a heartbeat.
    """
    if sum(map(len, r_waves)) < _FEWEST_BEATS and stream.real > _IN_SAMPLES:
        return [False] * stream.count
    centred = (stream.ecg_codes - ptt.MID_SCALE).astype(np.float64)
    size = np.pad(np.abs(scaling.filtered_ecg(centred)), (ptt.TAPS - 1, 0))
    spans = (stream.stimulus(index).span for index in range(stream.count))
    return [
        bool(found) and scaling.stands_out(float(np.median(size[list(found)])), size[span])
        for found, span in zip(r_waves, spans, strict=True)
    ]
