"""Finding the table in a file's first lines: its separator, its first row and its columns."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice, pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from auricle.recordings import limits
from auricle.recordings.readers.text import cells, decimal_comma
from auricle.recordings.readers.text.cells import BLANK, NUMBER, TABS, TIME, WHOLE_LINE, WORD, Row
from auricle.recordings.readers.text.heading import column_values, is_setting, is_telling, rises
from auricle.recordings.readers.text.metadata import COMMENT, Metadata, is_units
from auricle.spec.errors import InputError

HEAD_LINES, _MOST_LINES = 200, 2000
_FIGURE_FIRST = re.compile(r"[\s\"',;|]*[-+.]?\d")
_UNSPLIT = re.compile(r"-?\d+[\t;|].*|(?=\D*\d)(?=.*[\s,;|])[-+\d\s.,:;|]+")
_END_OF_HEADER = re.compile(r"\W*end[ _]?of[ _]?header\W*", re.IGNORECASE)


class Layout(NamedTuple):
    """``kinds`` has a letter for each column. ``rows`` are the first samples, below ``above``."""

    separator: str
    kinds: str
    above: list[str]
    rows: list[list[str]]

    @property
    def needed(self) -> int:
        """How many cells a whole row has at least."""
        return self.kinds.rfind(NUMBER) + 1


def find_layout(path: Path, head: Sequence[Any], separator: str, remarks: list[str]) -> Layout:
    """``separator`` is given if it is known."""
    separator = separator or "\t" * any(not isinstance(line, str) for line in head[:1])
    head = list(map(cells.as_line, head[: 5 * _MOST_LINES]))
    content = _content(head)
    lines = [head[at] for at in content]
    separator = separator or _separator(lines[-HEAD_LINES:])
    rows = [cells.texts(line, separator) for line in lines]
    first = _first_sample(lines, rows, _usual(path, rows))
    above, lines = list(head[: content[first]]), lines[first:]
    if separator == "," and len(_usual(path, rows[first:])) <= 2:
        samples = list(filter(cells.is_content, head[len(above) :][:_MOST_LINES]))
        is_decimal, doubt = decimal_comma.judge(samples, above)
        remarks += [doubt] * bool(doubt)
        if is_decimal:  # A second column may be left off nearly every row.
            seldom = (s for s in ";\t" if any(re.search(rf"\d{s}-?\d", each) for each in lines))
            separator = next(seldom, WHOLE_LINE)
    elif separator == "\t" and _is_lined_up(rows[first:], above):
        separator = TABS
    rows = [cells.texts(line, separator) for line in lines]
    usual = _usual(path, rows)
    return Layout(separator, usual, above, [row for row in rows if _fits(row, usual)] or rows)


def _content(lines: Sequence[str]) -> list[int]:
    """Enough lines to reach well into the samples, without comments or what is marked as header."""
    ends = (at for at, line in enumerate(lines[:_MOST_LINES], 1) if _END_OF_HEADER.fullmatch(line))
    content = (at for at in range(max(ends, default=0), len(lines)) if cells.is_content(lines[at]))
    found, figures = [], 0
    for at in islice(content, _MOST_LINES):
        if figures < HEAD_LINES and (lines[at].startswith(";") or not COMMENT.match(lines[at])):
            found.append(at)
            figures += bool(_FIGURE_FIRST.match(lines[at]))
    return found


def _separator(lines: list[str]) -> str:
    """Each line of numbers votes for the first that leaves the fewest figures unsplit."""
    votes = Counter[str]()
    for line in lines:
        rows = {each: cells.texts(line, each) for each in "\t;|, " if each in line.strip(" ")}
        faults = {
            each: sum(bool(_UNSPLIT.fullmatch(c)) and _is_no_value(c) for c in row)
            for each, row in rows.items()
            if NUMBER in cells.kinds(row) and len(row) > 1
        }
        if faults:
            votes[min(faults, key=faults.__getitem__)] += 1 + 9 * bool(_FIGURE_FIRST.match(line))
    alone = sum(cells.number(line) is not None and "," not in line for line in lines)
    # The spaces of a title do not part a lone column.
    return max(votes, key=votes.__getitem__) if sum(votes.values()) > alone / 5 else "\t"


def _is_no_value(cell: str) -> bool:
    return cells.number(cell) is None and cells.kind(cell) != TIME


def _usual(path: Path, rows: list[list[str]]) -> str:
    """Each column's usual kind. One that is often left off counts if it comes again and again."""
    shapes = [shape for shape in map(cells.kinds, rows) if NUMBER in shape][-HEAD_LINES:]
    if not shapes:
        raise InputError(f"{path} holds no rows of numbers; give a file of samples")
    usual = Counter(reversed(shapes)).most_common(1)[0][0]
    for shape in sorted(set(shapes)):
        at = np.flatnonzero([each == shape for each in shapes])
        is_regular = len(at) > 1 and np.ptp(at) > len(shapes) / 2 - 1
        if len(shape) > len(usual) and is_regular and set(shape[len(usual) :]) <= {NUMBER, BLANK}:
            usual += BLANK * (len(shape) - len(usual))
    limits.check_channels(path, usual.count(NUMBER) - 1)
    alike = [shape for shape in shapes if _is_like(shape, usual)]
    others = ([s[at] for s in alike if s[at:]] for at in range(len(usual)))
    return "".join(map(cells.commonest, others))


