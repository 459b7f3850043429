"""Lines as a table of named and typed columns."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from auricle.recordings import limits
from auricle.recordings.names import seconds_per_unit, usual_role
from auricle.recordings.readers.text import blocks, cells
from auricle.recordings.readers.text.cells import BLANK, NUMBER, TIME, WORD
from auricle.recordings.readers.text.heading import Heading, find_heading, is_setting, is_telling
from auricle.recordings.readers.text.layout import Layout, find_layout
from auricle.recordings.readers.text.lines import Piece
from auricle.recordings.readers.text.logs import Log
from auricle.recordings.readers.text.metadata import COMMENT, Metadata
from auricle.recordings.readers.text.notices import HEADING, Notices
from auricle.recordings.readers.text.rows import Rows
from auricle.recordings.table import Column, Table
from auricle.spec.errors import InputError


class Parsed(NamedTuple):
    """With the lines above the samples, and the names of the columns of words that are left out."""

    table: Table
    above: list[str]
    worded: list[str]


def parse(
    path: Path,
    pieces: Iterator[Piece],
    notices: Notices,
    names: Sequence[str] = (),
    *,
    is_strict: bool = False,
) -> Parsed:
    """``names`` replace the file's own. ``is_strict`` refuses any line that does not fit."""
    log = Log(pieces)
    head, names = next(log.pieces), log.names or names
    layout = find_layout(path, head.lines, "\t" * bool(log.names), notices.remarks)
    heading = _heading(path, head, layout, names, log.is_prefixed, notices)
    names = [log.tag] if log.tag and not heading.names and len(layout.kinds) == 1 else heading.names
    names = [*names, *[""] * (len(layout.kinds) - len(names))]
    limits.check_channels(path, len(names) - layout.kinds.count(WORD) - 1)
    layout = layout._replace(kinds=layout.kinds.ljust(len(names), BLANK))
    rows = Rows(
        path, layout, notices, is_log=log.is_prefixed or not heading.is_row, is_strict=is_strict
    )
    rows.read(chain([head.part(len(layout.above))], log.pieces))

    metadata, columns, lines = Metadata(layout.above), [], rows.lines.first(rows.count)
    for at, unit in enumerate(_units(metadata.units(), names, rows.kinds)):
        # In a few rows, all may be over a thousand. Between semicolons, a point groups too.
        rows.groupings[at].check(("," + "." * (layout.separator == ";")) * is_strict)
        name, values = names[at] or "unnamed", rows.columns[at].first(rows.count)
        if seconds_per_unit(name) and seconds_per_unit(f"{name} [{unit}]"):
            name = f"{name} [{unit}]" if unit else name
        if rows.kinds[at] in (NUMBER, TIME):
            columns.append(Column(name, values, unit, is_clock=rows.kinds[at] == TIME))
    if stamps := log.stamps(lines):
        columns.append(Column("time", stamps, is_clock=True))
    date = rows.clock.date or log.clock.date or metadata.date()
    table = Table(
        path, columns, lambda row: f"{path}, line {lines[row : row + 1][0]:.0f}", date=date
    )
    if rows.odd.blocks:
        table = blocks.in_turn(table, [(0, 0, metadata), *rows.odd.blocks], notices.remarks)
    return Parsed(
        table, layout.above, [n for n, k in zip(names, rows.kinds, strict=True) if k == WORD]
    )


def _heading(
    path: Path,
    head: Piece,
    layout: Layout,
    given: Sequence[str],
    is_prefixed: bool,
    notices: Notices,
) -> Heading:
    """Titles above a row of names go unremarked. Names that do not fit the columns are refused."""
    width, above = len(layout.kinds), layout.above
    names, is_row = find_heading(above, layout.separator, layout.rows, width)
    if is_prefixed and names:
        # The prefix may have a name too, which a space may part from the next.
        first, _, rest = names[0].partition(" ")
        is_count = seconds_per_unit(names[0]) or (is_telling(names[0]) and not usual_role(names[0]))
        if len(names) > width and is_count:
            names = names[1:]
        elif seconds_per_unit(first) and rest[:1].isalpha() and not seconds_per_unit(names[0]):
            names = [rest, *names[1:]]
    if len(given) == layout.kinds.count(NUMBER) < width:
        each = iter(given)
        given = [next(each) if kind == NUMBER else "" for kind in layout.kinds]
    if given and not width <= len(given) <= max(map(len, layout.rows)):
        raise InputError(
            f"{path} has {width} columns, but {len(given)} are named for it; give one name for each"
        )
    if len(names) > max(map(len, layout.rows)) and names[-1]:
        notices.remarks.append(
            f"its first rows have {width} cells for {len(names)} names, "
            "so the last cells are taken to be empty"
        )
    listing = Metadata(above).listing()
    for number, line in zip(head.numbers, () if is_row else above, strict=False):
        row, metadata = cells.texts(line, layout.separator), Metadata([line])
        if any(row) and not COMMENT.match(line) and cells.is_content(line):
            is_last = not (names or given) and number == head.numbers[len(above) - 1]
            if is_last and all(map(is_telling, filter(None, row))) and not is_setting(line, row):
                raise InputError(
                    f"{path}, line {number}: not one name for each of the {width} columns below; "
                    "mend it, or begin it with # if it is a title"
                )
            is_used = metadata.rates_hz or any(metadata.units()) or (names and metadata.names())
            notices.add(HEADING, *[number] * (not is_used and line.strip("\t,; ") not in listing))
    return Heading(list(given) or names, is_row)


def _units(given: list[str], names: list[str], kinds: list[str]) -> list[str]:
    """The metadata's are for all columns, for all but the times, or for the named ones."""
    numeric = [at for at, kind in enumerate(kinds) if kind == NUMBER]
    signals = [at for at in numeric if not seconds_per_unit(names[at])]
    choices = (range(len(names)), numeric, signals, [at for at in signals if names[at]])
    # They may be the row of names, if that begins with a column named "unit".
    fitting = (c for c in choices if len(c) == len(given) and not set(given) <= set(names))
    units = dict(zip(next(fitting, []), given, strict=False))
    return [
        "" if re.search(r"[(\[]\D*[)\]]$", n) else units.get(at, "") for at, n in enumerate(names)
    ]
