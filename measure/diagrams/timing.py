"""Timing diagrams: rows of levels, words and curves over an axis of time."""

from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike

from .svg import BLUE, GREY, INK, PALE_BLUE, RED, WIDTH, Page

Span = tuple[float, float]
Labelled = tuple[float, float, str]

_LEFT, _RIGHT = 150, WIDTH - 20
_HIGH, _PITCH = 20, 32


def runs(
    values: Iterable[int], start: float = 0, step: float = 1
) -> list[tuple[float, float, int]]:
    """Each stretch of equal values, as its start, its end and the value."""
    found, count = [], 0
    for value, alike in groupby(values):
        first, count = count, count + len(list(alike))
        found.append((start + first * step, start + count * step, value))
    return found


def highs(values: Iterable[int], start: float = 0, step: float = 1) -> list[Span]:
    return [(on, off) for on, off, value in runs(values, start, step) if value]


class Timing:
    """Rows are added from the top down. :meth:`panel` gives the axis for those that follow."""

    def __init__(self, title: str) -> None:
        self.page = Page(title)
        self._y = self._top = 4.0
        self._knots: Sequence[float] = ()
        self._places: Sequence[float] = ()

    def panel(self, heading: str, *knots: float, shares: Sequence[float] = (1,)) -> None:
        """Time runs through ``knots``. The stretches between them take ``shares`` of the width."""
        self.page.text((12, self._y + 16), heading, anchor="start", bold=True)
        self._y = self._top = self._y + 42
        self._knots = knots
        self._places = (_LEFT + (_RIGHT - _LEFT) * np.cumsum([0, *shares]) / sum(shares)).tolist()

    def x(self, time: float) -> float:
        return float(np.interp(time, self._knots, self._places))

    def level(self, name: str, spans: Iterable[Span]) -> None:
        """A wire that is high during ``spans``."""
        top = self._row(name, _HIGH)
        low = top + _HIGH
        points = [(float(_LEFT), low)]
        for on, off in spans:
            if off > self._knots[0] and on < self._knots[-1]:
                left, right = self.x(on), self.x(off)
                points += [(left, low), (left, top), (right, top), (right, low)]
        points.append((_RIGHT, low))
        # A wire that is already high at an end of the axis has no edge there.
        first = 2 if points[1] == points[0] else 0
        last = -2 if points[-2] == points[-1] else None
        self.page.line(points[first:last], colour=BLUE)

    def words(self, name: str, words: Iterable[Labelled], fills: Sequence[str] = ()) -> None:
        """A bus, or any row of labelled stretches."""
        top = self._row(name, _HIGH)
        for number, (start, end, label) in enumerate(words):
            left, right = self.x(start), self.x(end)
            if right > left:
                fill = fills[number] if fills else PALE_BLUE
                self.page.rectangle((left, top), (right - left, _HIGH), fill)
                if right - left > 5 * len(label):
                    self.page.text(((left + right) / 2, top + _HIGH / 2), label, size=11)

    def curves(
        self,
        name: str,
        times: ArrayLike,
        *curves: ArrayLike,
        height: float = 80,
        marks: Iterable[tuple[float, str]] = (),
    ) -> None:
        """One curve, or two on one scale. ``marks`` name points of the first."""
        top = self._row(name, height)
        xs = np.interp(np.asarray(times, float), self._knots, self._places)
        values = np.array(curves, float)
        ys = top + height * (values.max() - values) / np.ptp(values)
        for row, colour in zip(ys, (BLUE, RED), strict=False):
            self.page.line(zip(xs, row, strict=True), colour=colour)
        for time, label in marks:
            x = self.x(time)
            y = float(np.interp(x, xs, ys[0]))
            self.page.rectangle((x - 3, y - 3), (6, 6), INK, edge=INK)
            above = 7 if y < top + height / 2 else 14
            self.page.text((x - 7, y - above), label, anchor="end", bold=True)

    def measure(self, *spans: Labelled, name: str = "") -> None:
        """A row of dimension lines. A label too long for its line stands beside it."""
        y = self._row(name, 16) + 12
        for start, end, label in spans:
            left, right = self.x(start), self.x(end)
            self.page.arrow((left, y), (right, y), both=True)
            if right - left > 6 * len(label):
                self.page.text(((left + right) / 2, y - 10), label, size=12)
            elif right + 6 * len(label) < _RIGHT:
                self.page.text((right + 6, y), label, size=12, anchor="start")
            else:
                self.page.text((left - 6, y), label, size=12, anchor="end")

    def guides(self, *times: float) -> None:
        """Dashed lines through the panel's rows so far."""
        for x in map(self.x, times):
            self.page.guide(x, self._top - 4, self._y - 8)

    def axis(self, unit: str, ticks: Iterable[float]) -> None:
        y = self._y
        self.page.line([(_LEFT, y), (_RIGHT, y)], colour=GREY)
        self.page.text((_LEFT - 22, y + 14), unit, anchor="end", colour=GREY, size=12)
        for tick in ticks:
            self.page.line([(self.x(tick), y), (self.x(tick), y + 4)], colour=GREY)
            self.page.text((self.x(tick), y + 14), f"{tick:g}", colour=GREY, size=12)
        self._y += _PITCH

    def note(self, words: str) -> None:
        self.page.text((_LEFT, self._y + 4), words, anchor="start", colour=GREY, size=12)
        self._y += 20

    def svg(self) -> str:
        return self.page.svg(self._y + 2)

    def _row(self, name: str, height: float) -> float:
        top = self._y
        self.page.text((_LEFT - 10, top + height / 2), name, anchor="end")
        self._y += height + _PITCH - _HIGH
        return top
