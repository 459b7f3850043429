"""What each of the rate tracker's windows says by itself. Arrays have a row for each window."""

from typing import NamedTuple

import numpy as np

from auricle.golden.digital.hub.motion import FIRST_MEASURED, MEASURE_EVERY, Traces, trust
from auricle.golden.digital.hub.spectrum import powers
from auricle.spec.arrays import Ints
from auricle.spec.hub import tracker as spec

_BINS = np.arange(spec.BINS)


class Spectra(NamedTuple):
    """``cadence`` is the bin of the strongest motion."""

    light: Ints
    motion: Ints
    cadence: Ints
    stillness: Ints
    roughness: Ints


def spectra(traces: Traces) -> Spectra:
    ends = np.arange(FIRST_MEASURED, len(traces.light), MEASURE_EVERY)
    windows = ends[:, None] + np.arange(1 - spec.WINDOW, 1)

    def of(trace: Ints) -> Ints:
        return powers(trace[windows]) * (_BINS >= spec.FIRST_BIN)

    def share(power: Ints) -> Ints:
        total: Ints = power.sum(axis=1, keepdims=True) + spec.FAINT_LIGHT
        gain = (spec.FULL_LIGHT << 15 + spec.LIGHT_SHIFT) // total
        return (power << spec.LIGHT_SHIFT) * gain >> 15

    motion = np.sum([of(trace) for trace in traces.motion.T], axis=0)
    gain = (spec.FULL_MOTION << 15) // (motion.max(axis=1, keepdims=True) + spec.FAINT_MOTION)
    return Spectra(
        light=np.sum([share(of(light)) for light in traces.light.T], axis=0),
        motion=motion * gain >> 15,
        cadence=motion[:, spec.FIRST_BIN :].argmax(axis=1) + spec.FIRST_BIN,
        stillness=traces.stillness[ends],
        roughness=np.diff(traces.roughness.cumsum()[ends], prepend=0),
    )


def at_multiple(spectrum: Ints, times: int) -> Ints:
    """For each bin, the value at that many times its rate, or 0 beyond the last bin."""
    return np.pad(spectrum, ((0, 0), (0, (times - 1) * spec.BINS)))[:, ::times]


def likelihoods(seen: Spectra) -> Ints:
    """The light's power, less where it is doubted, and with harmonics moved to their root."""
    knee = spec.KNEE_BIN * trust(seen.stillness[:, None] >> spec.STILLNESS_SHIFT) >> 15
    doubt = (
        spec.TILT * _BINS
        + spec.SLOW_DOUBT * np.maximum(knee - _BINS, 0)
        + spec.MOTION_DOUBT * np.minimum(seen.motion, spec.MOST_MOTION)
        + spec.SWING_DOUBT * at_multiple(seen.motion, 2)
        + spec.THIRD_SWING_DOUBT * seen.motion[:, (2 * _BINS + 1) // 3]
    )
    pulse = seen.light * trust(doubt >> 8) >> 15

    tracked = _BINS >= spec.SLOWEST_BIN
    padded = np.pad(pulse, ((0, 0), (spec.FOOT_BINS, spec.FOOT_BINS)))
    feet = padded[:, : spec.BINS] + padded[:, -spec.BINS :]
    heights = np.maximum(pulse + (-spec.FOOT * feet >> 15), 0)
    credible = tracked & (at_multiple(seen.motion, 2) < spec.SWINGING)
    allowed = credible * heights * spec.HARMONIC_GAIN
    credit = np.minimum(at_multiple(pulse, 2) + at_multiple(pulse, 3), allowed)
    debit = np.minimum(pulse, allowed[:, (_BINS + 1) // 2])
    return np.where(tracked, pulse + credit + (-spec.DEBIT * debit >> 15), 0)
