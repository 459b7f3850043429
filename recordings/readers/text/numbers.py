"""A column's cells as numbers, a piece at a time."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from auricle.recordings.readers.text.cells import number
from auricle.spec.arrays import Bools, Floats
from auricle.spec.errors import InputError

_GROUPED = r" *[-+]?[1-9]\d{0,2}[.,]\d{3}\s*$"
_WHOLE = re.compile(r"(?m)^ *[-+]?\d+\s*$")


def to_numbers(
    cells: Sequence[Any], read: Callable[[Any], float | None] | None
) -> tuple[Floats, Bools]:
    """With NaN for what is missing or no number, and a mark for each of the latter."""
    if not read:
        with suppress(TypeError, ValueError):
            text, plain = "\n".join(cells), cells
            if "," in text or "_" in text or "" in cells:
                mended = f"{text}\n".replace(",\n", "?\n").replace("_", "?").replace(",", ".")
                plain = [cell or "nan" for cell in mended.split("\n")[:-1]]
            return np.fromiter(map(float, plain), np.float64).reshape(len(cells)), np.zeros(
                len(cells), bool
            )
    values = list(map(read or number, cells))
    return np.array(values, np.float64), np.array([each is None for each in values], bool)


class Grouping:
    """A mark may group thousands if a column has it only where it could. Else it is ``decimal``."""

    def __init__(self) -> None:
        self._has_whole, self.decimal, self._doubts = False, set[str](), dict[str, str]()

    def see(self, cells: Sequence[Any], place: Callable[[int], str]) -> None:
        with suppress(TypeError):  # A spreadsheet's numbers have no marks.
            text = "\n".join(cells)
            for mark in (each for each in ".," if each in text and each not in self.decimal):
                if re.search(rf"(?m)^(?!{_GROUPED}).*[{mark}]", text):
                    self.decimal.add(mark)
                row = text.count("\n", 0, text.index(mark))
                self._doubts.setdefault(mark, f"{place(row)}: {cells[row].strip()!r}")
            self._has_whole |= not self.decimal and bool(_WHOLE.search(text))

    def check(self, suspects: str) -> None:
        """It is suspected of that beside whole numbers or the other mark, or among ``suspects``."""
        is_mixed = self._has_whole or len(self._doubts) > 1
        for mark, doubt in self._doubts.items():
            if mark not in self.decimal and (is_mixed or mark in suspects):
                raise InputError(
                    f"{doubt} may be a decimal or thousands; "
                    "save the file without thousands separators"
                )
