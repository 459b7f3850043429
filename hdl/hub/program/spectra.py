"""The spectra of the light and of the motion, and from them how likely each rate is."""

from auricle.hdl.hub.program.motion import DISTORTION, LIGHTS, RING, TRACES, Traces, limited
from auricle.hdl.hub.spectrum import BIN, POWER, SAMPLE
from auricle.hdl.monitor.language import Array, State
from auricle.hdl.monitor.program.arithmetic import over
from auricle.spec.hub import tracker as spec


class Spectra(State):
    """Each array is 0 outside its bins, as far as anything looks."""

    powers = Array(spec.BINS + spec.REACH)
    light = Array(spec.BINS + spec.SURROUNDING_BINS)
    motion = Array(2 * spec.BINS)
    """On a scale where the strongest is just under ``FULL_MOTION``, unless it is faint."""
    motion_gain = 0
    cadence = 0
    """The bin of the strongest motion."""
    moving = 0
    """The motion there."""
    pulse = Array(3 * spec.BINS)
    likelihood = Array(spec.BINS + spec.REACH)
    trust = Array(spec.MOST_DOUBT + 1)
    """For each doubt."""


def prepare_trust() -> None:
    for doubt in range(spec.MOST_DOUBT + 1):
        Spectra.trust[doubt] = over(spec.NO_DOUBT, doubt + spec.NO_DOUBT, 15) - 1


def transform(trace: int, first: int) -> None:
    """Start the engine on the trace's last window, from the bin ``first``."""
    at = Traces.row + trace - spec.WINDOW * TRACES
    while at < Traces.row:
        SAMPLE[0] = Traces.ring[at & RING - 1]
        at += TRACES
    BIN[0] = first


def take_spectra() -> None:
    for at in range(spec.BINS):
        Spectra.light[at] = 0
        Spectra.motion[at] = 0
    for trace in range(LIGHTS):
        transform(trace, spec.FIRST_BIN)
        total = spec.FAINT_LIGHT
        for at in range(spec.FIRST_BIN, spec.BINS):
            power = POWER[0]
            Spectra.powers[at] = power + power
            total += power
        gain = over(spec.FAINT_LIGHT - 1, total, 15)
        for at in range(spec.FIRST_BIN, spec.BINS):
            Spectra.light[at] = (Spectra.powers[at] * gain >> 15) + Spectra.light[at]
    for trace in range(LIGHTS, DISTORTION):
        transform(trace, spec.FIRST_BIN)
        most = -1
        for at in range(spec.FIRST_BIN, spec.BINS):
            power = POWER[0] + Spectra.motion[at]
            Spectra.motion[at] = power
            if power > most:
                most = power
                Spectra.cadence = at
    Spectra.motion_gain = over(spec.FULL_MOTION, most + spec.FAINT_MOTION, 15)
    for at in range(spec.FIRST_BIN, spec.BINS):
        Spectra.motion[at] = Spectra.motion[at] * Spectra.motion_gain >> 15
    Spectra.moving = Spectra.motion[Spectra.cadence]


def weigh_rates() -> int:
    """Fill in the likelihoods, and return the greatest."""
    vigour = Spectra.moving * Spectra.trust[limited(Traces.stillness, spec.MOST_DOUBT)] >> 15
    tilt = (spec.FULL_MOTION - vigour) * spec.TILT >> 8
    knee = ((vigour * spec.VIGOUR_BINS >> 8) + spec.KNEE_BIN) * Spectra.moving >> 8
    for at in range(spec.FIRST_BIN, spec.BINS):
        doubt = Spectra.motion[at + at] * spec.SWING_DOUBT + at * tilt
        doubt = Spectra.motion[at] * spec.CADENCE_DOUBT + doubt >> 8
        if at < knee:
            doubt = limited((knee - at) * spec.SLOW_DOUBT + doubt, spec.MOST_DOUBT)
        Spectra.pulse[at] = Spectra.light[at] * Spectra.trust[doubt] >> 15

    # A rate is credited with its harmonics, and half of that credit is taken from its double.
    gain = (spec.FULL_MOTION - Spectra.moving) * spec.HARMONIC_GAIN
    most = 0
    for at in range(spec.SLOWEST_BIN, spec.BINS):
        power = Spectra.pulse[at]
        credit = Spectra.pulse[at + at] + Spectra.pulse[at * 3]
        allowed = (power << 7) * gain >> 15
        if allowed < credit:
            credit = allowed
        debit = (Spectra.pulse[at >> 1] << 7) * gain >> 15
        if power < debit:
            debit = power
        power = (power + power - debit >> 1) + credit
        Spectra.likelihood[at] = power
        if power > most:
            most = power
    return most
