"""What the lines that are no samples mean: a message, damage, a further heading or a footer."""

import re
from collections.abc import Sequence
from enum import IntEnum
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np

from auricle.recordings.readers.text import cells
from auricle.recordings.readers.text import notices as say
from auricle.recordings.readers.text.cells import NUMBER, WORD, Row
from auricle.recordings.readers.text.layout import HEAD_LINES, Layout
from auricle.recordings.readers.text.lines import Piece
from auricle.recordings.readers.text.metadata import COMMENT, Metadata
from auricle.spec.arrays import Floats, Ints
from auricle.spec.errors import InputError

_MESSAGE = re.compile(r"\W*[^\W\d]{2}.*?(?:[=:]|\.\.\.| \w)|[-=*_ ]{3,}$")
_NEIGHBOURS, _MOST_ODD = 50, 1_000_000


class Sort(IntEnum):
    WHOLE, SHORT, EMPTY, SKIPPED, ODD = range(5)


class Batch(NamedTuple):
    """For each line of a piece: its cells, values and sort, and the samples that it stands for."""

    piece: Piece
    rows: list[Row]
    columns: Sequence[Row]
    values: Floats
    sorts: Ints
    copies: Ints

    def text(self, at: int) -> str:
        return cells.as_line(self.piece.lines[at])[:20_000]