def _is_like(shape: str, usual: str) -> bool:
    return all(a in (b, BLANK) or b in (WORD, BLANK) for a, b in zip(shape, usual, strict=False))


def _fits(row: Row, usual: str) -> bool:
    """Whether it has numbers where they are usual, as far as it goes."""
    shape = cells.kinds(row)
    return _is_like(shape, usual) and (NUMBER, NUMBER) in zip(shape, usual, strict=False)


def _first_sample(lines: list[str], rows: list[list[str]], usual: str) -> int:
    """Its index, although the lines above it may have figures too, and it may be damaged."""
    if len(rows) > 10 and Metadata(lines[:2]).bare_rate_hz():
        return 2
    fitting = (at for at, row in enumerate(rows) if _fits(row, usual))
    # Where rows begin with a word, a setting such as `Gain,12` fits as far as it goes.
    whole = (a for a in fitting if cells.kind(rows[a][0]) != WORD or len(rows[a]) >= len(usual))
    first = next(whole, 0)
    # A row or two of figures with names below them are metadata, such as values below keys.
    has_keys = first > 0 and not any(map(is_telling, rows[first - 1]))
    for at in range(first + 1, min(first + 4, len(rows) - 10)):
        is_names = cells.kinds(rows[at]).startswith(WORD * len(usual))
        if is_names and (has_keys or all(map(is_telling, rows[at])) or is_units(rows[at])):
            return at + 1
    # A listing of the channels is followed by how many samples each has.
    are_counts = all(c.isdecimal() and 2 * float(c) >= len(rows) for c in rows[first] if c)
    if are_counts and Metadata(lines[:first]).listing():
        return first + 1
    names = max((at for at in range(first) if any(map(is_telling, rows[at]))), default=None)
    is_named = names is not None and not is_setting(lines[names], rows[names])
    if not (is_named and names == first - 1) and _is_numbered(lines[first:], rows[first:]):
        return first + 1
    while first and first - 1 != names:
        row, shape = rows[first - 1], cells.kinds(rows[first - 1])
        is_lost = WORD not in shape and set(row) - {"", "-"}
        is_damaged = is_named and names == first - 2 and len(row) == len(usual)
        is_damaged = is_damaged and (NUMBER in shape or TIME in shape)
        is_metadata = is_units(row) or Metadata([lines[first - 1]]).rates_hz
        if not (is_lost or is_damaged) or is_metadata:
            break
        first -= 1
    return first


def _is_numbered(lines: list[str], rows: list[list[str]]) -> bool:
    """Whether a first row of whole numbers, such as ``0,1``, is names: it is unlike the rest."""
    row, below = rows[0], rows[1:]
    numbers = [int(cell) for cell in row if cell.isdecimal() and len(cell) < 6]
    if not numbers or len(numbers) < sum(map(bool, row)) or len(below) < 10:
        return False
    are_quoted = [line.count('"') == 2 * len(row) for line in lines[:20]]
    if are_quoted[0] and not any(are_quoted[1:]):
        return True
    columns = {at: column_values(below, at) for at, cell in enumerate(row) if cell}
    if any(a >= b for a, b in pairwise(numbers)) or min(map(len, columns.values())) < 10:
        return False
    counts_up = numbers[0] < 2 and numbers[-1] - numbers[0] == len(numbers) - 1
    if not row[0]:
        return counts_up and rises(column_values(below, 0))
    steps = np.diff(columns[0], prepend=numbers[0])
    if len(numbers) < 2 or (steps.min() > 0 and steps[0] < 2 * np.median(steps)):
        return False
    have_points = [all(re.search("[.,]", r[at]) for r in below if r[at:]) for at in columns]
    are_far = [abs(int(row[at]) - v[0]) > 5 * np.ptp(v) > 0 for at, v in columns.items()]
    return all(have_points) or (counts_up and all(np.logical_or(have_points, are_far)))


def _is_lined_up(rows: list[list[str]], above: list[str]) -> bool:
    """Whether tabs are doubled to line the columns up, and not to leave a cell empty."""
    filled, count = Counter(sum(map(bool, row)) for row in rows).most_common(1)[0]
    spans = {len(cells.kinds(row)) for row in rows if sum(map(bool, row)) == filled}
    header = next((line.split("\t") for line in reversed(above) if "\t" in line), None)
    if count < 0.95 * len(rows) or spans == {filled} or header is None:
        return count >= 0.95 * len(rows) and len(spans) > 1
    return sum(map(bool, header)) == filled and (len(spans) > 1 or len(header) != max(spans))
