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
        self._has_decimals = self._has_whole = False
        self._doubt = ""

    def __call__(self, cells: list[str], place: Callable[[int], str]) -> Floats:
        text = "\n".join(cells)
        if not self._has_decimals:
            self._look_for_grouping(cells if "." in text or "," in text else cells[:200], place)
        with suppress(ValueError):
            return np.array(text.replace(",", ".").replace("_", "?").split("\n"), np.float64)
        values = [math.nan if is_missing(cell) else number(cell) for cell in cells]
        if None in values:
            row = values.index(None)
            raise no_number(place(row), cells[row])
        return np.array(values, np.float64)

    def _look_for_grouping(self, cells: Sequence[str], place: Callable[[int], str]) -> None:
        for row, cell in enumerate(map(str.strip, cells)):
            if "." not in cell and "," not in cell:
                self._has_whole |= cell.lstrip("+-").isdigit()
            elif not _GROUPED.fullmatch(cell):
                self._has_decimals = True
                return
            elif not self._doubt:
                self._doubt = f"{place(row)}: {cell!r}"

    def check(self) -> None:
        """Once all is read."""
        if self._doubt and self._has_whole and not self._has_decimals:
            raise InputError(
                f"{self._doubt} may be a decimal or thousands; "
                "save the file without thousands separators"
            )


def is_missing(cell: str) -> bool:
    return cell.strip().casefold() in _MISSING


def no_number(place: str, cell: str) -> InputError:
    return InputError(
        f"{place}: {cell.strip()[:80]!r} is not a plain number; mend it, or leave the cell empty"
    )
