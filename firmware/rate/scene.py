"""What the light's waveform and the gains show of each 2 s, which a spectrum does not."""

from auricle.firmware.common.arithmetic import limited, over
from auricle.firmware.common.logarithm import logarithm
from auricle.firmware.language import Array, State
from auricle.firmware.rate.clues import AT, Clues
from auricle.spec.hub import tracker as spec

_RING = 8


class Wave(State):
    """Of both lights together: the last samples, and the greatest changes in this part."""

    turn = 0
    ring = Array(_RING)
    last = 0
    slope = 0
    step = 0
    rise = 0
    bend = 0
    bends = 0


class Scene(State):
    """``roughness`` adds up through a part, and is then the ``last_roughness``.

    The rest are the last part's, or leaky sums.
    """

    roughness = 0
    last_roughness = 0
    abruptness = 0
    crest = 0
    lopsided = 0
    whole = 0
    begun = 0
    gains = 0
    calms = 0


def watch_wave(value: int) -> None:
    slope = value - Wave.last
    bend = min(abs(slope - Wave.slope), spec.MOST_BEND)
    Wave.last = value
    Wave.slope = slope
    Wave.step = max(abs(slope), Wave.step)
    Wave.bend = max(bend, Wave.bend)
    Wave.bends += bend
    Wave.turn = Wave.turn + 1 & _RING - 1
    Wave.ring[Wave.turn] = value
    Wave.rise = max(abs(value - Wave.ring[Wave.turn - spec.RISE_SAMPLES & _RING - 1]), Wave.rise)


def watch_slope(slope: int) -> None:
    """A pulse falls faster than it rises, or the other way round. A lamp or a tone does neither."""
    Scene.lopsided += slope * abs(slope) >> 4
    Scene.whole += slope * slope >> 4


def end_part(light_gain: int, axes_gain: int, has_axes: bool) -> None:
    """A jolt counts only if the part before had one too."""
    Clues.values[AT["roughness"]] = logarithm(Scene.roughness)
    Scene.last_roughness = Scene.roughness
    Scene.roughness = 0
    abruptness = min(over(min(Wave.step, Wave.rise + 1 << 1), Wave.rise + 1, 6), spec.MOST_ABRUPT)
    crest = logarithm(over(Wave.bend, Wave.bends + 1, 10))
    Clues.values[AT["abruptness"]] = min(abruptness, Scene.abruptness)
    Clues.values[AT["crest"]] = min(crest, Scene.crest)
    Scene.abruptness = abruptness
    Scene.crest = crest
    Wave.step = Wave.rise = Wave.bend = Wave.bends = 0
    Clues.values[AT["skew"]] = over(abs(Scene.lopsided), Scene.whole + 64, 7)
    Scene.lopsided -= Scene.lopsided >> 2
    Scene.whole -= Scene.whole >> 2

    gain = logarithm(light_gain)
    calm = logarithm(axes_gain >> 6)
    if not Scene.begun:
        Scene.begun = 1
        Scene.gains = gain << 2
        Scene.calms = calm << 4
    Scene.gains += gain - (Scene.gains >> 2)
    Scene.calms += calm - (Scene.calms >> 4)
    Clues.values[AT["fading"]] = limited(gain - (Scene.gains >> 2), 32)
    Clues.values[AT["calm"]] = calm
    Clues.values[AT["calm_lately"]] = Scene.calms >> 4
    Clues.values[AT["has_axes"]] = has_axes * 32
