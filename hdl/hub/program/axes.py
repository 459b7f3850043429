"""The three axes, and whether they keep still."""

from auricle.hdl.hub.program import ports
from auricle.hdl.monitor.language import Array, State
from auricle.hdl.monitor.program import ports as monitor_ports
from auricle.hdl.monitor.program.arithmetic import signed_word, size
from auricle.hdl.monitor.program.stillness import Stillness
from auricle.spec import hub
from auricle.spec.hub import gains as spec


class Axes(State):
    begun = 0
    value = Array(len(hub.AXES))
    baseline = Array(len(hub.AXES))


def take_axes() -> None:
    restless = 0
    for at in range(len(hub.AXES)):
        value = signed_word(ports.WORDS[0])
        Axes.value[at] = value
        if not Axes.begun:
            Axes.baseline[at] = value << spec.AXIS_SHIFT
        stray = value - (Axes.baseline[at] >> spec.AXIS_SHIFT)
        Axes.baseline[at] += stray
        if size(stray) > monitor_ports.SENSORS[0] >> ports.LIMIT_FROM:
            restless = hub.MOTION_TICKS
    Axes.begun = 1
    Stillness.restless += restless
