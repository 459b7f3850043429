"""A device's text as a table of numbers."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from auricle.recordings.columns.time_names import seconds_per_unit
from auricle.recordings.readers.text import long_lines
from auricle.recordings.readers.text.layout import HEAD_LINES, Layout
from auricle.recordings.readers.text.lines import Piece, as_lines, read_text
from auricle.recordings.readers.text.logs import STAMP_END, plain_rows
from auricle.recordings.readers.text.metadata import COMMENT, Metadata
from auricle.recordings.readers.text.notices import FOOTER, Notices
from auricle.recordings.readers.text.plan import find_plan
from auricle.recordings.readers.text.rows import Rows, Stamps
from auricle.recordings.readers.text.table import Filling, Table, check_size
from auricle.spec.errors import InputError

Units = dict[str, tuple[str, str]]


class Reading(NamedTuple):
    """``units`` has the own name and the unit of each column that the metadata gave a unit."""

    table: Table
    units: Units
    notices: Notices


def read_samples(path: Path, *, names: Sequence[str] = (), head_only: bool = False) -> Reading:
    """``names`` replace the file's own."""
    check_size(path)
    texts, notices = read_text(path), Notices()
    start = next(texts, "")
    texts = chain([start], islice(texts, 0 if head_only else None))
    if long_lines.has_long_lines(start):
        return _along_lines(path, texts, names, notices)
    return _down_columns(path, as_lines(path, texts), names, notices)


def _down_columns(
    path: Path, pieces: Iterator[Piece], names: Sequence[str], notices: Notices
) -> Reading:
    log = plain_rows(pieces)
    head = next(log.pieces)
    plain, _ = _unstamped(head, log.is_stamped)
    names, separator = (log.names, "\t") if log.names else (names, "")
    plan = find_plan(path, plain, notices, names, separator, is_prefixed=log.is_prefixed)
    layout = plan.layout
    if log.tag and layout.names == [""]:
        layout = layout._replace(names=[log.tag])
    with_units, units = _with_units(layout)
    filling = Filling(path, with_units + [""] * log.is_stamped)
    rows = Rows(path, plan, filling, notices)

    # The first lines and the last are looked at one by one, since either end may be cut.
    held = head.part(len(layout.preamble))
    if len(held.lines) > 2 * HEAD_LINES:
        rows.add_by_line(*_unstamped(held.part(0, HEAD_LINES), log.is_stamped))
        held = held.part(HEAD_LINES)
    for piece in log.pieces:
        if len(piece.lines) < HEAD_LINES:
            held = Piece([*held.numbers, *piece.numbers], held.lines + piece.lines)
            piece = held.part(-HEAD_LINES)
            held = held.part(0, -HEAD_LINES)
        rows.add(*_unstamped(held, log.is_stamped))
        held = piece
    rows.add(*_unstamped(held.part(0, -HEAD_LINES), log.is_stamped))
    rows.add_by_line(*_unstamped(held.part(-HEAD_LINES), log.is_stamped), is_last=True)
    table = filling.table(layout.preamble)
    if columns := filling.with_own_times():
        table = table._replace(columns=columns, clock=None)
    return Reading(rows.blocks.joined(table, notices), units, notices)


def _unstamped(piece: Piece, is_stamped: bool) -> tuple[Piece, Stamps]:
    if not is_stamped:
        return piece, None
    parts = [line.partition(STAMP_END) for line in piece.lines]
    stamps = {number: part[0] for number, part in zip(piece.numbers, parts, strict=True)}
    return Piece(piece.numbers, [part[2] for part in parts]), stamps


def _with_units(layout: Layout) -> tuple[list[str], Units]:
    """The metadata's units are for all columns, for all but the times, or for the named ones."""
    given, names = Metadata(layout.preamble).units(), list(layout.names)
    numeric = [at for at, is_numeric in enumerate(layout.numeric) if is_numeric]
    signals = [at for at in numeric if not seconds_per_unit(names[at])]
    choices = (range(len(names)), numeric, signals, [at for at in signals if names[at]])
    units: Units = {}
    if set(given) <= set(names):
        return names, units  # They are the row of names, which begins with a column named "unit".
    for at, unit in zip(
        next((c for c in choices if len(c) == len(given)), []), given, strict=False
    ):
        name = names[at] or "unnamed"
        is_kept = bool(seconds_per_unit(name)) == bool(seconds_per_unit(f"{name} [{unit}]"))
        if unit and is_kept and not re.search(r"[(\[]\D*[)\]]$", name):
            names[at] = f"{name} [{unit}]"
            units[names[at]] = name, unit
    return names, units


def _along_lines(
    path: Path, texts: Iterator[str], names: Sequence[str], notices: Notices
) -> Reading:
    """Each long line is read as a column, below the short lines that come before the first."""
    above = Piece([], [])
    readings: list[Reading] = []
    for number, line in long_lines.turned(path, texts):
        if not isinstance(line, str):
            if len(readings) == long_lines.MOST_LINES:
                raise InputError(
                    f"{path} has over {long_lines.MOST_LINES} lines of many samples; "
                    "save a row for each sample and a column for each channel"
                )
            first = next(line)
            heading = Piece([], []) if readings else above
            head = Piece([*heading.numbers, *first.numbers], heading.lines + first.lines)
            own = names[len(readings) :][:1]
            readings.append(_down_columns(path, chain([head], line), own, notices))
        elif not readings:
            above = Piece([*above.numbers, number], [*above.lines, line])
        elif line.strip() and not COMMENT.match(line):
            notices.add(FOOTER, number)
    if not readings:
        raise InputError(f"{path} holds no rows of numbers; give a file of samples")
    columns = [column for reading in readings for column in reading.table.columns]
    if len(lengths := {len(values) for _, values in columns}) > 1:
        raise InputError(
            f"{path}: its lines hold from {min(lengths)} to {max(lengths)} samples; "
            "save a row for each sample and a column for each channel"
        )
    if len(readings) > 1:
        notices.remark(f"took each of its {len(readings)} long lines for a channel")
    return readings[0]._replace(table=readings[0].table._replace(columns=columns))
