"""Which of a window's edges stand out as pulses, and their usual intervals."""

from auricle.firmware.common.arithmetic import over, rate
from auricle.firmware.common.ranks import Ranks, rank
from auricle.firmware.language import State
from auricle.firmware.pulses.edges import Edges, height, point_of
from auricle.firmware.record.words import Window
from auricle.spec.monitor import pulses as spec


class Usual(State):
    """A tall edge's height, and the intervals that are 3/8, 1/2 and 3/4 of the way up."""

    height = 0
    short = 0
    middle = 0
    long = 0


class Strict(State):
    """For a rough signal: the rate of the even intervals, and the share of the others."""

    rate = 0
    uneven = 0


def pick_pulses() -> int:
    """Make their sizes negative, and say whether there are enough.

    The tall edges are picked first, since their rhythm tells how close two pulses can be.
    """
    if Edges.levels < spec.FEWEST_PULSES:
        return 0
    Ranks.count = 0
    for at in range(Edges.count):
        if Edges.size[at]:
            rank(height(point_of(at)))
        Ranks.count = min(Ranks.count, spec.REFERENCE_RANK + 1)
    at = min(Edges.levels >> 1, spec.REFERENCE_RANK)
    if Window.sample < spec.SHORT_WINDOW:
        at = min(at, spec.SHORT_RANK)
    Usual.height = Ranks.values[at]
    if Usual.height <= 0 or not _pick(spec.TALL_16THS, 0, spec.SHADOW):
        return 0
    clash = min(Usual.short >> 1, spec.CLASH)
    shadow = min(Usual.short * 9 >> 4, spec.SHADOW)
    _pick_strictly()
    return _pick(spec.PULSE_16THS, clash, shadow)


def _pick_strictly() -> None:
    even = 0
    span = 0
    Strict.uneven = 1 << spec.UNEVEN_SHIFT
    if _pick(spec.STRICT[0], spec.STRICT[1], spec.STRICT[2]):
        for at in range(Ranks.count):
            if is_even(Ranks.values[at]):
                even += 1
                span += Ranks.values[at]
        Strict.uneven = over(Ranks.count + 1 - even, Ranks.count, spec.UNEVEN_SHIFT)
    Strict.rate = rate(even, span * spec.POINT)


def is_even(interval: int) -> bool:
    return abs(interval - Usual.middle) << 2 <= Usual.middle


def _pick(sixteenths: int, clash: int, shadow: int) -> int:
    """Of two that clash the higher wins. In a shadow, an edge of under half the other's loses."""
    last = 0
    last_point = -shadow
    last_height = 0
    for at in range(Edges.count):
        Edges.size[at] = abs(Edges.size[at])
        if Edges.size[at] << 4 <= Usual.height * sixteenths:
            continue
        point = point_of(at)
        high = height(point)
        if point - last_point < shadow:
            weight = 1 if point - last_point < clash else 2
            if high * weight <= last_height:
                continue
            if last_height * weight < high:
                Edges.size[last] = -Edges.size[last]
        Edges.size[at] = -Edges.size[at]
        last = at
        last_point = point
        last_height = high
    return _rank_intervals()


def _rank_intervals() -> int:
    Ranks.count = 0
    last = 0
    for at in range(Edges.count):
        if Edges.size[at] < 0:
            point = point_of(at)
            if last:
                rank(point - last)
            last = point
    if Ranks.count < spec.FEWEST_PULSES - 1:
        return 0
    Usual.short = Ranks.values[Ranks.count * 5 >> 3]
    Usual.middle = Ranks.values[Ranks.count >> 1]
    Usual.long = Ranks.values[Ranks.count >> 2]
    return 1
