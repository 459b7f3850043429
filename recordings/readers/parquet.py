"""Parquet tables, through pyarrow. They are read in batches into a temporary file."""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from auricle.recordings import limits
from auricle.recordings.columns.channels import from_columns
from auricle.recordings.columns.clock import CLOCK, Clock
from auricle.recordings.columns.own_times import as_seconds, has_own_times
from auricle.recordings.errors import import_library, reading_errors
from auricle.recordings.readers.arrays import stated_rate
from auricle.recordings.recording import Recording
from auricle.recordings.samples import Growing, Samples, Spool, Stored, check_room
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError

arrow, parquet = import_library("pyarrow"), import_library("pyarrow.parquet")

_AT_ONCE = 1 << 19
_TICKS_HZ = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_UNNAMED_INDEX = "__index_level_"

_Convert = Callable[[Any], Floats]
_Wanted = dict[int, tuple[str | None, _Convert]]


def read(path: Path, rate_hz: float | None) -> Recording:
    options = {"buffer_size": 1 << 20, "pre_buffer": False, "page_checksum_verification": True}
    with reading_errors(path, "Parquet file"), parquet.ParquetFile(path, **options) as file:
        rows, schema = file.metadata.num_rows, file.schema_arrow
        limits.check_channels(path, len(schema) - 1)
        limits.check_unpacked(path, 8 * rows * len(schema), path.stat().st_size)
        check_room(8 * rows * len(schema))
        spool, count, date = Spool(), 0, None
        names: dict[int, str | None] = {}
        kept: dict[int, tuple[_Convert, Growing]] = {}
        for batch in file.iter_batches(max(_AT_ONCE // len(schema), 1), use_threads=False):
            if not count:
                date = _date(batch)
                for at, (name, convert) in _wanted(batch).items():
                    names[at], kept[at] = name, (convert, Growing(spool))
            for at, (convert, column) in kept.items():
                column.append(convert(batch.column(at)))
            count += len(batch)
        if count != rows:
            raise ValueError(f"it holds {count} of {rows} rows")
        stored = [(names[at], column.first(rows)) for at, (_, column) in kept.items()]
        columns: list[tuple[str, Samples]] = [(n, each) for n, each in stored if n is not None]
        if not columns:
            raise InputError(f"{path} holds no column of numbers; save a column for each channel")
        columns += _ranges(schema, rows)
        stated_hz = _stated_hz(schema)
    clock_s = next((each for name, each in stored if name is None), None)
    found = from_columns(
        path, columns, rate_hz, lambda row: f"{path}, row {row + 1}", clock_s, stated_hz=stated_hz
    )
    return replace(found, date=date)


def _date(batch: Any) -> datetime | None:
    """That of the first timestamp."""
    for column in batch.columns:
        if arrow.types.is_timestamp(column.type) and len(filled := column.drop_null()):
            in_seconds = filled[:1].cast(arrow.timestamp("s", column.type.tz), safe=False)
            with suppress(OverflowError, ValueError):
                first: datetime = in_seconds[0].as_py()
                return first
    return None


def _wanted(batch: Any) -> _Wanted:
    """The columns of numbers, and the first one of clock times, which gets no name."""
    found: _Wanted = {}
    clocks, kinds = [], arrow.types
    for at, (name, column) in enumerate(zip(batch.schema.names, batch.columns, strict=True)):
        kind, filled = column.type, column.drop_null()
        is_text = kinds.is_string(kind) or kinds.is_large_string(kind)
        if kinds.is_timestamp(kind) or kinds.is_duration(kind) or kinds.is_time(kind):
            if len(filled):
                clocks.append((filled[0] == filled[-1], at, _since(filled[:1])))
        elif name.startswith(_UNNAMED_INDEX) and not is_text:
            # Whole numbers there only number the rows.
            found |= {at: ("time", _numbers)} if kinds.is_floating(kind) else {}
        elif kinds.is_integer(kind) or kinds.is_floating(kind) or kinds.is_decimal(kind):
            found[at] = name, _numbers
        elif is_text and len(filled):
            if CLOCK.fullmatch(filled[0].as_py()):
                clocks.append((filled[0] == filled[-1], at, _from_text(Clock())))
                continue
            with suppress(arrow.ArrowInvalid):
                _numbers(filled)
                found[at] = name, _numbers
    dated = [at for same, at, _ in clocks if not same and kinds.is_timestamp(batch[at].type)]
    if own := _own_times(batch, dated, found):
        return own
    if clocks:
        _, at, convert = min(clocks)
        found[at] = None, convert
    return found


def _own_times(batch: Any, dated: list[int], numbers: _Wanted) -> _Wanted:
    """The numbers and the timestamps, on one axis. Empty unless the signals have a column each."""
    if len(dated) < 2:
        return {}
    origin, found = batch[dated[0]].drop_null()[:1], dict(numbers)
    for at in dated:
        name = as_seconds(batch.schema.names[at])
        found[at] = name, _since(origin.cast(batch[at].type, safe=False))
    found = dict(sorted(found.items()))
    columns = [(str(name), convert(batch[at])) for at, (name, convert) in found.items()]
    return found if has_own_times(columns) else {}


def _numbers(column: Any) -> Floats:
    return np.asarray(column.cast("float64", safe=False).to_numpy(zero_copy_only=False))


def _since(first: Any) -> _Convert:
    """The first is taken off as an integer, since a float cannot hold a date in nanoseconds."""

    def ticks(column: Any) -> Any:
        return column.view(f"int{column.type.bit_width}").fill_null(0).to_numpy()

    def seconds(column: Any) -> Floats:
        values = (ticks(column) - ticks(first)) / _TICKS_HZ[column.type.unit]
        return np.where(column.is_null().to_numpy(zero_copy_only=False), np.nan, values)

    return seconds


def _from_text(clock: Clock) -> _Convert:
    return lambda column: clock(column.fill_null("").to_pylist())


def _ranges(schema: Any, rows: int) -> list[tuple[str, Samples]]:
    """pandas stores an evenly spaced index of integers only as its start and its step."""

    def counted(start: int, step: int) -> Stored:
        return Stored(rows, lambda first, stop: start + step * np.arange(first, stop, dtype=float))

    return [
        (str(index["name"]), counted(index["start"], index["step"]))
        for index in (schema.pandas_metadata or {}).get("index_columns", ())
        if isinstance(index, dict) and index.get("name")
    ]


def _stated_hz(schema: Any) -> float | None:
    """From the file's own metadata, or the attributes of a pandas frame."""
    fields = {key.decode(errors="replace"): value for key, value in (schema.metadata or {}).items()}
    fields |= json.loads(fields.get("PANDAS_ATTRS", "{}"))
    return stated_rate(fields | (schema.pandas_metadata or {}).get("attributes", {}))
