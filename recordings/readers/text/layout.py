"""How delimited text is laid out, judged from its first lines."""

import re
from collections import Counter
from itertools import islice, takewhile
from pathlib import Path
from typing import NamedTuple

from auricle.recordings import limits
from auricle.recordings.columns.clock import CLOCK
from auricle.recordings.names import usual_role
from auricle.recordings.readers.text.cells import is_missing, number, shape, split
from auricle.recordings.readers.text.metadata import is_units
from auricle.spec.errors import InputError

HEAD_LINES = 200
_SEPARATORS = ("\t", ";", "|", ",", " ")
_FIGURES = re.compile(r"(?=\D*\d)[-+\d\s.,:;|]+")
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])")  # A spreadsheet's errors begin with # too.


class Layout(NamedTuple):
    """``numeric`` marks the columns of a usual row. ``preamble`` is the lines above the data."""

    separator: str
    numeric: tuple[bool, ...]
    names: list[str]
    preamble: list[str]


def is_content(line: str) -> bool:
    return bool(line.strip(" \x1a\xa0")) and not _COMMENT.match(line.lstrip(" "))


def find_layout(path: Path, lines: list[str]) -> Layout:
    """Comments and titles are passed over. A row of units joins the names, in brackets."""
    content = list(islice((at for at, line in enumerate(lines) if is_content(line)), HEAD_LINES))
    head = [lines[at].strip(" ") for at in content]
    separator = find_separator(head)
    rows = [split(line, separator) for line in head]
    usual = usual_shape(path, rows)
    first = first_row(rows, usual)
    above = [index for index in range(first) if any(rows[index])]
    header = [rows[index] for index in above[-2:]]
    comments = [line for line in lines[: content[0]] if line.strip()]
    if comments and not header:
        header = [split(re.sub(r"^[# ]*(Labels:= *)?", "", comments[-1]), separator)]
    names = header_names(header, len(usual))
    if names is None and above:
        raise misnamed(f"{path}, line {content[above[-1]] + 1}", len(usual))
    return Layout(separator, usual, names or [""] * len(usual), lines[: content[first]])


def misnamed(place: str, width: int) -> InputError:
    return InputError(
        f"{place}: not one name for each of the {width} columns below; "
        "mend it, or begin it with # if it is a title"
    )


def find_separator(lines: list[str]) -> str:
    """Of those that yield about the most rows of numbers, the one that leaves the cleanest cells.

    It is tab, which is harmless, if none yields any.
    """
    found = {}
    for separator in _SEPARATORS:
        rows = (split(line, separator) for line in lines if separator in line)
        found[separator] = [row for row in rows if any(shape(row))]
    most = max(map(len, found.values()))

    def score(separator: str) -> tuple[float, float]:
        rows = found[separator]
        unsplit = sum(any(map(_is_unsplit, row)) for row in rows)
        plain = sum(all(number(cell) is not None for cell in row) for row in rows)
        return -round(4 * unsplit / max(len(rows), 1)), round(plain / max(len(rows), 1))

    return max((each for each in _SEPARATORS if len(found[each]) >= 0.8 * most), key=score)


def _is_unsplit(cell: str) -> bool:
    """Whether it is figures with some separator still among them."""
    if re.match(r"-?\d+[\t;|]", cell):
        return True
    if not _FIGURES.fullmatch(cell) or CLOCK.fullmatch(cell):
        return False
    return cell != cell.strip(",") or (number(cell) is None and bool(re.search(r"[\s,;|]", cell)))


def usual_shape(path: Path, rows: list[list[str]]) -> tuple[bool, ...]:
    shapes = Counter(filter(any, map(shape, rows)))
    if not shapes:
        raise InputError(f"{path} holds no rows of numbers; give a file of samples")
    usual = shapes.most_common(1)[0][0]
    limits.check_channels(path, sum(usual) - 1)
    return usual


def first_row(rows: list[list[str]], usual: tuple[bool, ...]) -> int:
    """A title such as "Rate,250" looks like a damaged row, but for the names that follow it."""
    before = takewhile(lambda row: shape(row) != usual, rows)
    words = (
        index
        for index, row in enumerate(before)
        if not (any(shape(row)) or all(map(is_missing, row)))
    )
    return next(i for i in range(max(words, default=0), len(rows)) if _resembles(rows[i], usual))


def _resembles(row: list[str], usual: tuple[bool, ...]) -> bool:
    """Whether half of the usual numbers are there, which tells data from a title or a header."""
    cells = [cell for cell, numeric in zip(row, usual, strict=False) if numeric]
    numbers = sum(shape(cells))
    missing = sum(map(is_missing, cells))
    return numbers > 0 and 2 * (numbers + missing) >= sum(usual)


def header_names(header: list[list[str]], width: int) -> list[str] | None:
    """The names in the last rows above the data, or None if no row there fits the columns."""
    padded = [(row + [""] * width)[:width] for row in header if not any(row[width:])]
    if len(padded) == 2 and not _is_title(*padded):
        return with_units(*padded)
    if header and not any(header[-1][width:]) and len(header[-1]) >= min(width, 2):
        return padded[-1]
    return None


def with_units(names: list[str], units: list[str]) -> list[str]:
    return [f"{name} [{unit}]" if unit else name for name, unit in zip(names, units, strict=True)]


def _is_title(upper: list[str], lower: list[str]) -> bool:
    """And not the names, with their units below."""
    if sum(map(bool, upper)) < max(sum(map(bool, lower)), 2):
        return True
    return any(map(usual_role, lower)) and not (any(map(usual_role, upper)) or is_units(lower))
