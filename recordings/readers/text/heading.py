"""Which of the lines above the samples name the columns, and which column each name is for."""

import re
from typing import NamedTuple

import numpy as np

from auricle.recordings.names import seconds_per_unit, usual_role
from auricle.recordings.readers.text import cells
from auricle.recordings.readers.text.cells import NUMBER, TABS, TIME, WHOLE_LINE
from auricle.recordings.readers.text.metadata import COMMENT, UNIT, Metadata, is_units, uncommented
from auricle.spec.arrays import Floats

Rows = list[list[str]]
_MARK = re.compile(r"(?i)\W*|\W*(?:end[\W_]?of[\W_]?header|(?:begin|start) data)\W*|\[data\]")
_COUNTER = re.compile(r"(?:sample|index|idx|row|count|no?|id|frame|packet)s?\b", re.IGNORECASE)


class Heading(NamedTuple):
    """``names`` is empty if there are none. ``is_row`` unless comments or settings gave them."""

    names: list[str]
    is_row: bool = False


def is_telling(name: str) -> bool:
    """Whether it can hardly be anything but a column's name."""
    is_time = seconds_per_unit(name) and not UNIT.fullmatch(name)
    return 0 < len(name) < 200 and bool(usual_role(name) or is_time or _COUNTER.fullmatch(name))


def is_setting(line: str, row: list[str]) -> bool:
    """Whether it is a key with its value, although it may have as many cells as a row of names."""
    filled, metadata = list(filter(None, row[:1000])), Metadata([line])
    has_figure = any(re.match(r"[-+]?\d", cell) for cell in filled[1:])
    if not filled or (metadata.rates_hz and (has_figure or not any(map(is_telling, filled[1:])))):
        return True
    if re.match(r"\w+=\t", line):
        return True
    if len(filled) == 1:
        if len(parts := [part.strip() for part in re.split("[,;]", line)]) == 2 and all(parts):
            return bool(metadata.names()) or is_setting(line, parts)
        return bool(re.search(r"=|:\s", line)) and bool(metadata.names() or not usual_role(line))
    if filled[0].endswith((":", "=")) != filled[-1].endswith((":", "=")) or "=" in filled:
        return True
    if re.search("[=:]", row[0]) and len(filled) in map(len, metadata.names()):
        return True
    if not row[0] or is_telling(row[0]) or UNIT.fullmatch(row[0]) or row[0].isdecimal():
        return False
    if len(filled) == 2 and has_figure:
        return not re.search(r"[^\W\d]", filled[1]) or bool(metadata.likely_rate())
    return any(map(UNIT.fullmatch, metadata.units()))


def find_heading(above: list[str], separator: str, below: Rows, width: int) -> Heading:
    """A row of names comes before the metadata's, and those before a comment's."""
    metadata, plain, comments = Metadata(above), Rows(), Rows()
    ends_in_row = ends_in_comment = False
    # A quoted name may have a line break in it.
    text = re.sub(r'(?m)^([^"\n]*(?:"[^"\n]*"[^"\n]*)*"[^"\n]*)\n(?=.*")', r"\1 ", "\n".join(above))
    for line in [] if metadata.bare_rate_hz() else text.split("\n")[-400:]:
        # A row of names may itself begin with its separator, or with a per cent sign.
        is_names = re.match(r"(?i)%Sp?O2|;.*;" if separator == ";" else r"(?i)%Sp?O2", line)
        is_comment = bool(COMMENT.match(line) and not is_names)
        row = _cells(line := uncommented(line) if is_comment else line, separator, width)
        if not _MARK.fullmatch(line):
            rows = comments if is_comment else plain
            # A row of units, such as `raw,mV`, looks like a key and its value.
            are_units = ends_in_row and len(cells.kinds(row)) == width and is_units(row)
            are_units = are_units and not re.search("(?i)unit|[=:]", row[0])
            is_row = are_units or not is_setting(line, row)
            rows += [row] * is_row
            ends_in_row, ends_in_comment = (ends_in_row, is_row) if is_comment else (is_row, False)

    fitting = (_aligned(each, below, width, metadata, by_key=True) for each in metadata.names())
    listed, widest = next(filter(None, fitting), None), max(width, *map(len, below))
    told = next((row for row in reversed(comments) if len(row) == width == _told(row)), [])
    # Comments are often sentences, so only telling names reach further than the last.
    comments = comments[-2:] if comments[1:] and _told(comments[-2]) else comments[-1:]
    commented = _names(comments, below, width, metadata) if ends_in_comment else None
    commented = commented if commented and len(commented) <= widest else None
    is_told = bool(commented and _told(commented) and width > 1)
    fits = ends_in_row and width <= len(plain[-1]) <= widest and not metadata.listing()
    if plain and (fits or not listed):
        # Above settings or names in a comment, a line is a title unless its names tell otherwise.
        found = _names(plain, below, width, metadata, has_spaces=separator == " ")
        if found and ((ends_in_row and not is_told) or _told(plain[-1])):
            return Heading(found, is_row=True)
    return Heading(listed or commented or told)


