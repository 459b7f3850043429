"""Which of the lines above the samples name the columns, and which column each name is for."""

import re
from typing import NamedTuple

import numpy as np

from auricle.recordings import limits
from auricle.recordings.columns.clock import CLOCK, DATE
from auricle.recordings.columns.time_names import seconds_per_unit
from auricle.recordings.names import usual_role
from auricle.recordings.readers.text.cells import TABS, WHOLE_LINE, number, split
from auricle.recordings.readers.text.layout import header_names, with_units
from auricle.recordings.readers.text.metadata import COMMENT, UNIT, Metadata, is_units, uncommented
from auricle.spec.arrays import Floats

Rows = list[list[str]]

_LONGEST = 50_000
_MARK = re.compile(r"\W*|\W*(?:end\W?of\W?header|end_of_header|(?:begin|start) data)\W*|\[data\]")
_COUNTER = re.compile(r"(?:sample|index|idx|row|count|no?|id|frame|packet)s?\b", re.IGNORECASE)


class Heading(NamedTuple):
    """``names`` is empty if there are none. ``lines`` are the indices of those that gave them."""

    names: list[str]
    lines: list[int]
    is_row: bool = False


def is_telling(name: str) -> bool:
    """Whether it can hardly be anything but a column's name."""
    if not 0 < len(name) < 200:
        return False
    is_time = seconds_per_unit(name) and not UNIT.fullmatch(name)
    return bool(usual_role(name) or is_time or _COUNTER.fullmatch(name))


def is_setting(line: str, row: list[str]) -> bool:
    """Whether it is a key with its value, although it may have as many cells as a row of names."""
    filled, metadata = list(filter(None, row[: 2 * limits.MAX_CHANNELS])), Metadata([line])
    has_figure = any(re.match(r"[-+]?\d", cell) for cell in filled[1:])
    if not filled or (metadata.rates_hz and (has_figure or not any(map(is_telling, filled)))):
        return True
    if re.match(r"\w+=\t", line) or (metadata.rates_hz and re.match(r"[\w ]+[=:] ?\d", line)):
        return True
    if len(filled) == 1:
        if "=" in line and metadata.names():
            return True
        if len(parts := [part.strip() for part in re.split("[,;]", line)]) == 2 and all(parts):
            return bool(metadata.names()) or is_setting(line, parts)
        return bool(re.search(r"=|:\s", line)) and not usual_role(line)
    if filled[0].endswith((":", "=")) != filled[-1].endswith((":", "=")) or "=" in filled:
        return True
    if re.search("[=:]", row[0]) and len(filled) in map(len, metadata.names()):
        return True
    if not row[0] or is_telling(row[0]) or UNIT.fullmatch(row[0]) or row[0].isdecimal():
        return False
    if len(filled) == 2 and has_figure:
        is_time = re.fullmatch(DATE, filled[1]) or CLOCK.fullmatch(filled[1])
        return number(filled[1]) is not None or bool(is_time or metadata.likely_rate())
    return any(map(UNIT.fullmatch, metadata.units()))


