"""From the light at each tick to the frames in which the monitor looks for pulses."""

from auricle.hdl.hub.program import ports
from auricle.hdl.hub.program.gains import LIGHT, SECOND_LIGHT, levelled, watch
from auricle.hdl.hub.program.ports import SENSOR
from auricle.hdl.monitor.language import Array, State
from auricle.hdl.monitor.program import ports as monitor_ports
from auricle.hdl.monitor.program.edges import Light, take_light
from auricle.spec import hub, monitor
from auricle.spec.hub import gains

_MIDDLE = 1 << 15


class Lights(State):
    """``late`` is how far this tick is past the next frame. The sums are for the tracker."""

    late = gains.LIGHT_LEAD - monitor.FIRST_ENTRY
    sign = 1
    first = 0
    second = 0
    first_sum = 0
    second_sum = 0


class Wander(State):
    """Rings of the latest frames, and their sums."""

    filling = gains.WANDER_FRAMES // 2
    at = 0
    red = Array(gains.WANDER_FRAMES)
    ir = Array(gains.WANDER_FRAMES)
    red_sum = 0
    ir_sum = 0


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
        _take_frame(
            ((second_before - Lights.second) * back >> 15) + Lights.second,
            ((first_before - Lights.first) * back >> 15) + Lights.first,
        )
        Lights.late -= monitor.FRAME
    Lights.late += monitor.SAMPLE


def _take_frame(red: int, ir: int) -> None:
    """The frame in the middle of the rings goes on, less their mean."""
    at = Wander.at
    Wander.red_sum += red - Wander.red[at]
    Wander.red[at] = red
    Wander.ir_sum += ir - Wander.ir[at]
    Wander.ir[at] = ir
    Wander.at = at + 1 & gains.WANDER_FRAMES - 1
    if Wander.filling:
        Wander.filling -= 1
        return
    at = at + gains.WANDER_FRAMES // 2 & gains.WANDER_FRAMES - 1
    take_light(
        (Wander.red[at] - (Wander.red_sum >> gains.WANDER_SHIFT)) * Lights.sign + _MIDDLE,
        (Wander.ir[at] - (Wander.ir_sum >> gains.WANDER_SHIFT)) * Lights.sign + _MIDDLE,
    )
