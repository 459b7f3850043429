"""The walk from pulse to pulse, which fills holes with weak ones and tallies the intervals."""

from auricle.firmware.language import Array, State
from auricle.firmware.pulses.edges import Edges, height, point_of, time_of
from auricle.firmware.pulses.picking import Usual, is_even
from auricle.firmware.pulses.shapes import begin_beat, end_beat, forget_shapes
from auricle.spec import monitor
from auricle.spec.monitor import pulses as spec


class Pulses(State):
    """They move to the front of the edges' arrays, and their times replace the places."""

    count = 0
    time: Array = Edges.place


class Rhythm(State):
    """Counts of the intervals that have no break in them, and a span in steps.

    ``whole`` ones are no holes, and ``even`` ones are within a quarter of the median. A ``doubt``
    is a beat that may be missing or false. The rest hint that a pulse was taken for a mere wave,
    or a wave for a pulse.
    """

    intervals = 0
    whole = 0
    whole_span = 0
    even = 0
    doubts = 0
    rivals = 0
    halfway = 0
    near_halfway = 0
    late = 0
    early = 0


class Last(State):
    """The latest pulse, the interval that it ended, and whether it was much lower than its last."""

    edge = 0
    point = 0
    height = 0
    interval = 0
    small = 0


def walk_pulses() -> None:
    Rhythm.intervals = 0
    Rhythm.whole = 0
    Rhythm.whole_span = 0
    Rhythm.even = 0
    Rhythm.doubts = 0
    Rhythm.rivals = 0
    Rhythm.halfway = 0
    Rhythm.near_halfway = 0
    Rhythm.late = 0
    Rhythm.early = 0
    forget_shapes()
    for at in range(Edges.count):
        while Edges.size[at] < 0 and Pulses.count < monitor.MOST_PULSES:
            _step_towards(at)


def _step_towards(edge: int) -> None:
    """Take that edge, or a weak one in the hole before it."""
    if not Pulses.count:
        _take(edge, 0)
        return
    interval = point_of(edge) - Last.point
    is_hole = interval << 1 > Usual.long * 3 and interval + Last.interval << 1 > Usual.long * 5
    best = 0
    greatest = 0
    for at in range(Last.edge + 1, edge):
        if not Edges.size[at]:
            _take(edge, 0)
            return
        twice = point_of(at) - Last.point << 1
        if Edges.size[at] > greatest and (
            not is_hole
            or (
                twice > Usual.short
                and twice < (interval << 1) - Usual.short
                and twice < Usual.long * 3
            )
        ):
            best = at
            greatest = Edges.size[at]

    if is_hole and greatest << 4 > Usual.height * spec.FAINT_16THS:
        if greatest << 4 < Usual.height * spec.WEAK_16THS:
            Rhythm.doubts += 1
        edge = best
        interval = point_of(best) - Last.point
        is_hole = False
    elif is_hole:
        Rhythm.doubts += 1
        if interval << 1 > Usual.long * 5:
            Rhythm.doubts += 1
    else:
        # A pause is to be expected after an early beat, but that beat's pulse would be small.
        if interval << 1 > Usual.short * 3 and (
            not Last.small or interval + Last.interval << 2 > Usual.long * 9
        ):
            Rhythm.doubts += 1
        if best:
            _note_wave(best, interval)

    span = time_of(edge) - Pulses.time[Pulses.count - 1]
    Rhythm.intervals += 1
    if not is_hole:
        Rhythm.whole += 1
        Rhythm.whole_span += span
    Rhythm.even += is_even(interval)
    end_beat(interval)
    _take(edge, interval)


def _note_wave(edge: int, interval: int) -> None:
    """It is the greatest between two pulses."""
    point = point_of(edge)
    high = height(point)
    after = point - Last.point
    if high << 1 > Usual.height:
        Rhythm.rivals += 1
    high += Edges.size[edge]
    if high << 4 > Usual.height * spec.HINT_16THS:
        aside = abs((after << 1) - interval)
        if aside * spec.HALFWAY < interval:
            Rhythm.halfway += 1
        if aside * spec.NEAR_HALFWAY < interval:
            Rhythm.near_halfway += 1
        after = min(after, spec.EARLY)
        if high * (after - spec.LATE) << 1 > Usual.height * (spec.LATE_16THS >> 3):
            Rhythm.late += 1


def _take(edge: int, interval: int) -> None:
    """``interval`` is 0 at the start and after a break."""
    Last.edge = edge
    Last.point = point_of(edge)
    high = height(Last.point)
    Last.small = 0
    Last.interval = Usual.long
    if interval:
        Last.interval = interval
        if high << 2 <= Last.height * 3:
            Last.small = 1
            if interval < spec.EARLY:
                Rhythm.early += 1
    Last.height = high
    begin_beat(edge, Last.point, interval)
    at = Pulses.count
    Pulses.count += 1
    Pulses.time[at] = time_of(edge)
    Edges.size[edge] = 0
    Edges.red_ac[at] = Edges.red_ac[edge]
    Edges.ir_ac[at] = Edges.ir_ac[edge]
    Edges.after_j[at] = Edges.after_j[edge]