def find_heading(above: list[str], separator: str, below: Rows, width: int) -> Heading:
    """A row of names comes before the metadata's, and those before the last comment's."""
    metadata = Metadata(above)
    if metadata.bare_rate_hz():
        return Heading([], [])
    lines = {
        at: line for at, line in _unwrapped(above).items() if not _MARK.fullmatch(line.lower())
    }
    plain = [at for at, line in lines.items() if not _is_comment(line, separator)]
    rows = {at: _cells(lines[at], separator, width) for at in list(lines)[-40:] + plain[-40:]}
    header = [at for at in plain[-40:] if not is_setting(lines[at], rows[at])]
    if header and plain[-2:] == [header[-1], plain[-1]] != header[-2:]:
        # A row of units, such as `raw,mV`, looks like a key and its value.
        upper, lower = (list(filter(None, rows[at])) for at in plain[-2:])
        is_own = len(upper) == len(lower) == _used(below, width) and is_units(lower)
        header += plain[-1:] * (is_own and not re.search("(?i)unit|[=:]", lower[0]))
    fitting = (_aligned(each, below, width, metadata, by_key=True) for each in metadata.names())
    listed = next(filter(None, fitting), None)
    comments = [at for at in list(lines)[-40:] if at not in plain]
    if header and comments and comments[-1] > header[-1]:
        # Above names in a comment, a line is a title unless its own names tell otherwise.
        row, is_told = rows[comments[-1]], any(map(is_telling, rows[header[-1]]))
        if len(row) == width > 1 and all(map(is_telling, row)) and not is_told:
            header = []
    fits = header and _used(below, width) <= len(rows[header[-1]]) <= width
    if header and not (listed and (metadata.listing() or not fits)):
        # Above settings, a line is a title unless its names tell otherwise.
        is_last = header[-1] == plain[-1] or any(map(is_telling, rows[header[-1]]))
        is_own = not listed or header[-1] == plain[-1]
        found = _from_rows([rows[at] for at in header], separator, below, width, metadata)
        if found and is_last and is_own:
            padding = [""] * (width - len(found[0]))
            return Heading(found[0] + padding, header[-found[1] :], is_row=True)
    if listed:
        return Heading(listed, [])
    last = [rows[at] for at in comments[-2:] if rows[at]]
    has_units = [len(row) for row in last] == [width] * 2 and is_units(last[1])
    if has_units and any(map(is_telling, last[0])):
        return Heading(with_units(*last), comments[-2:])
    if last and not last[0][-1] and (wrapped := _wrapped(last, width)):
        return Heading(wrapped[0], comments[-2:])
    for at in reversed(comments):
        row = rows[at]
        is_told = all(map(is_telling, row)) and (len(row) > 1 or " " not in row[0])
        is_names = at == comments[-1] or (len(row) == width and is_told)
        if is_names and not is_setting(uncommented(lines[at]), row):
            shifted = _aligned(row, below, width, metadata) if is_told else None
            if names := shifted or header_names([row], width):
                return Heading(names, [at])
    return Heading([], [])


def _is_comment(line: str, separator: str) -> bool:
    """A row of names may itself begin with its separator, or with a per cent sign."""
    if separator == ";" and line.startswith(";") and ";" in line[1:]:
        return False
    return bool(COMMENT.match(line)) and not re.match(r"%Sp?O2", line, re.IGNORECASE)


def _unwrapped(above: list[str]) -> dict[int, str]:
    """A quoted name may have a line break in it."""
    lines: dict[int, str] = {}
    for at, line in enumerate(above):
        is_open = lines.get(at - 1, "").count('"') % 2 and '"' in line
        lines[at] = f"{lines.pop(at - 1)} {line}" if is_open else line.strip(" ")[:_LONGEST]
    return lines


def _cells(line: str, separator: str, width: int) -> list[str]:
    """Between spaces, a name may have a space of its own, or a unit in brackets.

    A program that writes its names as Python's bytes leaves them as ``b'name'``.
    """
    line = uncommented(line) if _is_comment(line, separator) else line
    row = split(re.sub(r"\bb'([^']*)'", r"\1", line), separator)
    if separator in (" ", TABS, WHOLE_LINE) and len(row) != width:
        for pattern in (r"\s{2,}|\t", r"\s+(?![(\[])", r"\s*[,;]\s*"):
            if len(other := re.split(pattern, line.strip())) == width:
                return other
    return row


def _from_rows(
    rows: Rows, separator: str, below: Rows, width: int, metadata: Metadata
) -> tuple[list[str], int] | None:
    """The names, and how many of the last rows they take."""
    last, whole = rows[-1], width
    width = max(_used(below, width), min(len(last), width))
    if len(last) < width and (wrapped := _wrapped(rows, width) or _wrapped(rows, whole)):
        return wrapped
    if len(last) == width and is_units(last) and (wrapped := _wrapped(rows[:-1], width)):
        return with_units(wrapped[0], last), wrapped[1] + 1
    is_column = len(rows) > 1 and len(rows[-2]) == len(last) == width == 1
    if is_column and is_units(last) and (" " not in rows[-2][0] or is_telling(rows[-2][0])):
        return with_units(rows[-2], last), 2
    if len(last) == width and (stacked := _stacked(rows)):
        return stacked
    count = 2 if len(rows) > 1 and not _is_title(rows[-2], last) else 1
    if any(last[width:]):
        # The rows may leave off the last columns. Between spaces it may be one name of two words.
        is_plain = width > 1 and not any(" " in cell for cell in last)
        is_names = separator != " " and (is_plain or any(map(is_telling, last[:width])))
        if not (is_names or len(last) <= max(map(len, below))):
            return None
        width = len(last)
    if len(last) < width and (shifted := _aligned(last, below, width, metadata)):
        upper = header_names(rows[-count:], len(last)) or last
        return shifted[: width - len(last)] + upper if shifted[-len(last) :] == last else shifted, 1
    found = header_names(rows[-count:], width)
    return (found, count) if found else None


