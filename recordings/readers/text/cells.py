"""A line's cells, and what each holds."""

import csv
import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from typing import Any

from auricle.recordings.clock_times import CLOCK, DATE

Row = Sequence[Any]
NUMBER, TIME, WORD, BLANK = "ntw-"
TABS, WHOLE_LINE = "\t+", "\n"
"""The separators of columns that are lined up with one tab or more, and of a single column."""
_MISSING = {"", "na", "n/a", "#n/a", "null", "none", "-"}
# What was meant as a number, though it may carry brackets, grouping or a unit.
_NUMERAL = re.compile(r"[^\w;|]*\d[\d .,'\xa0\u202f]*[^\w;|]*[^\W\d]{0,3}")
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])")  # A spreadsheet's errors begin with # too.


def split(lines: Sequence[Any], separator: str) -> list[Row]:
    """A row for each line, whose cells may still have spaces around them."""
    if not lines or not isinstance(lines[0], str):
        return list(lines)
    if separator == " ":
        lines = [" ".join(line.split()) for line in lines]
    elif separator == TABS:
        lines, separator = [re.sub(TABS, "\t", line.strip()) for line in lines], "\t"
    form: dict[str, Any] = {"delimiter": separator.replace(WHOLE_LINE, "\x1e")}
    rows: list[Row] = list(csv.reader(lines, skipinitialspace=True, **form))
    # A quote that is never closed must not take the next lines with it.
    return rows if len(rows) == len(lines) else [next(csv.reader([each], **form)) for each in lines]


def texts(line: Any, separator: str) -> list[str]:
    """One line's cells, as the heading's are wanted."""
    return [_text(cell).strip().strip("'") for cell in split([line[:100_000]], separator)[0]]


def as_line(line: Any) -> str:
    """A spreadsheet's row in words, to find its heading by."""
    return (
        line if isinstance(line, str) else "\t".join(" ".join(c.split()) for c in texts(line, ""))
    )


def _text(cell: Any) -> str:
    if isinstance(cell, date) and not isinstance(cell, datetime):
        return f"{cell} 00:00:00"  # A spreadsheet gives midnight as a bare date.
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def is_content(line: Any) -> bool:
    start = line if isinstance(line, str) else f"{line[0]},"
    return bool(start.strip(" \x1a\xa0")) and not _COMMENT.match(start.lstrip(" "))


def number(cell: Any) -> float | None:
    """NaN for a missing sample, and None for what is no number."""
    if not isinstance(cell, str):
        return float(cell) if type(cell) in (int, float) else None
    if (cell := cell.strip().strip("'")).casefold() in _MISSING:
        return math.nan
    try:
        return None if cell[-1] == "," else float(cell.replace(",", ".").replace("_", "?"))
    except ValueError:
        return None


def kind(cell: Any) -> str:
    if not isinstance(cell, str):
        is_time = isinstance(cell, date | time | timedelta)
        return TIME if is_time else WORD if number(cell) is None else NUMBER
    if (cell := cell.strip().strip("'")).casefold() in _MISSING:
        return BLANK
    if number(cell) is not None or (_NUMERAL.fullmatch(cell) and not re.fullmatch(DATE, cell)):
        return NUMBER
    return TIME if CLOCK.fullmatch(cell) else WORD


def kinds(row: Row) -> str:
    """A letter for each cell, up to the last that is not empty."""
    filled = max((at + 1 for at, cell in enumerate(row) if str(cell).strip()), default=0)
    return "".join(map(kind, row[:filled]))


def commonest(seen: Iterable[str]) -> str:
    """Of the kinds that are not blank. In a tie it is numbers, so that no column is dropped."""
    counts = Counter(seen)
    return max(filter(counts.get, (NUMBER, TIME, WORD)), key=counts.__getitem__, default=BLANK)
