"""BIOPAC's AcqKnowledge files, through bioread."""

import math
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np

from auricle.recordings import limits
from auricle.recordings.errors import complaints, import_library, reading_errors
from auricle.recordings.recording import Channel, Recording
from auricle.recordings.samples import Growing, Spool, check_room

_AT_ONCE = 1 << 20


def read(path: Path, rate_hz: float | None) -> Recording:
    bioread = import_library("bioread")
    with reading_errors(path, "AcqKnowledge file"), complaints("bioread"), path.open("rb") as file:
        reader = bioread.reader_for_streaming(file)
        if reader.datafile is None:
            raise ValueError("its headers cannot be followed")
        listed = reader.datafile.channels
        _check(path, reader, listed)
        spool = Spool()
        columns = [Growing(spool) for _ in listed]
        for index, raw in _unpacked(file, reader) if reader.is_compressed else _streamed(reader):
            scale, offset = listed[index].raw_scale_factor, listed[index].raw_offset
            with np.errstate(all="ignore"):
                columns[index].append(raw.astype(np.float64) * scale + offset)
    channels = [
        Channel(c.name.strip(), c.samples_per_second, column.first(c.point_count), c.units.strip())
        for c, column in zip(listed, columns, strict=True)
        if c.point_count
    ]
    return Recording(path.name, tuple(channels)).at_rate(rate_hz)


def _check(path: Path, reader: Any, listed: list[Any]) -> None:
    """What the headers claim, before bioread acts on it."""
    limits.check_channels(path, len(listed))
    size, counts = path.stat().st_size, [each.point_count for each in listed]
    # bioread lays out one whole round of the channels' turns in memory.
    turns = math.lcm(*(each.frequency_divider for each in listed)) * len(listed)
    has_rates = all(0 < each.samples_per_second < math.inf for each in listed)
    if min(counts) < 0 or not any(counts) or not has_rates or turns > 8 * _AT_ONCE:
        raise ValueError("its headers give no possible lengths and rates")
    if reader.is_compressed:
        is_whole = len(reader.channel_compression_headers) == len(listed)
    else:
        is_whole = reader.data_start_offset + reader.data_length <= size
    if not is_whole:
        raise ValueError("it is shorter than its headers say")
    limits.check_unpacked(path, sum(each.data_length for each in listed), size)
    check_room(8 * sum(counts))


def _streamed(reader: Any) -> Iterator[tuple[int, Any]]:
    for chunk in reader.stream():
        yield from ((index, each.buffer) for index, each in enumerate(chunk) if len(each.buffer))


def _unpacked(file: IO[bytes], reader: Any) -> Iterator[tuple[int, Any]]:
    """bioread would unpack each channel whole, to whatever size it came to."""
    for index, channel in enumerate(reader.datafile.channels):
        file.seek(reader.channel_compression_headers[index].compressed_data_offset)
        unpacker = zlib.decompressobj()
        for start in range(0, channel.data_length, _AT_ONCE):
            piece, size = b"", min(_AT_ONCE, channel.data_length - start)
            while len(piece) < size:
                packed = unpacker.unconsumed_tail or file.read(_AT_ONCE)
                more = unpacker.decompress(packed, size - len(piece))
                if not more and (unpacker.eof or not packed):
                    raise ValueError(f"{channel.name!r} is shorter than its header says")
                piece += more
            yield index, np.frombuffer(piece, channel.dtype)
        # Only at its end does zlib check a stream's sum.
        unpacker.decompress(unpacker.unconsumed_tail + file.read(64), _AT_ONCE)
