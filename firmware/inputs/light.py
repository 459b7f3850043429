"""From the light at each tick to the frames in which the monitor looks for pulses."""

from auricle.firmware import ports
from auricle.firmware.inputs.gains import LIGHT, SECOND_LIGHT, Gains, levelled
from auricle.firmware.language import Array, State
from auricle.firmware.ports import HUB_SENSOR
from auricle.firmware.pulses.edges import Edges, Light, take_light
from auricle.firmware.rhythm.pauses import hear_frame
from auricle.spec import hub, monitor
from auricle.spec.hub import gains

_MIDDLE = 1 << 15
_RED, _IR, _COLOURS = range(3)


class Lights(State):
    """``late`` is how far this tick is past the next frame. The sums are for the tracker."""

    late = gains.LIGHT_LEAD - monitor.FIRST_ENTRY
    sign = 1
    first = 0
    second = 0
    first_sum = 0
    second_sum = 0


class Wander(State):
    """A ring of the frames and one of their means, with their sums. The colours take turns."""

    filling = gains.WANDER_FRAMES
    at = 0
    frames = Array(_COLOURS * gains.WANDER_FRAMES)
    means = Array(_COLOURS * gains.WANDER_FRAMES)
    of_frames = Array(_COLOURS)
    of_means = Array(_COLOURS)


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
    Lights.first = levelled(LIGHT, first) >> gains.LIGHT.fraction
    second = 0
    if ports.HUB_SENSORS.read() & HUB_SENSOR["second_light"]:
        second = ports.SAMPLES.read()
        Lights.second_sum += second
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
    has_red = ports.HUB_SENSORS.read() & HUB_SENSOR["second_light"]
    red = _without_wander(_RED, red) if has_red else _MIDDLE
    ir = _without_wander(_IR, ir)
    Wander.at = Wander.at + _COLOURS & _COLOURS * gains.WANDER_FRAMES - 1
    if Wander.filling:
        Wander.filling -= 1
        return
    edges = Edges.count
    take_light(red, ir)
    hear_frame(edges)


def _without_wander(colour: int, frame: int) -> int:
    """The frame that leaves its ring, less the mean of the means around it."""
    at = Wander.at + colour
    oldest = Wander.frames[at]
    oldest_mean = Wander.means[at]
    Wander.frames[at] = frame
    Wander.of_frames[colour] += frame - oldest
    mean = Wander.of_frames[colour] >> gains.WANDER_SHIFT
    Wander.of_means[colour] += mean - oldest_mean
    wander = Wander.of_means[colour] >> gains.WANDER_SHIFT
    Wander.means[at] = mean
    return (oldest - wander) * Lights.sign + _MIDDLE
