"""From the light at each tick to the frames in which the monitor looks for pulses."""

from auricle.firmware import ports
from auricle.firmware.inputs.gains import LIGHT, SECOND_LIGHT, Gains, levelled, watch
from auricle.firmware.language import Array, State
from auricle.firmware.ports import HUB_SENSOR
from auricle.firmware.pulses.edges import Edges, Light, take_light
from auricle.firmware.rhythm.pauses import hear_frame
from auricle.spec import hub, monitor
from auricle.spec.hub import gains

_MIDDLE = 1 << 15
_RINGS = 4


class Lights(State):
    """``late`` is how far this tick is past the next frame. The sums are for the tracker."""

    late = gains.LIGHT_LEAD - monitor.FIRST_ENTRY
    sign = 1
    first = 0
    second = 0
    first_sum = 0
    second_sum = 0


class Wander(State):
    """Each colour has a ring of its frames and one of their means. They lie word by word."""

    filling = gains.WANDER_FRAMES
    at = 0
    rings = Array(_RINGS * gains.WANDER_FRAMES)
    sums = Array(_RINGS)


def prepare_lights() -> None:
    """A gain has been applied to the frames, so they say nothing of the light's level."""
    Light.counted = 0
    if ports.HUB_SENSORS.read() & HUB_SENSOR["light_rises"]:
        Lights.sign = -1


def take_lights() -> None:
    first_before = Lights.first
    second_before = Lights.second
    first = ports.SAMPLES.read()
    Lights.first_sum += first
    watch(LIGHT, first)
    Lights.first = levelled(LIGHT, first) >> gains.LIGHT.fraction
    second = 0
    if ports.HUB_SENSORS.read() & HUB_SENSOR["second_light"]:
        second = ports.SAMPLES.read()
        Lights.second_sum += second
        watch(SECOND_LIGHT, second)
        Lights.second = levelled(SECOND_LIGHT, second) >> gains.LIGHT.fraction

    if Lights.late >= 0:
        # The frame lies on the straight line between this tick and the last.
        back = Lights.late * hub.FRAME_FRACTION
        Light.ir_offset = first << hub.LEVEL_SHIFT
        Light.red_offset = second << hub.LEVEL_SHIFT
        red = ((second_before - Lights.second) * back >> 15) + Lights.second
        if Gains.is_first_light_dead:
            _take_frame(0, red)
        else:
            _take_frame(red, ((first_before - Lights.first) * back >> 15) + Lights.first)
        Lights.late -= monitor.FRAME
    Lights.late += monitor.SAMPLE


def _take_frame(red: int, ir: int) -> None:
    red = _without_wander(red)
    ir = _without_wander(ir)
    if Wander.filling:
        Wander.filling -= 1
        return
    edges = Edges.count
    take_light(red, ir)
    hear_frame(edges)


def _without_wander(frame: int) -> int:
    """The frame that leaves its ring, less the mean of the means around it."""
    oldest = Wander.rings[Wander.at]
    frame = _mean(frame)
    frame = _mean(frame)
    return (oldest - frame) * Lights.sign + _MIDDLE


def _mean(value: int) -> int:
    """Of the next ring, once it has taken the value."""
    at = Wander.at
    ring = at & _RINGS - 1
    total = Wander.sums[ring] + value - Wander.rings[at]
    Wander.sums[ring] = total
    Wander.rings[at] = value
    Wander.at = at + 1 & _RINGS * gains.WANDER_FRAMES - 1
    return total >> gains.WANDER_SHIFT
