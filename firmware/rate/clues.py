"""The networks' inputs, and those of them that describe one rate."""

from auricle.firmware.language import Array, State
from auricle.spec.hub import networks
from auricle.spec.hub import tracker as spec

AT = {name: place for place, name in enumerate(networks.CLUES)}
_THIRD = (1 << 15) // 3 + 1


class Clues(State):
    values = Array(len(AT))


class Logs(State):
    """The spectra, as logarithms. Each is 0 outside its bins, as far as anything looks."""

    light = Array(3 * spec.BINS)
    lately = Array(spec.BINS + spec.FOOT_BINS)
    weaker = Array(spec.BINS)
    both = Array(spec.BINS)
    raw = Array(spec.BINS)
    motion = Array(2 * spec.BINS)


def describe_bin(at: int) -> None:
    """A fast heart's second harmonic shows as its alias."""
    half = at + 1 >> 1
    Clues.values[AT["light"]] = Logs.light[at]
    Clues.values[AT["light_at_double"]] = Logs.light[min(at + at, spec.POINTS - at - at)]
    Clues.values[AT["light_at_triple"]] = Logs.light[at * 3]
    Clues.values[AT["light_at_half"]] = Logs.light[half]
    Clues.values[AT["light_at_third"]] = Logs.light[(at + 1) * _THIRD >> 15]
    Clues.values[AT["light_at_feet"]] = feet(Logs.light, at)
    Clues.values[AT["light_lately"]] = Logs.lately[at]
    Clues.values[AT["weaker_light"]] = Logs.weaker[at]
    Clues.values[AT["both_lights"]] = Logs.both[at]
    Clues.values[AT["raw_light"]] = Logs.raw[at]
    Clues.values[AT["motion"]] = Logs.motion[at]
    Clues.values[AT["motion_at_double"]] = Logs.motion[at + at]
    Clues.values[AT["motion_at_half"]] = Logs.motion[half]
    Clues.values[AT["motion_at_two_thirds"]] = Logs.motion[(at + at + 1) * _THIRD >> 15]
    Clues.values[AT["motion_at_feet"]] = feet(Logs.motion, at)
    Clues.values[AT["bin"]] = at


def feet(spectrum: Array, at: int) -> int:
    return max(spectrum[at - spec.FOOT_BINS], spectrum[at + spec.FOOT_BINS])
