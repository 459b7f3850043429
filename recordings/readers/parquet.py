"""Parquet tables, through pyarrow. They are read in batches into a temporary file."""

import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from auricle.recordings import limits
from auricle.recordings.clock_times import CLOCK, Clock
from auricle.recordings.errors import import_library, reading_errors
from auricle.recordings.readers.arrays import stated_rate
from auricle.recordings.recording import Recording
from auricle.recordings.samples import Growing, Spool, check_room
from auricle.recordings.table import Column, Table
from auricle.recordings.timebase.channels import to_recording
from auricle.recordings.timebase.rows import counted
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError

arrow, parquet = import_library("pyarrow"), import_library("pyarrow.parquet")

_AT_ONCE = 1 << 19
_TICKS_HZ = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_UNNAMED_INDEX = "__index_level_"


def read(path: Path, rate_hz: float | None) -> Recording:
    options = {"buffer_size": 1 << 20, "pre_buffer": False, "page_checksum_verification": True}
    with reading_errors(path, "Parquet file"), parquet.ParquetFile(path, **options) as file:
        rows, schema = file.metadata.num_rows, file.schema_arrow
        limits.check_channels(path, len(schema) - 1)
        limits.check_unpacked(path, 8 * rows * len(schema), path.stat().st_size)
        check_room(8 * rows * len(schema))
        spool, clock, count = Spool(), Clock(), 0
        kept: dict[int, tuple[Callable[[Any], Floats], Growing]] = {}
        for batch in file.iter_batches(max(_AT_ONCE // len(schema), 1), use_threads=False):
            if not count:
                found = (_reader(name, batch[at], clock) for at, name in enumerate(schema.names))
                kept = {at: (each, Growing(spool)) for at, each in enumerate(found) if each}
            for at, (convert, values) in kept.items():
                values.append(convert(batch[at]))
            count += len(batch)
        if count != rows:
            raise ValueError(f"it holds {count} of {rows} rows")
        names = ["time" if name.startswith(_UNNAMED_INDEX) else name for name in schema.names]
        columns = [
            Column(names[at], values.first(rows), is_clock=convert is not _numbers)
            for at, (convert, values) in kept.items()
        ]
        if all(each.is_clock for each in columns):
            raise InputError(f"{path} holds no column of numbers; save a column for each channel")
        columns += _ranges(schema, rows)
        stated_hz = _stated_hz(schema)
    table = Table(path, columns, lambda row: f"{path}, row {row + 1}", stated_hz, date=clock.date)
    return to_recording(table, rate_hz)


def _reader(name: str, column: Any, clock: Clock) -> Callable[[Any], Floats] | None:
    """For a column of numbers or of times."""
    kind, kinds, filled = column.type, arrow.types, column.drop_null()
    is_text = kinds.is_string(kind) or kinds.is_large_string(kind)
    if len(filled) and (kinds.is_timestamp(kind) or kinds.is_duration(kind) or kinds.is_time(kind)):
        # The first is taken off as an integer, since a float cannot hold a date in nanoseconds.
        first, first_s = _ticks(filled[:1]), clock(filled[0].as_py())
        return lambda own: np.where(
            own.is_null(), np.nan, first_s + (_ticks(own) - first) / _TICKS_HZ[kind.unit]
        )
    if is_text and len(filled) and CLOCK.fullmatch(filled[0].as_py()):
        return lambda own: np.array(list(map(clock, own.to_pylist())))
    with suppress(arrow.ArrowInvalid):
        # Whole numbers in an unnamed index only number the rows.
        is_whole = kinds.is_integer(kind) and not name.startswith(_UNNAMED_INDEX)
        if (
            is_whole
            or kinds.is_floating(kind)
            or kinds.is_decimal(kind)
            or (is_text and len(_numbers(filled)))
        ):
            return _numbers
    return None


def _numbers(column: Any) -> Floats:
    return np.asarray(column.cast("float64", safe=False).to_numpy(zero_copy_only=False))


def _ticks(column: Any) -> Any:
    return column.view(f"int{column.type.bit_width}").fill_null(0).to_numpy()


def _ranges(schema: Any, rows: int) -> list[Column]:
    """pandas stores an evenly spaced index of integers only as its start and its step."""
    return [
        Column(str(index["name"]), counted(rows, index["step"], index["start"]))
        for index in (schema.pandas_metadata or {}).get("index_columns", ())
        if isinstance(index, dict) and index.get("name")
    ]


def _stated_hz(schema: Any) -> float | None:
    """From the file's own metadata, or the attributes of a pandas frame."""
    fields = {key.decode(errors="replace"): value for key, value in (schema.metadata or {}).items()}
    fields |= json.loads(fields.get("PANDAS_ATTRS", "{}"))
    return stated_rate(fields | (schema.pandas_metadata or {}).get("attributes", {}))
