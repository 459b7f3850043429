"""Where the samples begin, when the lines above them have figures too."""

import re
from itertools import pairwise

import numpy as np

from auricle.recordings.columns.clock import CLOCK
from auricle.recordings.readers.text.cells import is_missing, number, shape
from auricle.recordings.readers.text.heading import (
    Rows,
    column_values,
    is_setting,
    is_telling,
    rises,
)
from auricle.recordings.readers.text.layout import first_row
from auricle.recordings.readers.text.metadata import Metadata, is_units


def first_sample(lines: list[str], rows: Rows, usual: tuple[bool, ...]) -> int:
    """The index of its row. ``rows`` are the cells of ``lines``."""
    if len(rows) > 10 and Metadata(lines[:2]).bare_rate_hz():
        return 2
    first = _below_late_names(rows, first_row(rows, usual), len(usual))
    while first and _is_sparse(rows[first - 1]):
        first -= 1
    has_clock = CLOCK.fullmatch(next(row[0] for row in reversed(rows) if shape(row) == usual))
    while first + 1 < len(rows):
        line, row = lines[first], rows[first]
        is_named = first > 0 and any(map(is_telling, rows[first - 1]))
        is_named = is_named and not is_setting(lines[first - 1], rows[first - 1])
        is_quoted = (
            all(map(str.isdecimal, row))
            and _is_quoted(line, row)
            and not any(
                map(_is_quoted, lines[first + 1 : first + 20], rows[first + 1 : first + 20])
            )
        )
        if not is_named and (is_quoted or _is_numbered(line, row, rows[first + 1 :])):
            return first + 1
        has_key = _is_word(row[0]) and (usual[0] or has_clock or len(row) != len(usual))
        if not has_key or (is_named and not Metadata([line]).rates_hz):
            return first + _is_count_of_samples(lines[:first], row, len(rows))
        first += 1
    return first


def _is_sparse(row: list[str]) -> bool:
    """Whether it is samples, though short or missing. Dashes alone may stand for units."""
    is_figures = any(row) and None not in map(number, row)
    times = [cell for cell in row if not is_missing(cell)]
    is_lost = len(times) < len(row) and all(map(CLOCK.fullmatch, times))
    return is_figures or (is_lost and not set(row) <= {"", "-"})


def _is_quoted(line: str, row: list[str]) -> bool:
    return line.count('"') == 2 * len(row)


def _is_word(cell: str) -> bool:
    return bool(re.match(r"\W*[^\W\d]{2}", cell)) and number(cell) is None and not is_missing(cell)


def _below_late_names(rows: Rows, first: int, width: int) -> int:
    """A row or two of figures with names below them are metadata, such as values below keys."""
    has_keys = first > 0 and not any(map(is_telling, rows[first - 1]))
    for at in range(first + 1, min(first + 4, len(rows) - 10)):
        row = rows[at]
        is_names = len(row) >= width and not any(shape(row)) and not any(map(is_missing, row))
        if is_names and (has_keys or all(map(is_telling, row)) or is_units(row)):
            return at + 1
    return first


def _is_count_of_samples(above: list[str], row: list[str], rows: int) -> bool:
    """A listing of the channels is followed by how many samples each has."""
    are_counts = all(cell.isdecimal() and 2 * float(cell) >= rows for cell in row if cell)
    return are_counts and bool(Metadata(above).listing())


def _is_numbered(line: str, row: list[str], below: Rows) -> bool:
    """Whether a row that looks like samples is names, such as ``Time,1,2`` or ``,0,1``."""
    numbers = [int(cell) for cell in row if cell.isdecimal() and len(cell) < 6]
    words = [cell for cell in row if cell and not cell.isdecimal()]
    is_rising = all(a < b for a, b in pairwise(numbers))
    if not numbers or not is_rising or not all(re.match(r"[^\W\d]", word) for word in words):
        return False
    columns = {at: column_values(below, at) for at, cell in enumerate(row) if cell}
    if words:
        # A word is a name only above figures. Above words, it is just one of them.
        above_figures = [
            cell
            for at, cell in enumerate(row)
            if cell in words and number(cell) is None and not is_missing(cell)
            if any(re.match(r"\W*\d", each[at]) for each in below[:20] if each[at:])
        ]
        is_named = row[0] in above_figures and not is_setting(line, row)
        return is_named or any(map(is_telling, above_figures))
    if len(below) < 10 or min(map(len, columns.values())) < 10:
        return False
    counts_up = numbers[0] < 2 and numbers[-1] - numbers[0] == len(numbers) - 1
    if not row[0]:
        return counts_up and rises(column_values(below, 0))
    steps = np.diff(columns[0], prepend=numbers[0])
    if len(numbers) < 2 or (steps.min() > 0 and steps[0] < 2 * np.median(steps)):
        return False
    have_points = [all(re.search("[.,]", r[at]) for r in below if r[at:]) for at in columns]
    are_far = [
        abs(int(row[at]) - values[0]) > 5 * np.ptp(values) > 0 for at, values in columns.items()
    ]
    return all(have_points) or (counts_up and all(np.logical_or(have_points, are_far)))
