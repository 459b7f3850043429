"""How a device's text is to be read, judged from its first lines."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from auricle.recordings import limits
from auricle.recordings.columns.clock import CLOCK
from auricle.recordings.columns.time_names import seconds_per_unit
from auricle.recordings.names import usual_role
from auricle.recordings.readers.text import decimal_comma
from auricle.recordings.readers.text.cells import TABS, WHOLE_LINE, is_missing, number, shape, split
from auricle.recordings.readers.text.first_sample import first_sample
from auricle.recordings.readers.text.heading import (
    Heading,
    Rows,
    find_heading,
    is_setting,
    is_telling,
)
from auricle.recordings.readers.text.layout import (
    HEAD_LINES,
    Layout,
    find_separator,
    is_content,
    misnamed,
    usual_shape,
)
from auricle.recordings.readers.text.lines import Piece
from auricle.recordings.readers.text.metadata import COMMENT, Metadata, is_units
from auricle.recordings.readers.text.notices import HEADING, Notices
from auricle.recordings.readers.text.table import wrong_width
from auricle.spec.errors import InputError

_MOST_LINES = 2000
_FIGURE_FIRST = re.compile(r"[\s\"',;|]*[-+.]?\d")
_END_OF_HEADER = re.compile(r"\W*end[ _]?of[ _]?header\W*", re.IGNORECASE)


class Plan(NamedTuple):
    """``clocks`` are the columns of clock times, and ``full_line`` shows where spaces put cells.

    ``is_log`` is for prefixed or nameless rows. ``leaves_off`` says that short rows are usual.
    """

    layout: Layout
    clocks: list[int]
    full_line: str
    is_log: bool
    leaves_off: bool


def find_plan(
    path: Path,
    head: Piece,
    notices: Notices,
    names: Sequence[str] = (),
    separator: str = "",
    *,
    is_prefixed: bool = False,
) -> Plan:
    """``names`` and ``separator`` are given if they are known from elsewhere.

    ``is_prefixed`` says that something, such as a time, was taken off the start of each line.
    """
    content = _content(head.lines)
    lines = [head.lines[at].strip(" ") for at in content]
    figures = list(filter(_FIGURE_FIRST.match, lines))
    separator = separator or find_separator(figures if 3 * len(figures) > len(lines) else lines)
    rows = [split(line, separator) for line in lines]
    usual = usual_shape(path, rows[-HEAD_LINES:] if len(rows) > 2 * HEAD_LINES else rows)
    first = first_sample(lines, rows, usual)
    above, samples = head.lines[: content[first]], head.lines[content[first] :][: 5 * _MOST_LINES]
    lines, rows = lines[first:], rows[first:]

    if separator == "," and len(usual) <= 2:
        verdict = decimal_comma.judge(
            list(filter(is_content, samples[:_MOST_LINES])), len(names) or _count_names(above)
        )
        if verdict.is_decimal:
            # A second column may be left off nearly every row.
            seldom = (s for s in ";\t" if any(re.search(rf"\d{s}-?\d", each) for each in lines))
            separator = next(seldom, WHOLE_LINE)
        if verdict.doubt:
            notices.remark(verdict.doubt)
    elif separator == "\t" and not names and _is_lined_up(rows, above):
        separator = TABS
    elif len(usual) == 1 and not any(any(shape(row[1:])) for row in rows):
        separator = "\t" if separator == " " else separator
    rows = [split(line, separator) for line in lines]
    usual = usual_shape(path, rows)
    lines = [line for line, row in zip(lines, rows, strict=True) if _is_data(row, usual)]
    rows = [row for row in rows if _is_data(row, usual)]

    width = max(len(usual), _regular_width(samples, separator))
    heading = find_heading(above, separator, rows, width)
    if is_prefixed and heading.names:
        heading = heading._replace(names=_after_prefix(heading.names, width))
    if names:
        heading = Heading(_given(path, names, usual, width), heading.lines, heading.is_row)
    _account_for(path, head.part(0, len(above)), heading, separator, width, notices)
    all_names = heading.names or [""] * width
    limits.check_channels(path, len(all_names) - usual.count(False) - 1)
    numeric = usual + (False,) * (len(all_names) - len(usual))
    if len(all_names) > max(width, *map(len, rows)) and all_names[-1]:
        notices.remark(
            f"its first rows have {width} cells for {len(all_names)} names, "
            "so the last cells are taken to be empty"
        )
    usual_row = next(row for row in rows if shape(row) == usual)
    clocks = [at for at, cell in enumerate(usual_row) if CLOCK.fullmatch(cell)]
    full = ""
    if separator == " ":
        full = _lined_up(path, head.part(len(above), len(above) + len(rows)), lines, len(numeric))
    short = sum(any(usual[len(row) :]) for row in rows)
    layout = Layout(separator, numeric, all_names, above)
    return Plan(
        layout, clocks, full, is_prefixed or not heading.is_row, short > max(len(rows) / 20, 2)
    )


def keeps_its_columns(line: str, full_line: str) -> bool:
    """Whether a short row that is parted by spaces lacks only its last cells."""
    own, full = (re.finditer(r"\S+", each) for each in (line, full_line))
    pairs = zip(own, full, strict=False)
    return "  " not in line or all(a.start() < b.end() and b.start() < a.end() for a, b in pairs)


def _lined_up(path: Path, head: Piece, samples: list[str], width: int) -> str:
    """The fullest of the lines. They are refused if many have blanks, and not at their ends."""
    wanted = set(samples)
    lines = {n: line for n, line in zip(*head, strict=True) if line.strip(" ") in wanted}
    counts = {n: len(split(line.strip(" "), " ")) for n, line in lines.items()}
    full = next((line for n, line in lines.items() if counts[n] == width), "")
    odd = [n for n in lines if counts[n] < width and not keeps_its_columns(lines[n], full)]
    if len(odd) > len(lines) / 4 and shape(split(full, " "))[-1]:
        raise wrong_width(f"{path}, line {odd[0]}", counts[odd[0]], width)
    return full


def _after_prefix(names: list[str], width: int) -> list[str]:
    """Without the name of the prefix itself, which may be parted from the next by a space."""
    is_count = seconds_per_unit(names[0]) or (is_telling(names[0]) and not usual_role(names[0]))
    if len(names) > width and is_count:
        return names[1:]
    first, _, rest = names[0].partition(" ")
    is_two = seconds_per_unit(first) and rest[:1].isalpha() and not seconds_per_unit(names[0])
    return [rest, *names[1:]] if is_two else names


def _content(lines: list[str]) -> list[int]:
    """Enough lines to reach well into the samples, without comments or what is marked as header."""
    ends = (at for at, line in enumerate(lines[:_MOST_LINES], 1) if _END_OF_HEADER.fullmatch(line))
    start, found, figures = max(ends, default=0), [], 0
    content = (at for at in range(start, len(lines)) if is_content(lines[at]))
    for at in islice(content, _MOST_LINES):
        if lines[at].startswith(";") or not COMMENT.match(lines[at]):
            found.append(at)
            figures += bool(_FIGURE_FIRST.match(lines[at]))
        if figures >= HEAD_LINES:
            break
    return found


def _is_data(row: list[str], usual: tuple[bool, ...]) -> bool:
    """Whether it has numbers where they are usual, as far as it goes."""
    cells = [cell for cell, numeric in zip(row, usual, strict=False) if numeric]
    return any(shape(cells)) and all(is_missing(c) or shape([c])[0] for c in cells)


def _count_names(above: list[str]) -> int:
    """How many names stand directly above lines that have a comma in them."""
    lines = [line for line in above if line.strip()]
    plain = [line for line in lines if not COMMENT.match(line)]
    if plain and re.fullmatch(r"(\D+)\d+\W*, *\1\d+\W*", plain[-1]):
        return 2  # Numbered alike, as ch1 and ch2 are.
    row = split(lines[-1].lstrip("#% "), ",") if lines else []
    if row and not is_setting(lines[-1], row):
        is_far = not above[-1].strip() or COMMENT.match(lines[-1]) or len(lines) > 2
        is_title = is_far or " " in row[0] or "..." in row[0]
        if any(map(is_telling, row)) or is_units(row) or not is_title:
            return len(row)
    return next((len(names) for names in Metadata(above).names()), 0)


def _is_lined_up(rows: Rows, above: list[str]) -> bool:
    """Whether tabs are doubled to line the columns up, and not to leave a cell empty."""
    counts = Counter(sum(map(bool, row)) for row in rows)
    filled, count = counts.most_common(1)[0]
    spans = {
        len("\t".join(row).rstrip("\t").split("\t"))
        for row in rows
        if sum(map(bool, row)) == filled
    }
    header = next((split(line, "\t") for line in reversed(above) if "\t" in line), None)
    if count < 0.95 * len(rows) or spans == {filled}:
        return False
    if header is None:
        return len(spans) > 1
    return sum(map(bool, header)) == filled and (len(spans) > 1 or len(header) != max(spans))


def _regular_width(lines: list[str], separator: str) -> int:
    """That of the longest rows of numbers that come often, or at even steps as a slow channel's."""
    if separator in (WHOLE_LINE, TABS):
        return 0
    counts = np.array(
        [len(line.split()) if separator == " " else line.count(separator) + 1 for line in lines]
    )
    for count in np.unique(counts)[::-1][:20]:
        found = np.flatnonzero(counts == count)
        is_even = len(found) > 2 and len(set(np.diff(found).tolist())) == 1
        rows = [split(lines[at].strip(" "), separator) for at in found[:5]]
        are_numbers = all(len(row) == count and None not in map(number, row) for row in rows)
        is_spread = np.ptp(found) > len(lines) / 2
        if are_numbers and is_spread and (is_even or 20 * len(found) > len(lines)):
            return int(count)
    return 0


