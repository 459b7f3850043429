"""The lines below the heading as typed columns, a piece at a time."""

import math
import re
import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import compress, islice, zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from auricle.recordings.clock_times import Clock
from auricle.recordings.readers.text import cells
from auricle.recordings.readers.text import notices as say
from auricle.recordings.readers.text.cells import BLANK, NUMBER, TIME, Row
from auricle.recordings.readers.text.layout import HEAD_LINES, Layout
from auricle.recordings.readers.text.lines import Piece
from auricle.recordings.readers.text.numbers import Grouping, to_numbers
from auricle.recordings.readers.text.odd_lines import Batch, OddLines, Sort
from auricle.recordings.samples import Growing, Spool
from auricle.spec.arrays import Floats, Ints

_NOTE = re.compile(r"\s+(?:#|//).*")
_AT_ONCE = 4000  # Lines. More would slow the garbage collector.


class Rows:
    """``layout`` has a kind for each name. ``is_log`` forgives damage, ``is_strict`` nothing."""

    def __init__(
        self, path: Path, layout: Layout, notices: say.Notices, *, is_log: bool, is_strict: bool
    ) -> None:
        self._path, self._layout, self._notices = path, layout, notices
        self._is_log, self._is_strict = is_log, is_strict
        self.odd = OddLines(path, layout, notices, is_log=is_log)
        self.kinds, self.clock, self.count, spool = list(layout.kinds), Clock(), 0, Spool()
        self.columns, self.lines = [Growing(spool) for _ in self.kinds], Growing(spool)
        self.groupings = [Grouping() for _ in self.kinds]
        short = sum(len(row) < layout.needed for row in layout.rows)
        self._leaves_off = short > max(len(layout.rows) / 20, 2)

    def read(self, pieces: Iterable[Piece]) -> None:
        """The last lines wait, since only the next piece shows whether they are a footer."""
        held = Piece([], [])
        parts = (
            p.part(at, at + _AT_ONCE) for p in pieces for at in range(0, len(p.lines), _AT_ONCE)
        )
        for piece in parts:
            if len((held := held.followed_by(piece)).lines) > 9 * HEAD_LINES:
                held = held.part(self._add_plain(held) or self._add(held, is_last=False))
        self._add(held, is_last=True)

    def _add_plain(self, piece: Piece) -> int:
        """As :meth:`_add` but far faster, if there is nothing but numbers whose marks are known."""
        if not (self.count and set(self.kinds) == {NUMBER} and isinstance(piece.lines[0], str)):
            return 0
        separator, text = self._layout.separator, "\n".join(piece.lines[:-HEAD_LINES])
        marks = {mark for mark in ".," if mark in text} - {separator}
        lines = (text.replace(",", ".") if "," in marks else text).split("\n")
        with suppress(ValueError), warnings.catch_warnings(action="ignore"):
            between = separator if separator in "\t;|," else None
            values = np.loadtxt(lines, delimiter=between, comments=None, ndmin=2).T
            pairs = zip(self.groupings, values, strict=True)
            is_known = all(marks <= own.decimal or (v == np.rint(v)).all() for own, v in pairs)
            if is_known and values.shape[1] == len(lines):
                self._append(values, np.array(piece.numbers[: len(lines)]), 1)
                self.odd.good += len(lines)
                return len(lines)
        return 0

    def _append(self, values: Floats, numbers: Ints, copies: Ints | int) -> None:
        for column, each in zip((*self.columns, self.lines), (*values, numbers), strict=True):
            column.append(own := np.repeat(each.astype(np.float64), copies))
        self.count += len(own)

    def _add(self, piece: Piece, *, is_last: bool) -> int:
        """Returns how many of its lines were taken."""
        batch = self._parse(piece)
        if self._is_strict and Sort.ODD in batch.sorts:
            raise self.odd.fault(batch, int(np.argmax(batch.sorts == Sort.ODD)))
        stop = self.odd.settle(batch, self.count, is_last=is_last, may_be_cut=not self._is_strict)
        sorts, copies, numbers = batch.sorts[:stop], batch.copies[:stop], np.array(piece.numbers)
        is_kept = ((sorts <= Sort.SHORT) & (copies > 0)).tolist()
        kept = np.flatnonzero(is_kept)
        if not self._leaves_off:
            self._notices.add(say.SHORT, *numbers[kept[sorts[kept] == Sort.SHORT]].tolist())
        for at, grouping in enumerate(self.groupings):
            if self.kinds[at] == NUMBER:
                own = list(compress(batch.columns[at], is_kept)) if at < len(batch.columns) else []
                grouping.see(own, lambda row: f"{self._path}, line {numbers[kept[row]]}")
        batch.values[:, batch.sorts == Sort.ODD] = np.nan
        self._append(batch.values[:, :stop], numbers[:stop], copies)
        return stop

    def _parse(self, piece: Piece) -> Batch:
        """A column at a time. Only a line that is not plainly whole is looked at by itself."""
        rows, width = cells.split(piece.lines, self._layout.separator), len(self.kinds)
        lengths = np.fromiter(map(len, rows), np.int64, len(rows))
        values, is_wrong = np.full((width, len(rows)), np.nan), np.zeros(len(rows), bool)
        columns = list(islice(zip_longest(*rows, fillvalue=""), width))
        for at, own in enumerate(columns):
            if self.kinds[at] == BLANK:  # The first cells that are filled decide.
                self.kinds[at] = cells.commonest(cells.kind(cell) for cell in own if cell != "")
            if self.kinds[at] in (NUMBER, TIME):
                read = self._seconds if self.kinds[at] == TIME else None
                values[at], wrong = to_numbers(own, read)
                is_wrong |= wrong
        is_unusual = is_wrong | (lengths > width) | (lengths < self._layout.needed)
        is_unusual |= np.isnan(values).all(axis=0)
        if self.kinds[0] not in (NUMBER, TIME):  # Only then could a comment pass for a row.
            is_unusual |= np.array([not cells.is_content(line) for line in piece.lines], bool)
        batch = Batch(piece, rows, columns, values, *np.zeros((2, len(rows)), np.int64))
        for at in np.flatnonzero(is_unusual).tolist():
            batch.sorts[at] = self._sort(batch, at, is_wrong=is_wrong[at])
        return batch

    def _sort(self, batch: Batch, at: int, *, is_wrong: bool) -> Sort:
        lines, row, width = batch.piece.lines, batch.rows[at], len(self.kinds)
        if not cells.is_content(lines[at]):
            return Sort.SKIPPED
        if is_wrong or _is_filled(row[width:]):
            return Sort.WHOLE if not self._is_strict and self._has_note(batch, at) else Sort.ODD
        if not _is_filled(row) or len(row) >= self._layout.needed:
            return Sort.WHOLE if _is_filled(row) else Sort.EMPTY
        is_moved = self._layout.separator == " " and _is_moved(
            lines[at], lines[max(at - 9, 0) :][:19]
        )
        is_remains = not self._leaves_off and (self._is_log or len(row) == 1 < width - 1)
        is_odd = self._is_strict or is_moved or is_remains or NUMBER not in cells.kinds(row)
        return Sort.ODD if is_odd else Sort.SHORT

    def _has_note(self, batch: Batch, at: int) -> bool:
        """Whether it is samples with words after them. If so, those are taken off."""
        line, width = batch.piece.lines[at], len(self.kinds)
        line = _NOTE.sub("", line) if isinstance(line, str) else line
        row, readers = (
            cells.split([line], self._layout.separator)[0],
            {NUMBER: cells.number, TIME: self._seconds},
        )
        own = {n: readers[k](row[n]) for n, k in enumerate(self.kinds[: len(row)]) if k in readers}
        is_note = NUMBER not in cells.kinds(row[width:]) and (width > 1 or len(row) == 1)
        if not is_note or None in own.values() or len(row) < self._layout.needed:
            return False
        batch.rows[at], batch.values[[*own], at] = row[:width], [*own.values()]
        self._notices.add(say.NOTE, batch.piece.numbers[at])
        return True

    def _seconds(self, cell: Any) -> float | None:
        """NaN for an unclear time, and None for words."""
        seconds = self.clock(cell)
        return None if math.isnan(seconds) and re.search(r"[^\W\d]{3}", str(cell)) else seconds


def _is_filled(row: Row) -> bool:
    return any(str(cell).strip() for cell in row)


def _is_moved(line: str, near: Sequence[str]) -> bool:
    """Whether a short row that is parted by spaces lacks a cell other than its last ones."""
    full = max(near, key=lambda each: len(each.split()))
    pairs = zip(re.finditer(r"\S+", line), re.finditer(r"\S+", full), strict=False)
    shifts = (min(abs(a.start() - b.start()), abs(a.end() - b.end())) for a, b in pairs)
    return "  " in line and max(shifts) > 1