class OddLines:
    """``blocks`` gains the row at which each later heading stood, its line and its metadata."""

    def __init__(self, path: Path, layout: Layout, notices: say.Notices, *, is_log: bool) -> None:
        self._path, self._layout, self._notices, self._is_log = path, layout, notices, is_log
        self.good, self._faults = 0, list[InputError]()
        self.blocks: list[tuple[int, int, Metadata]] = []

    def settle(self, batch: Batch, count: int, *, is_last: bool, may_be_cut: bool) -> int:
        """Fills in its copies, up to the line that is returned. ``count`` rows came before it."""
        sorts, copies = batch.sorts, batch.copies
        end = self._footer(batch) if is_last else len(sorts) - HEAD_LINES
        found, odd = np.flatnonzero(sorts[:end] <= Sort.SHORT), np.flatnonzero(sorts == Sort.ODD)
        stop, copies[:] = int(found[-1]) + 1 if len(found) else 0, sorts <= Sort.EMPTY
        if len(odd) > (_MOST_ODD if stop or self.good else 0):
            raise self.fault(batch, int(odd[0]))
        if may_be_cut and len(found) > 1 and not self.good:
            self._drop_if_cut(batch, found[:_NEIGHBOURS], 0, within_number=self._is_log)
        if may_be_cut and len(found) > 1 and is_last:
            near, last = found[:-_NEIGHBOURS:-1], len(batch.rows[stop - 1]) - 1
            self._drop_if_cut(batch, near, last, within_number=stop == len(sorts))
        self.good += len(found)
        for _, run in groupby(odd[odd < stop].tolist(), np.cumsum(sorts <= Sort.SHORT).__getitem__):
            self._judge(batch, list(run), count)
        for at in range(stop, len(sorts)) if is_last else ():
            if sorts[at] not in (Sort.EMPTY, Sort.SKIPPED):
                self._skip(batch, at, say.FOOTER)
        if is_last and len(self._faults) > max(self.good / 10, min(self.good, 20)):
            raise self._faults[0]
        return stop

    def fault(self, batch: Batch, at: int) -> InputError:
        row, kinds = batch.rows[at], self._layout.kinds
        cause = f"{len(row)} columns where the others have {len(kinds)}; mend or remove that line"
        if len(row) >= self._layout.needed and len(cells.kinds(row)) <= len(kinds):
            pairs = zip(row, kinds, strict=False)
            wrong = (str(cell) for cell, k in pairs if k == NUMBER and cells.number(cell) is None)
            cell = next(wrong, batch.text(at)).strip()[:80]
            cause = f"{cell!r} is not a plain number; mend it, or leave the cell empty"
        return InputError(f"{self._path}, line {batch.piece.numbers[at]}: {cause}")

    def _footer(self, batch: Batch) -> int:
        """Where words after a gap begin a short footer, whose figures might pass for samples."""
        sorts = batch.sorts
        for at in range(max(len(sorts) - HEAD_LINES, 2), len(sorts) - 1):
            if max(sorts[at - 2 : at]) <= Sort.SHORT and not batch.text(at).strip():
                rest = [
                    n for n in range(at, len(sorts)) if sorts[n] not in (Sort.EMPTY, Sort.SKIPPED)
                ]
                is_short = rest and sorts[rest[0]] == Sort.ODD and 10 * len(rest) < self.good + at
                words = [batch.text(n) for n in rest if sorts[n] == Sort.ODD]
                if is_short and re.match(r"\W*[^\W\d]", words[0]) and not self._is_heading(words):
                    return at
        return len(sorts)

    def _drop_if_cut(self, batch: Batch, near: Ints, column: int, *, within_number: bool) -> None:
        """A file's first or last line is then short, or has a brief number far from the others."""
        are_short, own = batch.sorts[near] == Sort.SHORT, batch.values[: column + 1][-1, near]
        is_cut = are_short[0] and not are_short[1:].any()
        if within_number and len(set(own)) >= 6 and len(own) >= 20 and not are_short.any():
            is_far = own[0] and abs(own[0] - own[1]) > 5 * np.abs(np.diff(own[1:])).max()
            first, *others = (len(str(batch.rows[at][column : column + 1])) for at in near.tolist())
            is_cut = is_far and first < min(others)
        if is_cut:
            batch.copies[near[0]] = 0
            self._notices.add(say.CUT, batch.piece.numbers[int(near[0])])

    def _judge(self, batch: Batch, run: list[int], count: int) -> None:
        """Odd lines above a row of samples."""
        lines, numbers = list(map(batch.text, run)), [batch.piece.numbers[at] for at in run]
        width, needed = len(self._layout.kinds), self._layout.needed
        row = count + int(batch.copies[: run[0]].sum())
        if not row and len(run) < 4 and (self._is_log or len(batch.rows[run[0]]) < needed):
            return self._notices.add(say.CUT, *numbers)
        if row and self._is_heading(lines):
            batch.copies[run[0] : run[-1]] = 0
            if (own := Metadata(lines[:200])).rates_hz:
                self.blocks.append((row, numbers[0], own))
            return self._notices.add(say.REPEATED, *numbers)
        for place, (at, line) in enumerate(zip(run, lines, strict=True)):
            # A message that comes again and again is printed in place of the samples.
            is_repeated, odd = lines[max(place - 1, 0) : place + 2].count(line) > 1, batch.rows[at]
            is_row = sum(map(bool, odd)) == width > 1 and not self._is_log
            if COMMENT.match(line) or (_MESSAGE.match(line[:200]) and not (is_row or is_repeated)):
                self._notices.add(say.MESSAGE, numbers[place])
                continue
            is_remains = len(odd) < needed and self._layout.separator != " "
            if not (self._is_log or is_remains or re.fullmatch(r"[!?*]+", line.strip())):
                raise self.fault(batch, at)
            self._skip(batch, at, say.DAMAGED)
            # Two rows that ran together make a long line, and one cell too many does not.
            is_long = len(odd) > width and len(line) > 1.5 * len(batch.text(run[0] - 1))
            is_two = WORD not in cells.kinds(odd) and (is_long or len(odd) >= 2 * width)
            batch.copies[at] = 1 + is_two

    def _is_heading(self, lines: Sequence[str]) -> bool:
        """Whether they state a rate again, or repeat the names just to be seen."""
        above = self._layout.above
        is_block = Metadata(lines[:200]).rates_hz and Metadata(above).rates_hz
        return bool(is_block) or set(map(str.strip, lines)) <= set(map(str.strip, above))

    def _skip(self, batch: Batch, at: int, why: str) -> None:
        """It counts as damage if it begins as samples do."""
        self._notices.add(why, batch.piece.numbers[at])
        if batch.sorts[at] == Sort.ODD and re.match(r"\W*\d", batch.text(at)):
            self._faults.append(self._faults[0] if self._faults else self.fault(batch, at))
