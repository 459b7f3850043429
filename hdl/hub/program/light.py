"""From the light at each tick to the frames in which the monitor looks for pulses."""

from auricle.hdl.hub.program import ports
from auricle.hdl.hub.program.gains import LIGHT, SECOND_LIGHT, levelled, watch
from auricle.hdl.hub.program.ports import SENSOR
from auricle.hdl.monitor.language import State
from auricle.hdl.monitor.program import ports as monitor_ports
from auricle.hdl.monitor.program.edges import Light, take_light
from auricle.spec import hub, monitor
from auricle.spec.hub import gains

_MIDDLE = 1 << 15


class Lights(State):
    """``late`` is how far this tick is past the next frame. The sums are for the tracker."""

    late = -monitor.FIRST_ENTRY
    sign = 1
    first = 0
    second = 0
    first_sum = 0
    second_sum = 0


def prepare_lights() -> None:
    """A gain has been applied to the frames, so they say nothing of the light's level."""
    Light.counted = 0
    if monitor_ports.SENSORS[0] & SENSOR["light_rises"]:
        Lights.sign = -1


def take_lights() -> None:
    first_before = Lights.first
    second_before = Lights.second
    first = ports.WORDS[0]
    Lights.first_sum += first
    watch(LIGHT, first)
    Lights.first = levelled(LIGHT, first) >> gains.LIGHT.fraction
    second = 0
    if monitor_ports.SENSORS[0] & SENSOR["second_light"]:
        second = ports.WORDS[0]
        Lights.second_sum += second
        Lights.second = levelled(SECOND_LIGHT, second) >> gains.LIGHT.fraction

    if Lights.late >= 0:
        # The frame lies on the straight line between this tick and the last.
        back = Lights.late * hub.FRAME_FRACTION
        Light.ir_offset = first << hub.LEVEL_SHIFT
        Light.red_offset = second << hub.LEVEL_SHIFT
        take_light(
            (((second_before - Lights.second) * back >> 15) + Lights.second) * Lights.sign
            + _MIDDLE,
            (((first_before - Lights.first) * back >> 15) + Lights.first) * Lights.sign + _MIDDLE,
        )
        Lights.late -= monitor.FRAME
    Lights.late += monitor.SAMPLE
