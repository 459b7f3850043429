"""Samples that run along a line, turned so that each has a line of its own."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby
from pathlib import Path

from auricle.recordings import limits
from auricle.recordings.readers.text.lines import Piece
from auricle.recordings.readers.text.metadata import COMMENT
from auricle.recordings.readers.text.notices import FOOTER, Notices
from auricle.recordings.readers.text.tables import Parsed, parse
from auricle.spec.errors import InputError

_MOST_LINES, _FEWEST_SAMPLES, _LOOK = 16, 64, 20_000
_FIGURE = re.compile(r"(?<![\w.])\d[\d.]*")
_LABEL = re.compile(r"\s*([^\W\d][\w ()]{0,40}?) *[:=] *[\[({]?(?=[-+\d.,;\s]{60})|\s*[\[({]")


def has_long_lines(text: str) -> bool:
    """Whether the start of a file is a few lines of samples, and not a table with many columns."""
    lines = text.split("\n", 1000)
    long = [line for line in lines if _is_long(line)] if len(lines) <= 1000 else []
    if not 0 < len(long) <= _MOST_LINES:
        return False
    others = [line for line in lines if line not in long and not line.startswith("#")]
    is_table = sum(bool(re.match(r" *[-+]?\d", line)) for line in others) > 5
    is_table |= len(others) > 100
    has_names = any(len(re.findall("[\t,;|]", line[:_LOOK])) >= _FEWEST_SAMPLES for line in others)
    is_wide = all(len(_FIGURE.findall(line[:_LOOK])) > limits.MAX_CHANNELS for line in long)
    return not (is_table or has_names) and (len(long) == 1 or is_wide)


def _is_long(line: str) -> bool:
    start = line[:_LOOK]
    return len(_FIGURE.findall(start)) >= _FEWEST_SAMPLES and start.lstrip()[0] not in "#%"


def parse_each(path: Path, texts: Iterable[str], notices: Notices, names: Sequence[str]) -> Parsed:
    """Each long line is read as a column, below the short lines that come before the first."""
    above, found = Piece([], []), list[Parsed]()
    for number, group in groupby(_parts(texts), key=lambda part: part[0]):
        parts = (part for _, part in group)
        start = next(parts)
        while len(start) < _LOOK and (more := next(parts, None)) is not None:
            start += more
        if _is_long(start) and len(found) <= _MOST_LINES:
            pieces = _column(path, number, start, parts)
            head = next(pieces) if found else above.followed_by(next(pieces))
            found.append(parse(path, chain([head], pieces), notices, names[len(found) :][:1]))
        elif not found:
            above = above.followed_by(Piece([number], [start[:_LOOK]]))
        elif start.strip() and not COMMENT.match(start):
            notices.add(FOOTER, number)
    columns = [column for each in found for column in each.table.columns]
    if len({len(each.values) for each in columns}) != 1 or len(found) > _MOST_LINES:
        raise InputError(
            f"{path} has lines of unequal length, or over {_MOST_LINES} lines of many samples; "
            "save a row for each sample and a column for each channel"
        )
    notices.remarks += [f"took each of its {len(found)} long lines for a channel"] * (
        len(found) > 1
    )
    return found[0]._replace(table=found[0].table._replace(columns=columns))


def _parts(texts: Iterable[str]) -> Iterator[tuple[int, str]]:
    number = 1
    for text in texts:
        parts = text.split("\n")
        yield from enumerate(parts, number)
        number += len(parts) - 1


def _column(path: Path, number: int, text: str, rest: Iterator[str]) -> Iterator[Piece]:
    """A label at its start becomes the column's name."""
    separator = _separator(text[:_LOOK])
    if label := _LABEL.match(text):
        text = (label[1] + (separator or " ") if label[1] else "") + text[label.end() :]
    for more in rest:
        *cells, last = text.split(separator) or [""]
        if len(last) > _LOOK:
            raise InputError(
                f"{path}, line {number}: {last[:20]!r} begins a cell of over {_LOOK} characters; "
                "use the same separator along the whole line"
            )
        yield _piece(number, cells)
        text = last + " " * text[-1:].isspace() * (separator is None) + more
    yield _piece(number, [*text.rstrip(" ])};").split(separator)])
    yield Piece([number], [""])


def _piece(number: int, cells: list[str]) -> Piece:
    """An empty cell is written so that it does not pass for a blank line."""
    return Piece([number] * len(cells), [cell.strip() or '""' for cell in cells])


def _separator(text: str) -> str | None:
    """None is any space. Commas come last, since they may be decimal ones."""
    figures = len(_FIGURE.findall(text))
    if found := next((each for each in "\t;|" if 8 * text.count(each) > figures), None):
        return found
    is_spaced = 8 * len(re.findall(r"\d +[-+\d]", text)) > figures
    return None if is_spaced or "," not in text else ","
