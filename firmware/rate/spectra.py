"""The spectra of the light and of the motion."""

from auricle.firmware import ports
from auricle.firmware.common.arithmetic import over
from auricle.firmware.common.logarithm import logarithm
from auricle.firmware.language import Array, State
from auricle.firmware.rate.clues import AT, Clues, Logs
from auricle.firmware.rate.motion import BOTH, DISTORTION, LIGHTS, RAW, RING, TRACES, Traces
from auricle.spec.hub import tracker as spec


class Spectra(State):
    """``cadence`` is the position of the strongest motion, or 0 if that is faint."""

    first = Array(spec.LIGHT_BINS)
    second = Array(spec.LIGHT_BINS)
    lately = Array(spec.BINS)
    motion = Array(spec.BINS + spec.REACH)
    cadence = 0


class Centre(State):
    mass = 0


def centre(values: Array, peak: int) -> int:
    """The position of their centre of mass about the bin ``peak``. It leaves ``Centre.mass``."""
    Centre.mass = 0
    moment = 0  # In fours, so that it fits a word.
    for at in range(peak - spec.REACH, peak + spec.REACH + 1):
        Centre.mass += values[at]
        moment += Centre.mass >> 2
    return (peak + spec.REACH + 1 << spec.POSITION_SHIFT) - over(
        moment, Centre.mass >> 2, spec.POSITION_SHIFT
    )


def take_spectra() -> None:
    _take_lights()
    _take_shares(BOTH, Logs.both, spec.BINS)
    _take_shares(RAW, Logs.raw, spec.BINS)
    for at in range(spec.FIRST_BIN, spec.BINS):
        Logs.both[at] = logarithm(Logs.both[at])
        Logs.raw[at] = logarithm(Logs.raw[at])
    _take_motion()


def _transform(trace: int) -> int:
    """Say whether it has any power. That of an absent sensor is not worth waiting for."""
    has_power = 0
    for place in range(Traces.row + trace - spec.WINDOW * TRACES, Traces.row, TRACES):
        sample = Traces.ring[place % RING]
        ports.TRACE.write(sample)
        if sample:
            has_power = 1
    ports.BIN.write(spec.FIRST_BIN)
    return has_power


def _take_shares(trace: int, shares: Array, bins: int) -> int:
    """Of its total, so that a channel with sharper lines counts for more. Returns their sum."""
    if not _transform(trace):
        for at in range(spec.FIRST_BIN, bins):
            shares[at] = 0
        return 0
    total = spec.FAINT_LIGHT
    for at in range(spec.FIRST_BIN, bins):
        power = ports.POWER.read()
        shares[at] = power
        total += power
    gain = over(spec.FULL_LIGHT, total, 15)
    total = 0
    for at in range(spec.FIRST_BIN, bins):
        power = shares[at] * gain >> 15
        shares[at] = power
        total += power
    return total


def _take_lights() -> None:
    """One that has far less than the other is dead, and the other stands in for it."""
    ours = _take_shares(0, Spectra.first, spec.LIGHT_BINS)
    theirs = _take_shares(1, Spectra.second, spec.LIGHT_BINS)
    is_first_dead = ours << 1 < theirs
    is_second_dead = theirs << 1 < ours
    strongest = 0
    for at in range(spec.FIRST_BIN, spec.LIGHT_BINS):
        first = Spectra.second[at] if is_first_dead else Spectra.first[at]
        second = first if is_second_dead else Spectra.second[at]
        Logs.light[at] = logarithm(first + second)
        if at < spec.BINS:
            Logs.weaker[at] = logarithm(min(first, second))
            Logs.lately[at] = logarithm(Spectra.lately[at])
            Spectra.lately[at] += first + second - Spectra.lately[at] >> 2
            if at >= spec.SLOWEST_BIN:
                strongest = max(Logs.light[at], strongest)
    Clues.values[AT["is_pair"]] = 0 if is_first_dead or is_second_dead else 32
    Clues.values[AT["strongest_light"]] = strongest


def _take_motion() -> None:
    for at in range(spec.BINS):
        Spectra.motion[at] = 0
    for trace in range(LIGHTS, DISTORTION + 1):
        if _transform(trace):
            for at in range(spec.FIRST_BIN, spec.BINS):
                Spectra.motion[at] += ports.POWER.read()
    peak = spec.FIRST_BIN
    for at in range(spec.FIRST_BIN, spec.BINS):
        if Spectra.motion[at] > Spectra.motion[peak]:
            peak = at
    gain = over(spec.FULL_MOTION, Spectra.motion[peak] + spec.FAINT_MOTION, 13)
    total = 0
    for at in range(spec.FIRST_BIN, spec.BINS):
        power = (Spectra.motion[at] << 2) * gain >> 15
        Spectra.motion[at] = power
        Logs.motion[at] = logarithm(power)
        total += power
    Clues.values[AT["all_motion"]] = logarithm(total)
    Spectra.cadence = centre(Spectra.motion, peak) if Logs.motion[peak] > spec.MOVING else 0
