"""What each of the rate tracker's windows says by itself. Arrays have a row for each window."""

from typing import NamedTuple

import numpy as np

from auricle.golden.digital.hub.motion import FIRST_MEASURED, MEASURE_EVERY, Traces
from auricle.golden.digital.hub.spectrum import powers
from auricle.spec.arrays import Bools, Ints
from auricle.spec.hub import tracker as spec

_BINS = np.arange(spec.BINS)


class Spectra(NamedTuple):
    """``cadence`` is the bin of the strongest motion, and ``moving`` the motion there."""

    light: Ints
    motion: Ints
    distortion: Ints
    cadence: Ints
    moving: Ints
    stillness: Ints
    flickering: Bools


def spectra(traces: Traces) -> Spectra:
    ends = np.arange(FIRST_MEASURED, len(traces.light), MEASURE_EVERY)
    windows = ends[:, None] + np.arange(1 - spec.WINDOW, 1)

    def of(trace: Ints) -> Ints:
        return powers(trace[windows]) * (_BINS >= spec.FIRST_BIN)

    def share(power: Ints) -> Ints:
        total: Ints = power.sum(axis=1, keepdims=True) + spec.FAINT_LIGHT
        return 2 * power * ((spec.FAINT_LIGHT - 1 << 15) // total) >> 15

    motion = np.sum([of(axis) for axis in traces.axes.T], axis=0)
    gain = (spec.FULL_MOTION << 15) // (motion.max(axis=1, keepdims=True) + spec.FAINT_MOTION)
    return Spectra(
        light=np.sum([share(of(light)) for light in traces.light.T], axis=0),
        motion=motion * gain >> 15,
        distortion=of(traces.distortion) * gain >> 15,
        cadence=motion[:, spec.FIRST_BIN :].argmax(axis=1) + spec.FIRST_BIN,
        moving=(motion * gain >> 15).max(axis=1),
        stillness=traces.stillness[ends],
        flickering=np.diff(traces.roughness.cumsum()[ends], prepend=0) > spec.FLICKER,
    )


def at_multiple(spectrum: Ints, times: int) -> Ints:
    """For each bin, the value at that many times its rate, or 0 beyond the last bin."""
    return np.pad(spectrum, ((0, 0), (0, (times - 1) * spec.BINS)))[:, ::times]


def likelihoods(seen: Spectra) -> Ints:
    """The light's power, less where it is doubted, and with harmonics moved to their root."""
    moving = seen.moving[:, None]
    vigour = moving * _trust(seen.stillness[:, None]) >> 15
    tilt = (spec.FULL_MOTION - vigour) * spec.TILT >> 8
    knee = (spec.KNEE_BIN + (vigour * spec.VIGOUR_BINS >> 8)) * moving >> 8
    motion = seen.motion * spec.CADENCE_DOUBT + at_multiple(seen.motion, 2) * spec.SWING_DOUBT
    doubt = (motion + tilt * _BINS >> 8) + np.maximum(knee - _BINS, 0) * spec.SLOW_DOUBT
    pulse = seen.light * _trust(doubt) >> 15

    allowed = pulse * (spec.FULL_MOTION - moving) * spec.HARMONIC_GAIN >> 8
    credit = np.minimum(at_multiple(pulse, 2) + at_multiple(pulse, 3), allowed)
    debit = np.minimum(pulse, allowed[:, _BINS // 2])
    return np.where(_BINS >= spec.SLOWEST_BIN, pulse + credit + (-debit >> 1), 0)


def _trust(doubt: Ints) -> Ints:
    divisor: Ints = spec.NO_DOUBT + np.minimum(doubt, spec.MOST_DOUBT)
    return (spec.NO_DOUBT << 15) // divisor - 1
