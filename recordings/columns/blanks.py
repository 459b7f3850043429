"""Columns with blank cells: which rows they fill, and the rate at which they do."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from auricle.recordings.columns.stretches import Timing
from auricle.recordings.columns.times import even_timing
from auricle.recordings.samples import Samples, Stored
from auricle.recordings.waveforms import excerpts
from auricle.spec.arrays import Bools, Floats
from auricle.spec.errors import InputError

_PIECE = 1 << 16
_FEWEST = 5
# Fewer runs of values may lie near to even times, or just at them, by chance.
_NEARLY, _EXACT = 40, 8
_SLOWER = 0.85  # The most of the rows that a slower channel fills.


class Filled:
    """The rows in which any of some columns has a value. Nothing but their counts is held."""

    def __init__(self, *columns: Samples) -> None:
        self._columns, self.total = columns, len(columns[0])
        counts, self.runs, self.last = [0], 0, -1
        for start in range(0, self.total, _PIECE):
            rows = start + np.flatnonzero(self._marks(start, start + _PIECE))
            counts.append(len(rows))
            self.runs += int(np.sum(np.diff(rows, prepend=self.last if self.runs else -2) > 1))
            self.last = int(rows[-1]) if len(rows) else self.last
        self._before = np.cumsum(counts)
        self.count = int(self._before[-1])

    def of(self, samples: Samples) -> Samples:
        """A column without the other rows."""

        def read(start: int, stop: int) -> Floats:
            first, last = self._before.searchsorted([start, stop - 1], "right") - 1
            pieces = [
                samples[at : at + _PIECE][self._marks(at, at + _PIECE)]
                for at in range(first * _PIECE, (last + 1) * _PIECE, _PIECE)
            ]
            return np.concatenate(pieces)[start - self._before[first] :][: stop - start]

        return samples if self.count == self.total else Stored(self.count, read)

    def place(self, place: Callable[[int], str]) -> Callable[[int], str]:
        """Names one of these rows as ``place`` names it among all."""
        rows = self.of(row_times(self.total, 1))
        return lambda row: place(int(rows[row : row + 1][0]))

    def _marks(self, start: int, stop: int) -> Bools:
        return np.asarray(~np.isnan([each[start:stop] for each in self._columns]).all(axis=0))


def row_times(count: int, rate_hz: float) -> Samples:
    return Stored(count, lambda start, stop: np.arange(start, stop) / rate_hz)


def has_blanks(samples: Samples) -> bool:
    return any(np.isnan(piece).any() for piece in excerpts(samples))


def is_sparse(samples: Samples) -> bool:
    """Whether its blanks come so often that they may be no loss."""
    blank = np.isnan(np.concatenate(excerpts(samples)))
    return bool(np.sum(blank[:-1] & ~blank[1:]) >= max(_FEWEST - 1, 0.002 * np.sum(~blank)))


def own_timing(filled: Filled, times_s: Samples) -> Timing | None:
    """Of a sparse column, if its values are evenly spaced in time and its blanks are no gaps."""
    with suppress(InputError):
        found = even_timing(filled.of(times_s), str)
        # Values in the nearest rows stray from their times. So do those beside a lost sample.
        most = 1.01 if filled.count <= _SLOWER * filled.total else 0.3
        gaps = len(found.stretches.places) - 1
        if filled.runs < _NEARLY:
            spans = found.stretches.length + 2 >= found.rate_hz * (times_s[-1:] - times_s[:1])[0]
            most = 0.1 if spans and not gaps and filled.runs == filled.count >= _EXACT else -1
        if gaps <= 0.2 * filled.runs and found.stray_s * found.rate_hz <= most:
            return found
    return None
