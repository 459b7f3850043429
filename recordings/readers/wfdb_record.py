"""WFDB records. The wfdb package decodes their signal files, a stretch at a time."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from auricle.recordings import limits
from auricle.recordings.errors import UnknownRateError, import_library, reading_errors
from auricle.recordings.readers.wfdb_header import Header, Signal, read_header, record_files
from auricle.recordings.recording import Channel, Recording
from auricle.recordings.samples import Samples, Stored, joined, view
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError

_KIND = "WFDB record"
_DECODER = "wfdb.io._signal"
_DIFFERENCES = "8"
_AT_ONCE = 1 << 20
_BETWEEN_SUMS = 1 << 16


def read(path: Path, rate_hz: float | None) -> Recording:
    """Each signal at its own rate. ``rate_hz`` replaces the frame rate."""
    import_library("wfdb")  # Slow, and most runs on text do without it.
    with reading_errors(path, _KIND):
        header = read_header(path)
        if not header.width:
            raise InputError(f"{path} lists no signals; give a record that has some")
        limits.check_channels(path, header.width)
        if not (frame_hz := rate_hz or header.frame_hz):
            raise UnknownRateError(f"{path}: the header gives no sample rate; give --fs HZ")
        limits.check_duration(path, (header.frames or 0) / frame_hz)
        found = _across_segments(path, header) if header.segments else _signals(path, header)
    channels = tuple(
        Channel(signal.name, frame_hz * signal.per_frame, samples, unit=signal.unit)
        for signal, samples in found
    )
    return Recording(path.name, channels, files=record_files(path), date=header.date)


def _across_segments(path: Path, header: Header) -> list[tuple[Signal, Samples]]:
    """If the first has no length it lists all the signals, and the others hold some, by name."""
    inner = {file: read_header(file) for file, _ in header.segments if file}
    if not inner or not all(each.signals for each in inner.values()):
        raise ValueError("a segment lists no signals")
    first, first_frames = header.segments[0]
    if by_name := bool(first and not first_frames):
        listed = next(iter(inner.values())).signals
    else:
        filled = [each for each in inner.values() if any(s.file for s in each.signals)]
        listed = (filled or [*inner.values()])[-1].signals

    pieces: list[list[tuple[int, Samples]]] = [[] for _ in listed]
    start = 0
    for file, frames in header.segments:
        held = _signals(path, inner[file]._replace(frames=frames)) if file and frames else []
        free = list(range(len(listed)))
        for signal, samples in held:
            at = next((i for i in free if not by_name or listed[i].name == signal.name), None)
            if at is None:
                continue
            free.remove(at)
            if signal.file and signal.per_frame != listed[at].per_frame:
                raise ValueError(f"{signal.name!r} changes its rate in {file}")
            if signal.file:
                pieces[at].append((start * signal.per_frame, samples))
        start += frames
    if (header.frames or 0) > start:
        raise ValueError(f"its segments hold {start} of {header.frames} frames")
    return [
        (signal, joined(own, (header.frames or start) * signal.per_frame))
        for signal, own in zip(listed, pieces, strict=True)
    ]


def _signals(path: Path, header: Header) -> list[tuple[Signal, Samples]]:
    """A null signal is one long gap. Without a stated length, the shortest file gives it."""
    groups: dict[Path, list[Signal]] = {}
    for signal in header.signals:
        if signal.file:
            groups.setdefault(signal.file, []).append(signal)
    held = {file: _frames_in(file, group) for file, group in groups.items()}
    frames = header.frames or min(held.values(), default=0)
    for file, count in held.items():
        if count < frames:
            raise ValueError(f"{file.name} holds {count} of {frames} frames")

    found: list[tuple[Signal, Samples]] = []
    for signal in header.signals:
        length = frames * signal.per_frame
        samples = joined([], length)
        if signal.file:
            group = groups[signal.file]
            index = next(at for at, each in enumerate(group) if each is signal)
            samples = _physical(path, signal.file.absolute(), group, index, frames)
        if signal.skew:
            samples = joined([(0, view(samples, signal.skew * signal.per_frame, length))], length)
        found.append((signal, samples))
    return found


def _frames_in(file: Path, group: Sequence[Signal]) -> int:
    decoder, first, size = import_library(_DECODER), group[0], file.stat().st_size
    if first.format in decoder.COMPRESSED_FMTS:
        count: int = import_library("soundfile").info(file).frames
        return (count - first.offset) // first.per_frame
    if first.format not in decoder.DAT_FMTS:
        raise ValueError(f"{first.format} is no format of signals")
    samples = int(max(size - first.offset, 0) / decoder.BYTES_PER_SAMPLE[first.format])
    return samples // sum(signal.per_frame for signal in group)


def _physical(path: Path, file: Path, group: Sequence[Signal], index: int, frames: int) -> Stored:
    """One of the signals that share a file, before its skew is taken out."""
    decoder, signal, size = import_library(_DECODER), group[index], len(group)
    form, per_frame = group[0].format, [each.per_frame for each in group]
    decode = partial(
        decoder._rd_dat_signals,
        *(file.name, str(file.parent), None, form, size, frames, group[0].offset, per_frame),
        *([0] * size, [0] * size),  # No skews, and no initial values.
    )
    step, sums = max(_AT_ONCE // sum(per_frame), 1), [signal.initial]

    def counts(first: int, stop: int) -> Floats:
        values: Floats = decode(first, stop)[index].astype(np.float64)
        if form != _DIFFERENCES:
            values[values == decoder.INVALID_SAMPLE_VALUE[form]] = np.nan
            return values
        # The decoder adds up differences only from where it starts, so earlier sums are kept.
        known, rest = divmod(first, _BETWEEN_SUMS)
        for at in range(len(sums), known + 1):
            sums.append(sums[-1] + added((at - 1) * _BETWEEN_SUMS, at * _BETWEEN_SUMS))
        return values + (sums[known] + added(first - rest, first))

    def added(first: int, stop: int) -> float:
        return float(decode(first, stop)[index][-1]) if first < stop else 0.0

    def read(start: int, stop: int) -> Floats:
        (first, skipped), last = divmod(start, signal.per_frame), -(-stop // signal.per_frame)
        with reading_errors(path, _KIND):
            pieces = [counts(at, min(at + step, last)) for at in range(first, last, step)]
        values = np.concatenate(pieces)[skipped:][: stop - start]
        values -= signal.baseline
        values /= signal.gain
        return values

    return Stored(frames * signal.per_frame, read)