def _cells(line: str, separator: str, width: int) -> list[str]:
    """Between spaces, a name may have a space of its own, or a unit in brackets.

    A program that writes its names as Python's bytes leaves them as ``b'name'``.
    """
    row = cells.texts(re.sub(r"\bb'([^']*)'", r"\1", line), separator)
    is_spaced = separator in (" ", TABS, WHOLE_LINE)
    for pattern in (r"\s{2,}|\t", r"\s+(?![(\[])", r"\s*[,;]\s*") if is_spaced else ():
        if len(row) != width and len(other := re.split(pattern, line.strip())) == width:
            return other
    return row


def _names(
    rows: Rows, below: Rows, width: int, metadata: Metadata, *, has_spaces: bool = False
) -> list[str] | None:
    """From the last rows: names that may be wrapped or stacked, with any units below them."""
    if not rows:
        return None
    rows, units = rows[-8:], list[str]()
    if len(rows) > 1 and _are_units(*rows[-2:]):
        units = rows.pop()
    names = rows.pop()
    if len(names) < width and not seconds_per_unit(names[0]):
        names = _unwrapped(rows, names, width) or names
    elif units and rows and len(rows[-1]) == len(names) and _told(rows[-1]) > max(_told(names), 1):
        names = [f"{upper} {lower}".strip() for upper, lower in zip(rows[-1], names, strict=True)]
    if any(names[width:]):
        # The rows may leave off the last columns. Between spaces it may be one name of two words.
        is_plain = width > 1 and not any(" " in cell for cell in names)
        is_names = not has_spaces and (is_plain or _told(names[:width]))
        if not (is_names or len(names) <= max(map(len, below))):
            return None
    units = [""] * (len(names) - len(units)) * has_spaces + units + [""] * len(names)
    names = [f"{name} [{u}]" if u else name for name, u in zip(names, units, strict=False)]
    if len(names) < width:
        padded = names + [""] * (width - len(names)) if len(names) > 1 else None
        return _aligned(names, below, width, metadata) or padded
    return names[: max(width, len(cells.kinds(names)))]


def _told(row: list[str]) -> int:
    return sum(map(is_telling, row))


def _are_units(upper: list[str], lower: list[str]) -> bool:
    """And not the names, below a title."""
    above, below = (sum(map(bool, row)) for row in (upper, lower))
    if is_units(lower):
        return above > 1 or len(lower) > 1 or " " not in upper[0] or is_telling(upper[0])
    is_even = len(upper) == len(lower) and above >= max(below, 2)
    return is_even and not _told(lower) and bool(_told(upper) or above > 2 or not all(lower[:2]))


def _unwrapped(rows: Rows, last: list[str], width: int) -> list[str] | None:
    """Names that run on over several rows. A terminal may break the line inside a name."""
    names = last
    for row in reversed(rows):
        names = (row if row[-1] else row[:-1]) + names
        if len(names) == width and all(names) and len(row) > 1:
            return names
    upper = rows[-1] if rows else [""]
    if 1 < len(last) < len(upper) == width + 1 - len(last) and is_telling(upper[0]):
        return [*upper[:-1], upper[-1] + last[0], *last[1:]]
    return None


def _aligned(
    names: list[str], below: Rows, width: int, metadata: Metadata, *, by_key: bool = False
) -> list[str] | None:
    """Fewer names than columns are for the last ones, if the first hold row names or times."""
    unnamed, leading = width - len(names), [column_values(below, at) for at in range(width)]
    if unnamed < 0 or (unnamed > 1 and not by_key):
        return None
    if any(len(values) and not rises(values) for values in leading[:unnamed]):
        return None
    if unnamed and (seconds_per_unit(names[0]) or _COUNTER.match(names[0])):
        is_clock = len(leading[0]) and cells.kinds(below[0]).startswith(NUMBER + TIME)
        if not (is_clock or rises(leading[unnamed])):
            return None
    elif unnamed and not (by_key or len(leading[0]) or _are_row_names(below, names)):
        return None
    return [*(_time_name(v, metadata.rate_hz, may_count=by_key) for v in leading[:unnamed]), *names]


def _are_row_names(below: Rows, names: list[str]) -> bool:
    """A column of words may have the first name, with a last column that has none."""
    return len({row[0] for row in below}) > 2 and bool(usual_role(names[0]))


def _time_name(values: Floats, rate_hz: float | None, *, may_count: bool) -> str:
    """A column is one of times if it rises by the stated interval, in some unit."""
    step = np.diff(values[:50]).mean() if len(values) > 1 else 0
    for unit, seconds in (("s", 1), ("ms", 1e-3), ("min", 60)):
        if abs(step * seconds * (rate_hz or 0) - 1) < 0.05 and (may_count or step != 1):
            return f"time [{unit}]"
    return ""


def column_values(rows: Rows, at: int) -> Floats:
    """Empty unless most of the column is numbers."""
    values = np.array([cells.number(row[at]) for row in rows if row[at:] and row[at]], np.float64)
    known = values[np.abs(values) < 1e100]
    return known if 2 * len(known) > len(values) else known[:0]


def rises(values: Floats) -> bool:
    return len(values) > 2 and bool((np.diff(values) > 0).mean() > 0.95)