def _given(path: Path, names: Sequence[str], usual: tuple[bool, ...], width: int) -> list[str]:
    """They are for every column, or else for those that hold numbers."""
    if len(names) == sum(usual) < len(usual):
        each = iter(names)
        return [next(each) if numeric else "" for numeric in usual]
    if len(names) != width:
        raise InputError(
            f"{path} has {width} columns, but {len(names)} are named for it; give one name for each"
        )
    return list(names)


def _account_for(
    path: Path, above: Piece, heading: Heading, separator: str, width: int, notices: Notices
) -> None:
    """Titles above a row of names go unremarked. Names that do not fit the columns are refused."""
    if heading.is_row:
        return
    listing = Metadata(above.lines).listing()
    for line_number, line in zip(*above, strict=True):
        row, metadata = split(line, separator), Metadata([line])
        if not any(row) or COMMENT.match(line) or not is_content(line):
            continue
        is_last = not heading.names and line_number == above.numbers[-1]
        if is_last and all(map(is_telling, filter(None, row))) and not is_setting(line, row):
            raise misnamed(f"{path}, line {line_number}", width)
        is_used = metadata.rates_hz or any(metadata.units()) or (heading.names and metadata.names())
        if not (is_used or line.strip("\t,; ") in listing):
            notices.add(HEADING, line_number)
