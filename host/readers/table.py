"""Delimited text as a table of numbers."""

import codecs
import csv
import math
import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np

from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError

# The UTF-32 marks begin with the UTF-16 ones, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEPARATORS = ("\t", ";", "|", ",", " ")
_MISSING = {"", "na", "n/a", "#n/a", "null", "none", "-"}
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
# What was meant as a number, though it may carry brackets, grouping or a unit. Not a date or time.
_NUMERAL = re.compile(r"[^\w;|]*\d[\d .,'\xa0\u202f]*[^\w;|]*[^\W\d]{0,3}")
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])")  # A spreadsheet's errors begin with # too.
_HEAD_LINES = 200


class Table(NamedTuple):
    """Named columns, each with a value for every one of ``line_numbers``."""

    columns: list[tuple[str, Floats]]
    line_numbers: list[int]
    comments: list[str]
    """The lines beginning with # that come before all else."""


def read_table(path: Path) -> Table:
    """Read the columns that hold numbers. An empty cell becomes NaN.

    Comments, titles and blank lines are passed over, and so are rows of empty cells before and
    after the data. A row of units joins the names, in brackets.
    """
    lines = {
        number: line.strip(" ")
        for number, line in enumerate(re.split(r"\r\n?|\n", _decode(path)), start=1)
        if line.strip(" \x1a\xa0")
    }
    content = [number for number, line in lines.items() if not _COMMENT.match(line)]
    separator = _separator([lines[number] for number in content[:_HEAD_LINES]])
    rows = [_cells(lines[number], separator) for number in content]
    shapes = Counter(filter(any, map(_shape, rows[:_HEAD_LINES])))
    if not shapes:
        raise InputError(f"{path} holds no rows of numbers; give a CSV file or a WFDB record")
    usual = shapes.most_common(1)[0][0]
    first = next(index for index, row in enumerate(rows) if _resembles(row, usual))
    last = next(index for index in reversed(range(len(rows))) if any(rows[index]))

    above = [index for index in range(first) if any(rows[index])]
    header = [rows[index] for index in above[-2:]]
    comments = [line for number, line in lines.items() if number < content[0]]
    if comments and not header:
        header = [_cells(comments[-1].lstrip("# "), separator)]
    names = _names(header, len(usual))
    if names is None and above:
        raise InputError(
            f"{path}, line {content[above[-1]]}: not one name for each of the {len(usual)} columns "
            "below; mend it, or begin it with # if it is a title"
        )

    line_numbers, rows = content[first : last + 1], rows[first : last + 1]
    for number, row in zip(line_numbers, rows, strict=True):
        if any(row) and (any(usual[len(row) :]) or any(row[len(usual) :])):
            raise InputError(
                f"{path}, line {number}: {len(row)} columns where the others have {len(usual)}; "
                "mend or remove that line"
            )
    columns = []
    for index, name in enumerate(names or [""] * len(usual)):
        cells = [row[index] if index < len(row) else "" for row in rows]
        if _holds_numbers(cells):
            columns.append((name or "unnamed", _column(cells, line_numbers, path)))
    return Table(columns, line_numbers, comments)


def _decode(path: Path) -> str:
    raw = path.read_bytes()
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in raw[:2]:
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        # Digits are the same in every code page, so at worst a name is misspelt.
        text = raw.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(f"{path} is not text; give a CSV file or a WFDB record's .hea file")
    return text.replace("\N{MINUS SIGN}", "-").replace("\ufeff", "")


def _separator(lines: list[str]) -> str:
    """The separator that yields the most rows of numbers; tab, which is harmless, if none does."""

    def score(separator: str) -> tuple[int, int]:
        rows = [_cells(line, separator) for line in lines if separator in line]
        plain = sum(all(_number(cell) is not None for cell in row) for row in rows)
        return sum(any(_shape(row)) for row in rows), plain

    return max(_SEPARATORS, key=score)


def _cells(line: str, separator: str) -> list[str]:
    if '"' not in line or len(line) >= csv.field_size_limit():
        cells = line.split(None if separator == " " else separator)
    else:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip().strip("'") for cell in cells]


def _number(cell: str) -> float | None:
    try:
        return float(cell.replace(",", ".").replace("_", "?"))
    except ValueError:
        return None


def _shape(row: list[str]) -> tuple[bool, ...]:
    return tuple(_number(cell) is not None or bool(_NUMERAL.fullmatch(cell)) for cell in row)


def _resembles(row: list[str], usual: tuple[bool, ...]) -> bool:
    """Whether half of the usual numbers are there, which tells data from a title or a header."""
    cells = [cell for cell, numeric in zip(row, usual, strict=False) if numeric]
    numbers = sum(_shape(cells))
    missing = sum(cell.casefold() in _MISSING for cell in cells)
    return numbers > 0 and 2 * (numbers + missing) >= sum(usual)


def _names(header: list[list[str]], width: int) -> list[str] | None:
    """The names in the last rows above the data, or None if no row there fits the columns."""
    padded = [(row + [""] * width)[:width] for row in header if not any(row[width:])]
    if len(padded) == 2 and sum(map(bool, padded[0])) >= max(sum(map(bool, padded[1])), 2):
        return [f"{name} [{unit}]" if unit else name for name, unit in zip(*padded, strict=True)]
    if header and not any(header[-1][width:]) and len(header[-1]) >= min(width, 2):
        return padded[-1]
    return None


def _holds_numbers(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell.casefold() not in _MISSING][:_HEAD_LINES]
    return 2 * sum(_shape(filled)) > len(filled)


def _column(cells: list[str], line_numbers: list[int], path: Path) -> Floats:
    values = [math.nan if cell.casefold() in _MISSING else _number(cell) for cell in cells]
    if None in values:
        index = values.index(None)
        raise InputError(
            f"{path}, line {line_numbers[index]}: {cells[index]!r} is not a plain number; "
            "mend it, or leave the cell empty"
        )
    marked = [index for index, cell in enumerate(cells) if "." in cell or "," in cell]
    all_grouped = marked and all(_GROUPED.fullmatch(cells[index]) for index in marked)
    if all_grouped and any(cell.lstrip("+-").isdigit() for cell in cells):
        raise InputError(
            f"{path}, line {line_numbers[marked[0]]}: {cells[marked[0]]!r} may be a decimal or "
            "thousands; save the file without thousands separators"
        )
    return np.array(values, np.float64)
