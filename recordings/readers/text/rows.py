"""The lines below the heading, sorted into samples, damage, messages and a footer."""

import re
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path

import numpy as np

from auricle.recordings.columns.clock import CLOCK
from auricle.recordings.readers.text import notices as say
from auricle.recordings.readers.text.blocks import Blocks
from auricle.recordings.readers.text.cells import is_missing, no_number, number, shape, split
from auricle.recordings.readers.text.layout import is_content
from auricle.recordings.readers.text.lines import Piece
from auricle.recordings.readers.text.metadata import COMMENT
from auricle.recordings.readers.text.plan import Plan, keeps_its_columns
from auricle.recordings.readers.text.table import Filling, by_column, piece_cells, wrong_width
from auricle.spec.errors import InputError

_WORDS = re.compile(r"[^\W\d]{3}")
_MESSAGE = re.compile(r"\W*[^\W\d]{2}.*?(?:[=:]|\.\.\.| \w)|[-=*_ ]{3,}$")
_BEGINS_WITH_A_WORD = re.compile(r"\W*[^\W\d]")
_NOTE = re.compile(r"\s+(?:#|//).*")
_NEIGHBOURS = 50
_MOST_ODD = 1_000_000

Stamps = dict[int, str] | None


class Rows:
    """Fills a table. A line that is no row waits until it is known whether more rows follow."""

    def __init__(self, path: Path, plan: Plan, filling: Filling, notices: say.Notices) -> None:
        self._path, self._plan, self._filling, self._notices = path, plan, filling, notices
        self._width = len(plan.layout.numeric)
        self._numeric = [at for at, numeric in enumerate(plan.layout.numeric) if numeric]
        self.blocks = Blocks(path, plan.layout)
        self._odd: list[tuple[int, str, str]] = []
        self._ready: list[tuple[int, list[str], str]] = []
        self._damaged = self._good = self._short = self._length = 0
        self._first_fault: InputError | None = None

    def add(self, piece: Piece, stamps: Stamps) -> None:
        """A piece in which all is well is taken whole, which is much the faster."""
        if self._good and not self._odd:
            try:
                numbers, cells = piece_cells(self._path, piece, self._plan.layout)
                self._filling.add(
                    numbers, [*cells, [stamps[n] for n in numbers]] if stamps else cells
                )
            except InputError:
                pass
            else:
                self._good += len(numbers)
                return
        self.add_by_line(piece, stamps)

    def add_by_line(self, piece: Piece, stamps: Stamps, *, is_last: bool = False) -> None:
        is_first = not self._good
        footer = self._second_table(piece.lines) if is_last else len(piece.lines)
        for line_number, line in zip(*piece.part(0, footer), strict=True):
            if is_content(line):
                self._sort(line_number, line, stamps[line_number] if stamps else "")
        for line_number, line in zip(*piece.part(footer), strict=True):
            self._odd += [(line_number, "", "")] * is_content(line)
        if is_first and self._begins_cut():
            self._notices.add(say.CUT, self._ready.pop(0)[0])
        if is_last:
            self._end(piece.numbers[-1] if piece.lines and piece.lines[-1] else None)
        self._flush()

    def _second_table(self, lines: list[str]) -> int:
        """Where words after a gap begin a short footer, whose figures might pass for samples."""
        for at in range(2, len(lines) - 1):
            is_gap = all(map(is_content, lines[at - 2 : at])) and not lines[at].strip()
            if is_gap and 10 * (len(lines) - at) < self._good + at:
                rest = list(filter(is_content, lines[at:]))
                words = list(takewhile(_BEGINS_WITH_A_WORD.match, rest))
                row = split(words[0], self._plan.layout.separator) if words else []
                if words and not (self._fits(row) or self.blocks.is_heading(words)):
                    return at
        return len(lines)

    def _begins_cut(self) -> bool:
        first = self._ready[0][1] if self._ready else []
        if any(first) and self._is_short(first) and self._short == 1 < len(self._ready):
            self._short = 0
            return True
        return self._plan.is_log and self._is_cut(self._ready[:_NEIGHBOURS], 0)

    def _sort(self, line_number: int, line: str, stamp: str) -> None:
        row = self._row(line_number, line)
        if row is not None and not any(row) and self._odd:
            return
        if row is not None and any(row) and self._is_short(row):
            row = row if self._may_be_short(line, row) else None
            self._short += row is not None
        if row is None:
            if len(self._odd) == _MOST_ODD:
                raise self._fault(*self._odd[0][:2])
            self._odd.append((line_number, line[:20_000], stamp))
            return
        if self._odd:
            self._settle_odd_lines()
        self._good += any(row)
        self._length = len(line)
        self._ready.append((line_number, row, stamp))

    def _row(self, line_number: int, line: str) -> list[str] | None:
        """None if it is no row of samples. A note may follow the samples."""
        separator = self._plan.layout.separator
        row = split(line.strip(" "), separator)
        if self._fits(row):
            return row
        row = split(_NOTE.sub("", line, count=1).strip(" "), separator)
        row = row if any(shape(row[self._width :])) or self._width == 1 else row[: self._width]
        if self._fits(row) and any(shape(row)) and not self._is_short(row):
            self._notices.add(say.NOTE, line_number)
            return row
        return None

    def _fits(self, row: list[str]) -> bool:
        for at in self._numeric:
            if at < len(row) and number(row[at]) is None and not is_missing(row[at]):
                return False
        clocks = (row[at] for at in self._plan.clocks if at < len(row))
        is_text = any(_WORDS.search(cell) and not CLOCK.fullmatch(cell) for cell in clocks)
        return not (is_text or any(row[self._width :]))

    def _is_short(self, row: list[str]) -> bool:
        return len(row) <= self._numeric[-1]

    def _may_be_short(self, line: str, row: list[str]) -> bool:
        """Whether it has left off empty cells, and is not the remains of a longer row."""
        if self._odd or not any(shape(row)):
            return False
        if not keeps_its_columns(line, self._plan.full_line):
            return False
        if self._plan.leaves_off:
            return True
        rows = [(0, row, ""), *self._ready[:-_NEIGHBOURS:-1]]
        is_alone = len(row) == 1 and self._width > 2
        return not (self._plan.is_log or is_alone or self._is_cut(rows, len(row) - 1))

    @staticmethod
    def _is_cut(rows: Sequence[tuple[int, list[str], str]], at: int) -> bool:
        """Whether the first row's cell is shorter than all the others', and far from them."""
        cells = [row[at] for _, row, _ in rows if at < len(row)]
        values = np.array([number(cell) for cell in cells], np.float64)
        if len(set(cells)) < 6 or len(cells) < 20 or not (np.abs(values) < 1e100).all():
            return False
        is_far = abs(values[0] - values[1]) > 5 * np.abs(np.diff(values[1:])).max()
        return bool(is_far) and cells[0] != "0" and len(cells[0]) < min(map(len, cells[1:]))

    def _settle_odd_lines(self) -> None:
        """They turn out to lie above a row of samples."""
        odd, self._odd = self._odd, []
        lines = [line for _, line, _ in odd]
        if not self._good and self._plan.is_log and len(odd) < 4:
            for line_number, _, _ in odd:
                self._notices.add(say.CUT, line_number)
            return
        if self._good and self.blocks.is_heading(lines):
            self._flush()
            if not self._filling.has_times and self.blocks.is_break(lines):
                self._filling.add([odd[0][0]], [[""]] * len(self._filling.names))
            self.blocks.begin(odd[0][0], lines, self._filling.rows)
            for line_number, _, _ in odd:
                self._notices.add(say.REPEATED, line_number)
            return
        for at, (line_number, line, stamp) in enumerate(odd):
            # A message that comes again and again is printed in place of the samples.
            is_repeated = lines[max(at - 1, 0) : at + 2].count(line) > 1
            if COMMENT.match(line) or (self._is_message(line) and not is_repeated):
                self._notices.add(say.MESSAGE, line_number)
                continue
            row = split(line.strip(" "), self._plan.layout.separator)
            is_remains = self._is_short(row) and self._plan.layout.separator != " "
            if not (self._plan.is_log or is_remains or re.fullmatch(r"[!?*]+", line.strip())):
                raise self._fault(line_number, line)
            self._count_damage(line_number, line)
            self._notices.add(say.DAMAGED, line_number)
            # Two rows that ran together make a long line, and one cell too many does not.
            is_long = len(row) > self._width and len(line) > 1.5 * self._length
            is_two = all(shape(row)) and (is_long or len(row) >= 2 * self._width)
            self._ready += [(line_number, [], stamp)] * (1 + is_two)

    def _is_message(self, line: str) -> bool:
        """Below names, a line with as many cells as they have is taken for a row."""
        row = split(line.strip(" "), self._plan.layout.separator)
        is_row = sum(map(bool, row)) == self._width > 1 and not self._plan.is_log
        return bool(_MESSAGE.match(line[:200])) and not is_row

    def _count_damage(self, line_number: int, line: str) -> None:
        if re.match(r"\W*\d", line):
            self._damaged += 1
            self._first_fault = self._first_fault or self._fault(line_number, line)

    def _end(self, unended: int | None) -> None:
        """``unended`` is the number of the last line, if the file stops in the middle of it."""
        if self._ready:
            last, row, _ = self._ready[-1]
            is_short = any(row) and self._is_short(row) and self._short == 1
            rows = self._ready[:-_NEIGHBOURS:-1]
            if is_short or (last == unended and self._is_cut(rows, len(row) - 1)):
                self._notices.add(say.CUT, self._ready.pop()[0])
        for line_number, line, _ in self._odd:
            self._notices.add(say.FOOTER, line_number)
            self._count_damage(line_number, line)
        if self._odd and not self._good:
            raise self._fault(*self._odd[0][:2])
        if self._first_fault and self._damaged > max(self._good / 10, min(self._good, 20)):
            raise self._first_fault

    def _flush(self) -> None:
        ready, self._ready = self._ready, []
        for line_number, row, _ in ready:
            if not self._plan.leaves_off and any(row) and self._is_short(row):
                self._notices.add(say.SHORT, line_number)
        cells = by_column([row for _, row, _ in ready], self._width)
        if len(self._filling.names) > self._width:
            cells.append([stamp for _, _, stamp in ready])
        self._filling.add([line_number for line_number, _, _ in ready], cells)

    def _fault(self, line_number: int, line: str) -> InputError:
        place = f"{self._path}, line {line_number}"
        row = split(line.strip(" "), self._plan.layout.separator)
        if self._is_short(row) or any(row[self._width :]):
            return wrong_width(place, len(row), self._width)
        cells = (row[at] for at in self._numeric if not is_missing(row[at]))
        return no_number(place, next((cell for cell in cells if number(cell) is None), line))
