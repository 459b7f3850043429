"""The spectra of the light and of the motion, and from them how likely each rate is."""

from auricle.firmware import ports
from auricle.firmware.common.arithmetic import over
from auricle.firmware.language import Array, State
from auricle.firmware.rate.motion import DISTORTION, LIGHTS, RING, TRACES, Traces
from auricle.firmware.rate.trust import trusted
from auricle.spec.hub import tracker as spec

_TWO_THIRDS = (2 << 15) // 3
"""Just under it, so that ``at + 1`` times this is the bin nearest two thirds of ``at``."""


class Spectra(State):
    """Each array is 0 outside its bins, as far as anything looks."""

    powers = Array(spec.BINS)
    light = Array(spec.BINS + spec.SURROUNDING_BINS)
    motion = Array(2 * spec.BINS)
    """On a scale where the strongest is just under ``FULL_MOTION``, unless it is faint."""
    cadence = 0
    """The bin of the strongest motion."""
    pulse = Array(3 * spec.BINS)
    """The light, less where it is doubted."""
    allowed = Array(spec.BINS)
    """The most credit that each bin may have for its harmonics."""
    likelihood = Array(spec.BINS + spec.REACH)


def take_spectra() -> None:
    for at in range(spec.BINS):
        Spectra.light[at] = 0
        Spectra.motion[at] = 0
    for trace in range(DISTORTION + 1):
        for place in range(Traces.row + trace - spec.WINDOW * TRACES, Traces.row, TRACES):
            ports.TRACE.write(Traces.ring[place % RING])
        ports.BIN.write(spec.FIRST_BIN)
        if trace < LIGHTS:
            _add_light()
            continue
        most = -1
        for at in range(spec.FIRST_BIN, spec.BINS):
            power = ports.POWER.read() + Spectra.motion[at]
            Spectra.motion[at] = power
            if power > most:
                most = power
                Spectra.cadence = at
    gain = over(spec.FULL_MOTION, most + spec.FAINT_MOTION, 15)
    for at in range(spec.FIRST_BIN, spec.BINS):
        Spectra.motion[at] = Spectra.motion[at] * gain >> 15


def _add_light() -> None:
    """As shares of its total, so that the channel with the sharper lines counts for more."""
    total = spec.FAINT_LIGHT
    for at in range(spec.FIRST_BIN, spec.BINS):
        power = ports.POWER.read()
        Spectra.powers[at] = power << spec.LIGHT_SHIFT
        total += power
    gain = over(spec.FULL_LIGHT, total, 15 + spec.LIGHT_SHIFT)
    for at in range(spec.FIRST_BIN, spec.BINS):
        Spectra.light[at] += Spectra.powers[at] * gain >> 15


def weigh_rates() -> int:
    """Fill in the likelihoods, and return the greatest."""
    knee = trusted(spec.KNEE_BIN, Traces.stillness >> spec.STILLNESS_SHIFT)
    for at in range(spec.FIRST_BIN, spec.BINS):
        doubt = min(Spectra.motion[at], spec.MOST_MOTION) * spec.MOTION_DOUBT
        if at < knee:
            doubt += (knee - at) * spec.SLOW_DOUBT
        doubt += Spectra.motion[at + at] * spec.SWING_DOUBT
        doubt += Spectra.motion[(at + 1) * _TWO_THIRDS >> 15] * spec.THIRD_SWING_DOUBT
        Spectra.pulse[at] = trusted(Spectra.light[at], at * spec.TILT + doubt >> 8)

    most = 0
    for at in range(spec.SLOWEST_BIN, spec.BINS):
        power = Spectra.pulse[at]
        feet = Spectra.pulse[at - spec.FOOT_BINS] + Spectra.pulse[at + spec.FOOT_BINS]
        allowed = ((feet * -spec.FOOT >> 15) + power) * spec.HARMONIC_GAIN
        if allowed < 0 or Spectra.motion[at + at] >= spec.SWINGING:
            allowed = 0
        Spectra.allowed[at] = allowed
        credit = min(Spectra.pulse[at + at] + Spectra.pulse[at * 3], allowed)
        debit = min(Spectra.allowed[at + 1 >> 1], power)
        power = (debit * -spec.DEBIT >> 15) + power + credit
        Spectra.likelihood[at] = power
        if power > most:
            most = power
    return most
