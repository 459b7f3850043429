"""How sharp the pulses are, and how much each beat differs from the one before."""

from auricle.firmware.common.arithmetic import over
from auricle.firmware.language import State
from auricle.firmware.pulses.edges import Trace, steepest_of
from auricle.spec.monitor import pulses as spec

_MOST = 2 << spec.UNIT_SHIFT


class Shapes(State):
    """Sums over the window's beats. Then the beat that has begun, and the whole one before it."""

    points = 0
    area = 0
    compared = 0
    difference = 0
    start = 0
    gain = 0
    last_start = 0
    last_gain = 0


def forget_shapes() -> None:
    Shapes.points = 0
    Shapes.area = 0
    Shapes.compared = 0
    Shapes.difference = 0


def end_beat(length: int) -> None:
    back = Shapes.start - Shapes.last_start
    shared = Shapes.start + back
    for at in range(Shapes.start, Shapes.start + length):
        fall = (Trace.fall[at] << spec.GAIN_SHIFT) * Shapes.gain >> 15
        area = min(abs(fall), _MOST)
        Shapes.area += area
        if at < shared:
            fall = ((Trace.fall[at - back] << spec.GAIN_SHIFT) * Shapes.last_gain >> 15) - fall
            Shapes.difference += min(abs(fall), _MOST)
            Shapes.compared += area
    Shapes.points += length


def begin_beat(edge: int, point: int, follows: int) -> None:
    """``follows`` is whether a whole beat has just ended, with which this can be compared."""
    Shapes.last_start = Shapes.start
    Shapes.last_gain = Shapes.gain
    Shapes.start = point - spec.LEAD
    if not follows:
        Shapes.last_start = Shapes.start
    steepest = max(steepest_of(edge), spec.LEAST_STEEP)
    Shapes.gain = over(1 << 15 + spec.UNIT_SHIFT - spec.GAIN_SHIFT, steepest, 0)
