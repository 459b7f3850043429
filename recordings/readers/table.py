"""Delimited text as a table of numbers, read piece by piece into a temporary file."""

import re
from collections.abc import Callable, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from auricle.recordings.readers import limits
from auricle.recordings.readers.cells import Numbers, is_missing, shape, split
from auricle.recordings.readers.clock import CLOCK, Clock
from auricle.recordings.readers.layout import HEAD_LINES, Layout, find_layout, is_content
from auricle.recordings.readers.lines import read_lines
from auricle.recordings.readers.times import Columns, seconds_per_unit
from auricle.recordings.samples import Growing, Samples, Spool
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError

_NEEDS_CARE = re.compile("[\"'#\x1a]")


class Table(NamedTuple):
    """``clock`` is the first column of clock times, in seconds. ``place`` names a row's line."""

    columns: Columns
    clock: Samples | None
    place: Callable[[int], str]
    preamble: list[str]


class _Column:
    """The first cells that are filled decide whether it holds numbers, clock times or words."""

    def __init__(self, spool: Spool) -> None:
        self.values = Growing(spool)
        self.reader: Numbers | Clock | None = None
        self.is_words = False

    def read(self, cells: list[str], place: Callable[[int], str]) -> Floats:
        if not (self.reader or self.is_words):
            filled = list(islice((c.strip() for c in cells if not is_missing(c)), HEAD_LINES))
            if 2 * sum(shape(filled)) > len(filled):
                self.reader = Numbers()
            elif 2 * sum(bool(CLOCK.fullmatch(cell)) for cell in filled) > len(filled):
                self.reader = Clock()
            self.is_words = bool(filled) and not self.reader
        if isinstance(self.reader, Numbers):
            return self.reader(cells, place)
        return self.reader(cells) if self.reader else np.full(len(cells), np.nan)


def read_table(path: Path, *, head_only: bool = False) -> Table:
    """An empty cell becomes NaN. Beside times an empty row is a spacer, and else a lost sample."""
    mend = "split it, or save it as EDF or WFDB"
    limits.check_size(path, path.stat().st_size, limits.MAX_UNPACKED_BYTES, mend)
    pieces = read_lines(path)
    _, head = next(pieces, (1, []))
    layout, spool = find_layout(path, head), Spool()
    columns, line_numbers = [_Column(spool) for _ in layout.names], Growing(spool)
    skipped, stored, filled = len(layout.preamble), 0, 0
    for first, lines in chain([(skipped + 1, head[skipped:])], () if head_only else pieces):
        numbers, cells = _cells(path, first, lines, layout)
        if not numbers:
            continue
        place = _placing(path, numbers)
        values = [column.read(own, place) for column, own in zip(columns, cells, strict=True)]
        kept = np.ones(len(numbers), bool)
        if any(map(_holds_times, layout.names, columns)):
            kept &= ~np.isnan(values).all(axis=0)
        used = (r for r in reversed(range(len(numbers))) if any(c[r].strip() for c in cells))
        if (last := next(used, None)) is not None:
            filled = stored + int(kept[: last + 1].sum())
        stored += int(kept.sum())
        line_numbers.append(np.array(numbers, np.float64)[kept])
        for column, own in zip(columns, values, strict=True):
            if not column.is_words:
                column.values.append(own[kept])

    named = []
    for name, column in zip(layout.names, columns, strict=True):
        if isinstance(column.reader, Numbers):
            column.reader.check()
            named.append((name or "unnamed", column.values.first(filled)))
    clock = next((c.values.first(filled) for c in columns if isinstance(c.reader, Clock)), None)
    return Table([*named], clock, _placing(path, line_numbers.first(filled)), layout.preamble)


def _holds_times(name: str, column: _Column) -> bool:
    return isinstance(column.reader, Clock) or bool(column.reader and seconds_per_unit(name))


def _placing(path: Path, numbers: Sequence[int] | Samples) -> Callable[[int], str]:
    return lambda row: f"{path}, line {numbers[row : row + 1][0]:.0f}"


def _cells(
    path: Path, first: int, lines: list[str], layout: Layout
) -> tuple[Sequence[int], list[list[str]]]:
    """The rows' line numbers, and each column's cells."""
    separator, width = layout.separator, len(layout.numeric)
    text = separator.join(lines)
    is_plain = separator != " " and all(map(str.strip, lines)) and not _NEEDS_CARE.search(text)
    if is_plain and {line.count(separator) for line in lines} == {width - 1}:
        cells = text.split(separator)
        return range(first, first + len(lines)), [cells[at::width] for at in range(width)]

    rows = {
        number: split(line.strip(" "), separator)
        for number, line in enumerate(lines, first)
        if is_content(line)
    }
    for number, row in rows.items():
        if any(row) and (any(layout.numeric[len(row) :]) or any(row[width:])):
            raise InputError(
                f"{path}, line {number}: {len(row)} columns where the others have {width}; "
                "mend or remove that line"
            )
    return list(rows), [
        [r[at] if at < len(r) else "" for r in rows.values()] for at in range(width)
    ]
