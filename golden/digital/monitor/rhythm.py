"""Which of a window's edges the monitor takes for pulses, and what lies between them."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from auricle.spec import monitor
from auricle.spec.monitor import pulses as spec


class Edge(NamedTuple):
    """A row of :func:`auricle.golden.digital.monitor.edges.edges`, and its place in the window."""

    row: int
    point: int
    height: int
    size: int
    steepest: int
    time: int


class Usual(NamedTuple):
    """A tall edge's height, and the intervals that are 3/8, 1/2 and 3/4 of the way up."""

    height: int
    short: int
    middle: int
    long: int


class Beat(NamedTuple):
    """From a pulse to the next, with no break. ``wave`` is the greatest edge between them."""

    first: Edge
    last: Edge
    is_hole: bool
    doubts: int
    wave: Edge | None

    @property
    def points(self) -> int:
        return self.last.point - self.first.point

    @property
    def steps(self) -> int:
        return self.last.time - self.first.time

    @property
    def ends_small(self) -> bool:
        return 4 * self.last.height <= 3 * self.first.height


class Rhythm(NamedTuple):
    """A window's pulses, and the beats that they bound."""

    pulses: list[Edge]
    beats: list[Beat]
    usual: Usual
    strict: list[int]
    """The first few intervals, in points, between the edges that a stricter choice leaves."""


def rhythm(edges: Sequence[Edge], samples: int) -> Rhythm | None:
    """Of a window of that length. None if too few edges stand out."""
    heights = sorted((edge.height for edge in edges if edge.size), reverse=True)
    if len(heights) < spec.FEWEST_PULSES:
        return None
    rank = spec.SHORT_RANK if samples < spec.SHORT_WINDOW else spec.REFERENCE_RANK
    height = heights[min(len(heights) // 2, rank)]
    tall = _picked(edges, height, spec.TALL_16THS, 0, spec.SHADOW)
    if height <= 0 or len(tall) < spec.FEWEST_PULSES:
        return None
    short = _usual(tall, height).short
    clash, shadow = min(short // 2, spec.CLASH), min(9 * short // 16, spec.SHADOW)
    picked = _picked(edges, height, spec.PULSE_16THS, clash, shadow)
    if len(picked) < spec.FEWEST_PULSES:
        return None

    strict = _intervals(_picked(edges, height, *spec.STRICT))
    found = Rhythm(picked[:1], [], _usual(picked, height), strict)
    before = None
    for goal in picked[1:]:
        while found.pulses[-1] != goal and len(found.pulses) < monitor.MOST_PULSES:
            first = found.pulses[-1]
            between = edges[first.row + 1 : goal.row]
            unbroken = all(edge.size for edge in between)
            before = _beat(first, between, goal, before, found.usual) if unbroken else None
            found.pulses.append(before.last if before else goal)
            found.beats.extend([before] if before else [])
    return found


def _picked(
    edges: Sequence[Edge], height: int, sixteenths: int, clash: int, shadow: int
) -> list[Edge]:
    picked: list[Edge] = []
    for edge in edges:
        if 16 * edge.size <= sixteenths * height:
            continue
        if picked and (apart := edge.point - picked[-1].point) < shadow:
            weight = 1 if apart < clash else 2
            if weight * edge.height <= picked[-1].height:
                continue
            if weight * picked[-1].height < edge.height:
                picked.pop()
        picked.append(edge)
    return picked


def _intervals(pulses: Sequence[Edge]) -> list[int]:
    return [last.point - first.point for first, last in pairwise(pulses)][: spec.MOST_RANKED]


def _usual(pulses: Sequence[Edge], height: int) -> Usual:
    falling = sorted(_intervals(pulses), reverse=True)
    return Usual(height, *(falling[eighths * len(falling) // 8] for eighths in (5, 4, 2)))


def _beat(
    first: Edge, between: Sequence[Edge], goal: Edge, before: Beat | None, usual: Usual
) -> Beat:
    """It ends at ``goal``, unless that would leave a hole which a weak edge can fill."""
    points = goal.point - first.point
    pair = points + (before.points if before else usual.long)
    if points <= 1.5 * usual.long or pair <= 2.5 * usual.long:
        expected = before is not None and before.ends_small and pair <= 2.25 * usual.long
        pause = points > 1.5 * usual.short and not expected
        return Beat(first, goal, False, int(pause), _greatest(between))
    latest = min(points - usual.short / 2, 1.5 * usual.long)
    weak = _greatest([e for e in between if usual.short / 2 < e.point - first.point < latest])
    if weak and 16 * weak.size > spec.FAINT_16THS * usual.height:
        return Beat(first, weak, False, int(16 * weak.size < spec.WEAK_16THS * usual.height), None)
    return Beat(first, goal, True, 1 + (points > 2.5 * usual.long), None)


def _greatest(edges: Sequence[Edge]) -> Edge | None:
    return max(edges, key=lambda edge: edge.size, default=None)
