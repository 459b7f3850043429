"""Evenly sampled stretches with time lost between them, as one channel with gaps."""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from auricle.recordings.samples import Samples, Stored
from auricle.spec.arrays import Floats, Ints

_NEAR = 0.02  # Of a sample.


class Stretches(NamedTuple):
    """``rows`` has each one's first, then the count of all. ``places`` are theirs, in samples."""

    rows: Ints
    places: Floats

    @property
    def length(self) -> float:
        """In samples, with the gaps."""
        return float(self.places[-1] + self.rows[-1] - self.rows[-2])

    def spread(self, samples: Samples) -> Samples:
        """NaN between stretches. One that lies between the first's samples is interpolated."""
        if len(self.places) == 1 and abs(self.places[0]) < _NEAR:
            return samples
        whole = np.rint(self.places)
        places = np.where(np.abs(self.places - whole) < _NEAR, whole, self.places)
        lasts = np.diff(self.rows) - 1

        def read(start: int, stop: int) -> Floats:
            wanted, values = np.arange(start, stop), np.full(stop - start, np.nan)
            own = (places.searchsorted(wanted, "right") - 1).clip(0)
            # A channel that begins less than a sample late has lost nothing.
            inside = (wanted - places[own] <= lasts[own]) & (wanted >= places[0] * (places[0] >= 1))
            if inside.any():
                own = own[inside]
                first = self.rows[own]
                at = np.asarray(first + (wanted[inside] - places[own]).clip(0), np.float64)
                values[inside] = cubic(samples, at, first, first + lasts[own])
            return values

        return Stored(max(int(places[-1] + lasts[-1]) + 1, 0), read)


class Timing(NamedTuple):
    """When rows were sampled. Measured times lie within ``stray_s`` of where this puts them.

    ``steps`` choose, sort or resample a column's rows, before it is laid out in ``stretches``.
    """

    rate_hz: float
    stretches: Stretches
    start_s: float
    stray_s: float = math.inf
    rule: Literal["even", "packets", "own times"] = "even"
    steps: tuple[Callable[[Samples], Samples], ...] = ()

    @classmethod
    def unbroken(cls, rate_hz: float, count: int, start_s: float) -> "Timing":
        return cls(rate_hz, Stretches(np.array([0, count]), np.zeros(1)), start_s)

    @property
    def gaps(self) -> int:
        return len(self.stretches.places) - 1

    @property
    def span_s(self) -> float:
        return self.stretches.length / self.rate_hz

    def after(self, *steps: Callable[[Samples], Samples]) -> "Timing":
        return self._replace(steps=(*steps, *self.steps))

    def samples(self, column: Samples, from_s: float) -> Samples:
        """At this rate, from that time on."""
        for step in self.steps:
            column = step(column)
        rows, places = self.stretches
        return Stretches(rows, places + (self.start_s - from_s) * self.rate_hz).spread(column)


def cubic(samples: Samples, at: Floats, first: Ints, last: Ints) -> Floats:
    """Through the four nearest samples from ``first`` to ``last``."""
    row = at.astype(np.int64)
    low = max(int(row.min()) - 1, 0)
    held, x = samples[low : int(row.max()) + 3], at - row
    values = held[row - low]
    if x.any():
        a, b, c, d = (held[(row + step).clip(first, last) - low] for step in (-1, 0, 1, 2))
        with np.errstate(invalid="ignore", over="ignore"):
            a, d = np.where(row > first, a, 2 * b - c), np.where(row + 2 <= last, d, 2 * c - b)
            inner = (x + 1) * (x - 2) * (b * (x - 1) - c * x) / 2
            values = np.where(x > 0, inner + x * (x - 1) * (d * (x + 1) - a * (x - 2)) / 6, b)
    return values
