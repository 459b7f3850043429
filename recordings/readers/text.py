"""Recordings in delimited text: a column per channel, and perhaps one of times."""

import re
from collections.abc import Sequence
from pathlib import Path

from auricle.recordings.errors import UnknownRateError
from auricle.recordings.readers import opensignals
from auricle.recordings.readers.columns import from_columns
from auricle.recordings.readers.table import Table, read_table
from auricle.recordings.recording import Recording, check_rate
from auricle.spec.errors import InputError

_STATED_RATE = re.compile(
    r"\b(?:sampl(?:e|ing)[ _]?(?:rate|frequency)|fs)[\W_]*?(?:hz\W*?)?(?<!-)(\d+(?:\.\d+)?) *(k?)"
    r"(?:hz|hertz|sps|[\"',;\s]*$)",
    re.IGNORECASE,
)
_SLOW_BYTES = 50_000_000


def read(path: Path, rate_hz: float | None) -> Recording:
    """The rate is ``rate_hz`` if given, else OpenSignals', the time column's or a title's."""
    if path.stat().st_size > _SLOW_BYTES:
        head = _recording(path, read_table(path, head_only=True), rate_hz)
        check_rate(path, head.channels[0].rate_hz)
    return _recording(path, read_table(path), rate_hz)


def read_bare(
    path: Path,
    rate_hz: float | None,
    *,
    names: Sequence[str],
    stated_hz: float | None = None,
    start_s: float = 0.0,
) -> Recording:
    """A table whose names, rate and start are given elsewhere."""
    table = read_table(path)
    if len(names) != len(table.columns):
        raise InputError(
            f"{path} has {len(table.columns)} columns of numbers, but {len(names)} are named for "
            "it; give one name for each"
        )
    columns = [(name, values) for name, (_, values) in zip(names, table.columns, strict=True)]
    return from_columns(
        path, columns, rate_hz, table.place, table.clock, stated_hz=stated_hz, start_s=start_s
    )


def _recording(path: Path, table: Table, rate_hz: float | None) -> Recording:
    columns = table.columns
    if header := opensignals.header(table.preamble, len(columns)):
        return opensignals.recording(path, header, [values for _, values in columns], rate_hz)
    stated = {
        float(found[1]) * (1000 if found[2] else 1)
        for found in filter(None, map(_STATED_RATE.search, table.preamble))
    }
    stated_hz = (stated.pop() or None) if len(stated) == 1 else None
    try:
        return from_columns(path, columns, rate_hz, table.place, table.clock)
    except UnknownRateError:
        if not stated_hz:
            raise
    return from_columns(path, columns, stated_hz, table.place, table.clock)
