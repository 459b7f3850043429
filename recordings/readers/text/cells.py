"""What the cells of delimited text hold."""

import csv
import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from auricle.recordings.columns.clock import DATE
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError

_MISSING = {"", "na", "n/a", "#n/a", "null", "none", "-"}
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_WHOLE = re.compile(r"^ *[-+]?\d+\s*$", re.MULTILINE)
# What was meant as a number, though it may carry brackets, grouping or a unit. Not a date or time.
_NUMERAL = re.compile(r"[^\w;|]*\d[\d .,'\xa0\u202f]*[^\w;|]*[^\W\d]{0,3}")


TABS = "\t+"
"""The separator of columns that are lined up with one tab or more."""
WHOLE_LINE = "\n"
"""The separator of a single column."""


def split(line: str, separator: str) -> list[str]:
    if separator == TABS:
        return list(filter(None, split(line, "\t")))
    if separator == WHOLE_LINE:
        return [line.strip().strip("'\"")]
    if '"' not in line or len(line) >= csv.field_size_limit():
        cells = line.split(None if separator == " " else separator)
    else:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip().strip("'") for cell in cells]


def number(cell: str) -> float | None:
    try:
        return float(cell.replace(",", ".").replace("_", "?"))
    except ValueError:
        return None


def shape(row: list[str]) -> tuple[bool, ...]:
    """Which cells were meant as numbers."""
    return tuple(
        number(cell) is not None or bool(_NUMERAL.fullmatch(cell) and not re.fullmatch(DATE, cell))
        for cell in row
    )


class Numbers:
    """Reads one column, piece by piece. ``place`` names the line of a row of the piece."""

    def __init__(self) -> None:
        self._has_whole = False
        self._decimal_marks: set[str] = set()
        self._doubts: dict[str, str] = {}

    def __call__(self, cells: list[str], place: Callable[[int], str]) -> Floats:
        text = "\n".join(cells)
        for mark in ".,":
            if mark in text and mark not in self._decimal_marks:
                self._look_for_grouping(mark, cells, place)
        self._has_whole = self._has_whole or bool(not self._decimal_marks and _WHOLE.search(text))
        with suppress(ValueError):
            return np.array(text.replace(",", ".").replace("_", "?").split("\n"), np.float64)
        values = [math.nan if is_missing(cell) else number(cell) for cell in cells]
        if None in values:
            row = values.index(None)
            raise no_number(place(row), cells[row])
        return np.array(values, np.float64)

    def _look_for_grouping(
        self, mark: str, cells: Sequence[str], place: Callable[[int], str]
    ) -> None:
        for row, cell in enumerate(cells):
            if mark in cell:
                if not _GROUPED.fullmatch(cell.strip()):
                    self._decimal_marks.add(mark)
                    return
                if mark not in self._doubts:
                    self._doubts[mark] = f"{place(row)}: {cell.strip()!r}"

    def check(self, suspect_marks: str = "") -> None:
        """Once all is read. A mark may group thousands if the column has it only where it could.

        It is suspected of that beside whole numbers or the other mark, or in ``suspect_marks``.
        """
        is_mixed = self._has_whole or len(self._doubts.keys() | self._decimal_marks) > 1
        for mark, doubt in self._doubts.items():
            if mark not in self._decimal_marks and (is_mixed or mark in suspect_marks):
                raise InputError(
                    f"{doubt} may be a decimal or thousands; "
                    "save the file without thousands separators"
                )


def is_missing(cell: str) -> bool:
    return cell.strip().casefold() in _MISSING


def no_number(place: str, cell: str) -> InputError:
    return InputError(
        f"{place}: {cell.strip()[:80]!r} is not a plain number; mend it, or leave the cell empty"
    )
