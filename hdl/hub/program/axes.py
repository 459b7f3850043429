"""The three axes, and whether they keep still."""

from auricle.hdl.hub.program import ports
from auricle.hdl.monitor.language import Array, State
from auricle.hdl.monitor.program import ports as monitor_ports
from auricle.hdl.monitor.program.arithmetic import signed_word, size
from auricle.hdl.monitor.program.record import Window
from auricle.hdl.monitor.program.stillness import Stillness
from auricle.spec import hub, monitor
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
        value = signed_word(ports.WORDS[0])
        Axes.value[at] = value
        if not Axes.begun:
            Axes.baseline[at] = value << spec.AXIS_SHIFT
        stray = value - (Axes.baseline[at] >> spec.AXIS_SHIFT)
        Axes.baseline[at] += stray
        stray = size(stray)
        if stray > furthest:
            furthest = stray
    Axes.begun = 1
    if furthest > spec.MOST_STRAY:
        furthest = spec.MOST_STRAY
    Axes.strays += furthest


def judge_axes() -> None:
    """As a window ends. A wrist at rest makes gestures, so it is judged by its mean."""
    limit = monitor_ports.SENSORS[0] >> ports.LIMIT_FROM
    if Axes.strays * hub.MOTION_TICKS > limit * Window.sample:
        Stillness.restless += monitor.RESTLESS_SAMPLES + 1
    Axes.strays = 0
