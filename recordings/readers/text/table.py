"""Delimited text as a table of numbers, read piece by piece into a temporary file."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from auricle.recordings import limits
from auricle.recordings.columns.clock import CLOCK, Clock
from auricle.recordings.columns.own_times import as_seconds, has_own_times
from auricle.recordings.columns.time_names import Columns, seconds_per_unit
from auricle.recordings.readers.text.cells import TABS, Numbers, is_missing, shape, split
from auricle.recordings.readers.text.layout import HEAD_LINES, Layout, find_layout, is_content
from auricle.recordings.readers.text.lines import Piece, as_lines, read_text
from auricle.recordings.samples import Growing, Samples, Spool, Stored
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError

_NEEDS_CARE = re.compile("[\"'#\x1a]")


class Table(NamedTuple):
    """``clock`` is the first column of clock times, in seconds. ``place`` names a row's line.

    ``worded`` names the columns that were left out, since they hold neither numbers nor times.
    """

    columns: Columns
    clock: Samples | None
    place: Callable[[int], str]
    preamble: list[str]
    worded: Sequence[str] = ()
    date: datetime | None = None


class _Column:
    """The first cells that are filled decide whether it holds numbers, clock times or words."""

    def __init__(self, spool: Spool) -> None:
        self.values = Growing(spool)
        self.reader: Numbers | Clock | None = None
        self.is_words = False

    def decide(self, cells: list[str]) -> None:
        if not (self.reader or self.is_words):
            filled = list(islice((c.strip() for c in cells if not is_missing(c)), HEAD_LINES))
            if 2 * sum(shape(filled)) > len(filled):
                self.reader = Numbers()
            elif 2 * sum(bool(CLOCK.fullmatch(cell)) for cell in filled) > len(filled):
                self.reader = Clock()
            self.is_words = bool(filled) and not self.reader

    def read(self, cells: list[str], place: Callable[[int], str]) -> Floats:
        if isinstance(self.reader, Numbers):
            return self.reader(cells, place)
        return self.reader(cells) if self.reader else np.full(len(cells), np.nan)


class Filling:
    """A table that is filled piece by piece."""

    def __init__(self, path: Path, names: Sequence[str]) -> None:
        spool = Spool()
        self._path, self.names = path, names
        self._columns, self._line_numbers = [_Column(spool) for _ in names], Growing(spool)
        self._filled = 0
        self.rows = 0

    def add(self, numbers: Sequence[int], cells: list[list[str]]) -> None:
        """Each column's cells on those lines. Nothing is added if one of them is refused.

        An empty cell becomes NaN. Beside times an empty row is a spacer, and else a lost sample.
        """
        if not numbers:
            return
        place, columns = _placing(self._path, numbers), self._columns
        for column, own in zip(columns, cells, strict=True):
            column.decide(own)
        # Clocks come last, since they remember what they have read.
        order = sorted(range(len(columns)), key=lambda at: isinstance(columns[at].reader, Clock))
        values = {at: columns[at].read(cells[at], place) for at in order}
        kept = np.ones(len(numbers), bool)
        if self.has_times:
            kept &= ~np.isnan(list(values.values())).all(axis=0)
        used = (r for r in reversed(range(len(numbers))) if any(c[r].strip() for c in cells))
        if (last := next(used, None)) is not None:
            self._filled = self.rows + int(kept[: last + 1].sum())
        self.rows += int(kept.sum())
        self._line_numbers.append(np.array(numbers, np.float64)[kept])
        for at, column in enumerate(columns):
            if not column.is_words:
                column.values.append(values[at][kept])

    @property
    def has_times(self) -> bool:
        return any(map(_holds_times, self.names, self._columns))

    def table(self, preamble: list[str], suspect_marks: str = "") -> Table:
        """Empty rows at the end are left out."""
        named, filled = [], self._filled
        for name, column in zip(self.names, self._columns, strict=True):
            if isinstance(column.reader, Numbers):
                column.reader.check(suspect_marks)
                named.append((name or "unnamed", column.values.first(filled)))
        clocks = (c.values.first(filled) for c in self._columns if isinstance(c.reader, Clock))
        place = _placing(self._path, self._line_numbers.first(filled))
        worded = [name for name, c in zip(self.names, self._columns, strict=True) if c.is_words]
        dates = (c.reader.date for c in self._columns if isinstance(c.reader, Clock))
        date = next(filter(None, dates), None)
        return Table([*named], next(clocks, None), place, preamble, worded, date)

    def with_own_times(self) -> Columns | None:
        """All the columns, on one axis of time, if each signal has its own clock times."""
        clocks = [each.reader for each in self._columns if isinstance(each.reader, Clock)]
        if len(clocks) < 2:
            return None
        named: list[tuple[str, Samples]] = []
        for name, column in zip(self.names, self._columns, strict=True):
            if isinstance(column.reader, Clock):
                later_s = column.reader.starts_after_s(clocks[0])
                named.append((as_seconds(name), _plus(column.values.first(self._filled), later_s)))
            elif column.reader:
                named.append((name or "unnamed", column.values.first(self._filled)))
        return named if has_own_times(named) else None


def _plus(values: Samples, offset: float) -> Samples:
    return Stored(len(values), lambda start, stop: values[start:stop] + offset)


def read_table(path: Path) -> Table:
    """A table such as a person keeps, in which any line that does not fit is refused."""
    check_size(path)
    pieces = as_lines(path, read_text(path))
    head = next(pieces)
    layout = find_layout(path, head.lines)
    filling = Filling(path, layout.names)
    for piece in chain([head.part(len(layout.preamble))], pieces):
        filling.add(*piece_cells(path, piece, layout))
    # A few rows may all be over a thousand. Where semicolons part the cells, a point groups too.
    return filling.table(layout.preamble, ",." if layout.separator == ";" else ",")


def check_size(path: Path) -> None:
    mend = "split it, or save it as EDF or WFDB"
    limits.check_size(path, path.stat().st_size, limits.MAX_UNPACKED_BYTES, mend)


def _holds_times(name: str, column: _Column) -> bool:
    return isinstance(column.reader, Clock) or bool(column.reader and seconds_per_unit(name))


def _placing(path: Path, numbers: Sequence[int] | Samples) -> Callable[[int], str]:
    return lambda row: f"{path}, line {numbers[row : row + 1][0]:.0f}"


def piece_cells(path: Path, piece: Piece, layout: Layout) -> tuple[Sequence[int], list[list[str]]]:
    """The rows' line numbers, and each column's cells."""
    separator, width, lines = layout.separator, len(layout.numeric), piece.lines
    text = separator.join(lines)
    is_plain = all(map(str.strip, lines)) and not _NEEDS_CARE.search(text)
    counts = {line.count(separator) for line in lines} if separator not in (" ", TABS) else None
    if is_plain and counts == {width - 1}:
        cells = text.split(separator)
        return piece.numbers, [cells[at::width] for at in range(width)]

    numbers, rows = [], []
    for number, line in zip(*piece, strict=True):
        if is_content(line):
            row = split(line.strip(" "), separator)
            if any(row) and (any(layout.numeric[len(row) :]) or any(row[width:])):
                raise wrong_width(f"{path}, line {number}", len(row), width)
            numbers.append(number)
            rows.append(row)
    return numbers, by_column(rows, width)


def by_column(rows: list[list[str]], width: int) -> list[list[str]]:
    return [[row[at] if at < len(row) else "" for row in rows] for at in range(width)]


def wrong_width(place: str, count: int, width: int) -> InputError:
    return InputError(
        f"{place}: {count} columns where the others have {width}; mend or remove that line"
    )
