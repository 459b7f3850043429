"""The three axes, and whether they keep still."""

from auricle.firmware import ports
from auricle.firmware.common.arithmetic import signed_word
from auricle.firmware.language import Array, State
from auricle.firmware.own import each_motion
from auricle.firmware.record.words import Window
from auricle.firmware.stillness.bcg import Stillness
from auricle.spec import hub
from auricle.spec.hub import gains as spec


class Axes(State):
    """``strays`` is this window's sum of the furthest that an axis lay from its baseline."""

    begun = 0
    value = Array(len(hub.AXES))
    baseline = Array(len(hub.AXES))
    strays = 0


def take_axes() -> None:
    furthest = 0
    for at in range(len(hub.AXES)):
        value = signed_word(ports.SAMPLES.read())
        Axes.value[at] = value
        if not Axes.begun:
            Axes.baseline[at] = value << spec.AXIS_SHIFT
        stray = value - (Axes.baseline[at] >> spec.AXIS_SHIFT)
        Axes.baseline[at] += stray
        furthest = max(abs(stray), furthest)
    Axes.begun = 1
    each_motion(Axes.value[0], Axes.value[1], Axes.value[2])
    Axes.strays += min(furthest, spec.MOST_STRAY)


def judge_axes() -> None:
    """As a window ends. A wrist at rest makes gestures, so it is judged by its mean."""
    limit = ports.AXES_LIMIT.read()
    if Axes.strays * hub.MOTION_TICKS > limit * Window.sample:
        Stillness.restless = Window.sample
    Axes.strays = 0
