"""Some of a table's rows, in some order, without holding any column whole."""

from collections.abc import Callable

import numpy as np

from auricle.recordings.samples import Samples, Stored, blocks, joined, view
from auricle.spec.arrays import Bools, Floats, Ints

Choose = Callable[[Samples], Samples]
_PIECE = 1 << 16
_MOST_BREAKS = 1_000_000


class Filled:
    """The rows in which any of some columns has a value. ``runs`` counts their unbroken runs."""

    def __init__(self, *columns: Samples) -> None:
        self._columns, self.total = columns, len(columns[0])
        counts, self.runs, self.last = [0], 0, -1
        for start in range(0, self.total, _PIECE):
            rows = start + np.flatnonzero(self._marks(start))
            counts.append(len(rows))
            self.runs += int(np.sum(np.diff(rows, prepend=self.last if self.runs else -2) > 1))
            self.last = int(rows[-1]) if len(rows) else self.last
        self._before = np.cumsum(counts)
        self.count = int(self._before[-1])

    def __call__(self, samples: Samples) -> Samples:
        """A column without the other rows."""

        def read(start: int, stop: int) -> Floats:
            first, last = self._before.searchsorted([start, stop - 1], "right") - 1
            starts = range(first * _PIECE, (last + 1) * _PIECE, _PIECE)
            pieces = [samples[at : at + _PIECE][self._marks(at)] for at in starts]
            return np.concatenate(pieces)[start - self._before[first] :][: stop - start]

        return samples if self.count == self.total else Stored(self.count, read)

    def _marks(self, start: int) -> Bools:
        """The later columns are read only if the earlier ones leave a row blank."""
        marks = np.zeros(min(_PIECE, self.total - start), bool)
        for each in self._columns:
            if not marks.all():
                marks |= ~np.isnan(each[start : start + _PIECE])
        return marks


def counted(count: int, step: float = 1, first: float = 0) -> Samples:
    return Stored(count, lambda *span: first + step * np.arange(*span, dtype=np.float64))


def breaks(times: Samples, is_break: Callable[[Floats], Bools]) -> tuple[Ints, Floats, Floats]:
    """The runs between such steps: their first rows and then the count, first and last times."""
    rows, firsts, lasts = [np.zeros(1, np.int64)], [times[:1]], []
    for start, block in blocks(times, overlap=1):
        own = np.flatnonzero(is_break(np.diff(block)))
        if sum(map(len, rows)) + len(own) <= _MOST_BREAKS:
            rows.append(start + own + 1)
            firsts.append(block[own + 1])
            lasts.append(block[own])
    rows.append(np.array([len(times)]))
    return np.concatenate(rows), np.concatenate(firsts), np.concatenate([*lasts, times[-1:]])


def in_order(times_s: Samples, step_s: float) -> Choose | None:
    """Puts swapped rows right. None if none is, or if a clock was set back and times overlap."""
    rows, firsts_s, lasts_s = breaks(times_s, lambda steps: (steps < 0) | (steps > 1.5 * step_s))
    order = firsts_s.argsort(kind="stable")
    steps_s = firsts_s[order[1:]] - lasts_s[order[:-1]]
    # A run that came late must fill a hole, and so adjoin another.
    adjoins = np.convolve(np.append(steps_s, np.inf) < 1.5 * step_s, [1, 1])[:-1] > 0
    is_late = np.append(False, firsts_s[1:] < lasts_s[:-1])[order]
    if (np.diff(order) > 0).all() or steps_s.min() < -step_s or (is_late & ~adjoins).any():
        return None
    starts = np.append(0, np.diff(rows)[order].cumsum()).tolist()
    runs = list(zip(starts, rows[order].tolist(), rows[order + 1].tolist(), strict=False))
    return lambda samples: joined([(at, view(samples, *run)) for at, *run in runs], len(samples))
