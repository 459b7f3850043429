"""What a Tiny Tapeout project's tests send, and what the golden model says must come back."""

from typing import Any

import numpy as np

from auricle.golden.digital.ptt_processor import extended as golden_extended
from auricle.golden.digital.ptt_processor import published as golden_published
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints
from auricle.spec.ptt_processor import extended
from auricle.spec.registers import WORD_BITS

_FIRST_BEAT_S, _BEAT_S = 0.3, 0.6
_BEATS, _BEATS_FOR_A_VERDICT = 3, 8
# Each wave's time after R and its width, in seconds, and its height as a share of mid-scale.
_ECG = ((0, 0.012, 0.5), (0.03, 0.012, -0.1), (0.25, 0.05, 0.1))
_BCG = ((0.08, 0.025, -0.1), (0.14, 0.025, 0.2), (0.2, 0.03, -0.12))
_NOISE, _THRESHOLD = 0.004, 0.2


def vectors(params: ptt.PttParams) -> dict[str, Any]:
    """``results`` has the words that a read of each register gives after the measurement."""
    ecg, bcg = _signals(params, _BEATS_FOR_A_VERDICT if params.extended else _BEATS)
    threshold, registers = round(_THRESHOLD * params.mid_scale), params.registers
    if params.extended:
        (whole,) = golden_extended.measure(ecg, bcg, len(ecg), 1)
        results = {name: [getattr(whole, name)] for name in extended.RESULTS}
        results["beat"] = list(whole.beat)
        r_waves = whole.r_waves
        r_times = [registers["r_time"].encode(sample=sample, valid=1) for sample in r_waves]
    else:
        readout = golden_published.measure(params, ecg, bcg, threshold)
        results = {name: [getattr(readout, name)] for name in ptt.RESULTS}
        r_waves, r_times = readout.r_waves, []
    return {
        "clock_period_ns": 2 * round(0.5e9 / params.clock_hz),
        "clocks_per_pair": params.clocks_per_pair,
        "addresses": {register.name: register.address for register in registers},
        "settings": {
            name: {"reset": reset, "maximum": registers[name].maximum}
            for name, reset in registers.defaults().items()
        },
        "threshold": threshold,
        "results": {
            name: [int(word) % (1 << WORD_BITS) for word in words]
            for name, words in results.items()
        },
        "r_waves": len(r_waves),
        "r_times": r_times,
        "ecg": ecg.tolist(),
        "bcg": bcg.tolist(),
    }


def _signals(params: ptt.PttParams, beats: int) -> list[Ints]:
    """A synthetic ECG and BCG, which begin once the filter has filled."""
    rate_hz, rng = params.sample_rate_hz, np.random.default_rng(0)
    time_s = np.arange(-params.taps, round((_FIRST_BEAT_S + beats * _BEAT_S) * rate_hz)) / rate_hz
    lags_s = time_s - _FIRST_BEAT_S - _BEAT_S * np.arange(beats)[:, np.newaxis]
    signals = []
    for waves in (_ECG, _BCG):
        level = rng.normal(0, _NOISE, len(time_s))
        for at_s, width_s, height in waves:
            level += height * np.exp(-(((lags_s - at_s) / width_s) ** 2)).sum(axis=0)
        signals.append(np.rint(params.mid_scale * (1 + level)).astype(np.int64))
    return signals
