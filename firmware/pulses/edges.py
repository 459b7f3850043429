"""From red and infrared light to the edges that may be pulses."""

from auricle.firmware.bcg.samples import since_j
from auricle.firmware.common.arithmetic import over
from auricle.firmware.language import Array, State, wrapping
from auricle.firmware.record.words import Window
from auricle.spec import monitor
from auricle.spec.monitor import pulses as spec

_RING = spec.BEFORE + 1 + spec.AFTER
_KEPT = spec.REACH + spec.SPREAD + spec.AFTER
_PLACE_SHIFT = 8
_FINE = (1 << _PLACE_SHIFT) - 1


class Light(State):
    """The rings hold the latest points. A sample and-ed with ``counted``, plus its offset, is the
    whole light.
    """

    frames = 0
    steady = 0
    red_sum = 0
    ir_sum = 0
    counted = -1
    red_offset = 0
    ir_offset = 0
    red = Array(_RING)
    ir = Array(_RING)


class Trace(State):
    """The window's falls, after a few of the last window's. ``start`` is when the first was."""

    count = _KEPT
    start = spec.FIRST_POINT - (_KEPT + 1) * spec.POINT
    drift = 0
    fall = Array(_KEPT + spec.MOST_POINTS)


class Edges(State):
    """A place holds a point, and where near it the fall is steepest. Size 0 marks a break."""

    count = 0
    place = Array(spec.MOST_EDGES)
    size = Array(spec.MOST_EDGES)
    red_ac = Array(spec.MOST_EDGES)
    ir_ac = Array(spec.MOST_EDGES)
    after_j = Array(spec.MOST_EDGES)
    levels = 0
    red_dc = 0
    ir_dc = 0


def take_light(red: int, ir: int) -> None:
    """One frame's samples, as unsigned 16-bit numbers."""
    Light.red_sum += red
    Light.ir_sum += ir
    if Light.steady < spec.EDGE_FRAMES:
        Light.steady += 1
    Light.frames = Light.frames + 1 & _RING * spec.POINT_FRAMES - 1
    if not Light.frames & spec.POINT_FRAMES - 1:
        _take_point(Light.frames >> spec.POINT_SHIFT)


def break_light() -> None:
    """The next frame's samples are spoilt."""
    if Light.steady == spec.EDGE_FRAMES and Edges.count < spec.MOST_EDGES:
        Edges.size[Edges.count] = 0
        Edges.count += 1
    Light.steady = -1


def forget_edges() -> None:
    passed = Trace.count - _KEPT
    for at in range(_KEPT):
        Trace.fall[at] = Trace.fall[at + passed]
    Trace.count = _KEPT
    # With no light it falls for ever, and is never used.
    Trace.start = wrapping(Trace.start + (passed * spec.POINT - Window.time))
    Edges.count = 0
    Edges.levels = 0
    Edges.red_dc = 0
    Edges.ir_dc = 0


def point_of(edge: int) -> int:
    return Edges.place[edge] >> _PLACE_SHIFT


def time_of(edge: int) -> int:
    """When its fall was steepest."""
    fine = (point_of(edge) - spec.SPREAD << spec.FINE_SHIFT) + (Edges.place[edge] & _FINE)
    fine = fine * monitor.FRAME >> spec.FINE_SHIFT - spec.POINT_SHIFT
    return fine + Trace.start - spec.POINT // 2


def steepest_of(edge: int) -> int:
    return Trace.fall[
        point_of(edge) - spec.SPREAD + ((Edges.place[edge] & _FINE) >> spec.FINE_SHIFT)
    ]


def height(point: int) -> int:
    return Trace.fall[point - spec.SPREAD] + Trace.fall[point + spec.SPREAD] + Trace.fall[point]


def _take_point(turn: int) -> None:
    Light.red[turn] = Light.red_sum >> spec.POINT_SHIFT
    Light.ir[turn] = Light.ir_sum >> spec.POINT_SHIFT
    Light.red_sum = 0
    Light.ir_sum = 0
    fall = 0
    if Light.steady >= spec.FALL_FRAMES:
        fall = Light.ir[turn - 2 & _RING - 1] - Light.ir[turn] - (Trace.drift >> spec.DRIFT_SHIFT)
    Trace.drift += fall
    Trace.fall[Trace.count] = fall
    Trace.count += 1
    if Light.steady < spec.EDGE_FRAMES or Edges.count == spec.MOST_EDGES:
        return

    point = Trace.count - spec.AFTER
    size = height(point)
    for away in range(1, spec.REACH + 1):
        if height(point + away) > size or height(point - away) >= size:
            return
    size += max(-height(point + spec.SETTLE), 0)
    if size > 0:
        Edges.size[Edges.count] = size
        _place_edge(point)
        _measure_swing(turn - spec.AFTER)
        Edges.count += 1


def _place_edge(point: int) -> None:
    """At the top of a parabola through the steepest fall and its neighbours."""
    steepest = point - spec.SPREAD
    for at in range(point - spec.SPREAD, point + spec.SPREAD + 1):
        if Trace.fall[at] > Trace.fall[steepest]:
            steepest = at
    rise = max(Trace.fall[steepest] - Trace.fall[steepest - 1], 0)
    drop = max(Trace.fall[steepest] - Trace.fall[steepest + 1], 0)
    fine = over(rise, rise + drop + 1, spec.FINE_SHIFT)
    fine += steepest - point + spec.SPREAD << spec.FINE_SHIFT
    Edges.place[Edges.count] = (point << _PLACE_SHIFT) + fine
    Edges.after_j[Edges.count] = since_j(time_of(Edges.count))


def _measure_swing(turn: int) -> None:
    top = turn & _RING - 1
    bottom = top
    Edges.red_dc += max((Light.red[top] & Light.counted) + Light.red_offset, 0) >> spec.DC_SHIFT
    Edges.ir_dc += max((Light.ir[top] & Light.counted) + Light.ir_offset, 0) >> spec.DC_SHIFT
    for away in range(1, spec.AFTER + 1):
        at = turn - away & _RING - 1
        if away <= spec.BEFORE and Light.ir[at] > Light.ir[top]:
            top = at
        at = turn + away & _RING - 1
        if Light.ir[at] < Light.ir[bottom]:
            bottom = at
    Edges.red_ac[Edges.count] = max(Light.red[top] - Light.red[bottom], 0)
    Edges.ir_ac[Edges.count] = Light.ir[top] - Light.ir[bottom]
    Edges.levels += 1