def _wrapped(rows: Rows, width: int) -> tuple[list[str], int] | None:
    """Names that run on over the last rows. A terminal may break the line inside a name."""
    if len(rows) < 2 or seconds_per_unit(rows[-1][0]):
        return None
    for count in range(2, len(rows) + 1):
        names = [cell for row in rows[-count:] for cell in (row if row[-1] else row[:-1])]
        if len(names) == width and all(names) and len(rows[-count]) > 1:
            return names, count
    upper, lower = rows[-2:]
    is_broken = len(lower) < len(upper) == width + 1 - len(lower) and len(lower) > 1
    if is_broken and is_telling(upper[0]) and not is_units(lower):
        return [*upper[:-1], upper[-1] + lower[0], *lower[1:]], 2
    return None


def _stacked(rows: Rows) -> tuple[list[str], int] | None:
    """Names that go down three rows or four, where the last two do not tell the signals."""
    for count in range(3, min(len(rows), 4) + 1):
        stack = rows[-count:]
        if len(set(map(len, stack))) > 1 or not any(map(is_units, stack[1:])):
            continue
        units = next(row for row in reversed(stack) if is_units(row))
        lower = [cell for row in stack[1:] if row is not units for cell in row]
        if sum(map(is_telling, stack[0])) > max(sum(map(is_telling, lower)), 1):
            parts = zip(*(row for row in stack if row is not units), strict=True)
            names = [" ".join(filter(None, own)) for own in parts]
            return with_units(names, units), count
    return None


def _used(below: Rows, width: int) -> int:
    """How many columns there are, without the empty ones at the end."""
    return max((at + 1 for row in below for at, cell in enumerate(row[:width]) if cell), default=0)


def _is_title(upper: list[str], lower: list[str]) -> bool:
    """Whether it is a key and a word above the names, and not names above their units."""
    if is_units(lower):
        return False
    if any(map(is_telling, lower)):
        return not any(map(is_telling, upper)) or not seconds_per_unit(upper[0])
    is_pair = sum(map(bool, upper)) == 2 and all(lower[:2])
    return is_pair and not any(map(is_telling, upper))


def _aligned(
    names: list[str], below: Rows, width: int, metadata: Metadata, *, by_key: bool = False
) -> list[str] | None:
    """Fewer names than columns are for the last ones, if the first hold row names or times."""
    used = _used(below, width)
    unnamed = used - len(names)
    if unnamed < 0 or (unnamed > 1 and not by_key):
        return None
    leading = []
    for at in range(unnamed):
        values = column_values(below, at)
        if len(values) and not rises(values):
            return None
        leading.append(_time_name(values, metadata.rate_hz, may_count=by_key))
    if unnamed and (seconds_per_unit(names[0]) or _COUNTER.match(names[0])):
        first, second = column_values(below, 0), column_values(below, unnamed)
        is_clock = not len(second) and any(":" in "".join(row[1:2]) for row in below)
        if not (len(first) and is_clock) and not rises(second):
            return None
    elif unnamed and not by_key and not _are_row_names(below, names):
        return None
    return [*leading, *names, *[""] * (width - used)]


def _are_row_names(below: Rows, names: list[str]) -> bool:
    """A column of words may have the first name, with a last column that has none."""
    cells = [row[0] for row in below if row]
    return len(column_values(below, 0)) > 0 or (
        len(set(cells)) > 2 and any(map(usual_role, names[:1]))
    )


def _time_name(values: Floats, rate_hz: float | None, *, may_count: bool) -> str:
    """A column is one of times if it rises by the stated interval, in some unit."""
    if rate_hz and len(values) > 1:
        step = np.diff(values[:50]).mean()
        for unit, seconds in (("s", 1), ("ms", 1e-3), ("min", 60)):
            if abs(step * seconds * rate_hz - 1) < 0.05 and (may_count or step != 1):
                return f"time [{unit}]"
    return ""


def column_values(rows: Rows, at: int) -> Floats:
    """Empty unless most of the column is numbers."""
    cells = [row[at] for row in rows if at < len(row) and row[at]]
    values = np.array([each for each in map(number, cells) if each is not None], np.float64)
    return values[np.abs(values) < 1e100] if 2 * len(values) > len(cells) else values[:0]


def rises(values: Floats) -> bool:
    return len(values) > 2 and bool((np.diff(values) > 0).mean() > 0.95)
