"""WFDB records, through wfdb, a stretch at a time.

It cannot follow a header that states no length, so it is given copies of the headers that do.
"""

import re
import warnings
from collections import Counter
from datetime import datetime
from functools import partial
from pathlib import Path

import numpy as np

from auricle.recordings import limits
from auricle.recordings.errors import UnknownRateError, import_library, reading_errors
from auricle.recordings.readers.wfdb_header import (
    NULL,
    fields_of,
    frame_rate_hz,
    is_null,
    record_files,
)
from auricle.recordings.recording import Channel, Recording
from auricle.recordings.samples import Folder, Stored, joined
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError

wfdb = import_library("wfdb")

_KIND = "WFDB record"
_AT_ONCE = 1 << 18  # Samples, of all signals.
_BYTES = {8: 1, 16: 2, 24: 3, 32: 4, 61: 2, 80: 1, 160: 2, 212: 3 / 2, 310: 4 / 3, 311: 4 / 3}
_FLAC = (508, 516, 524)


def read(path: Path, rate_hz: float | None) -> Recording:
    """Each signal at its own rate. ``rate_hz`` replaces the frame rate."""
    copies = Folder()
    copy = copies.path / "r.hea"

    def samples(index: int, per_frame: int, start: int, stop: int) -> Floats:
        (first, skipped), last = divmod(start, per_frame), -(-stop // per_frame)
        own = partial(wfdb.read_record, copies.path / "r", layout="expanded", channels=[index])
        with reading_errors(path, _KIND), warnings.catch_warnings(action="ignore"):
            starts = range(first, last, step := max(_AT_ONCE // int(record[1]), 1))
            pieces = [own(start=at, stop=min(at + step, last)).signals.values[0] for at in starts]
        return np.concatenate(pieces)[skipped:][: stop - start]

    with reading_errors(path, _KIND), warnings.catch_warnings(action="ignore"):
        record, lines = fields_of(path)
        if not int(record[1]):
            raise InputError(f"{path} lists no signals; give a record that has some")
        limits.check_channels(path, int(record[1]))
        if not (frame_hz := rate_hz or frame_rate_hz(record)):
            raise UnknownRateError(f"{path}: the header gives no sample rate; give --fs HZ")
        limits.check_duration(path, int("".join(record[3:4]) or 0) / frame_hz)
        frames, header, channels = _copy(path, copy), wfdb.read_header(copy), []
        for index, signal in enumerate(wfdb.read_channel_header(copy).signals):
            count = signal.samples_per_frame or 1
            stored = Stored(frames * count, partial(samples, index, count))
            if "/" not in record[0] and is_null(lines[index]):
                stored = joined([], len(stored))
            name, unit = signal.name or "", signal.units or "mV"
            channels.append(Channel(name, frame_hz * count, stored, unit))
    day, time = header.base_date, header.base_time
    date = datetime.combine(day, time) if day and time else None
    return Recording(path.name, tuple(channels), files=record_files(path), date=date)


def _copy(header: Path, copy: Path, segment_frames: int | None = None) -> int:
    """With links to its signal files beside it. Returns its frames, by default all that it has."""
    (name, signals, *rest), lines = fields_of(header)
    frames = int("".join(rest[1:2]) or 0) if segment_frames is None else segment_frames
    if "/" in name and segment_frames is not None:
        raise ValueError("a segment lists no signals")
    if "/" in name:
        held = [sum(int(line[1]) for line in lines)]
        for number, line in enumerate(each for each in lines if each[0] != NULL):
            own, line[0] = header.parent / f"{line[0]}.hea", f"s{number}"
            _copy(own, copy.with_stem(line[0]), int(line[1]))
            line[0] = NULL if int(line[1]) and all(map(is_null, fields_of(own)[1])) else line[0]
    else:
        files, widths, forms = dict[str, str](), Counter[str](), dict[str, re.Match[str]]()
        for line in (each for each in lines if not is_null(each)):
            if not (form := re.fullmatch(r"(\d+)(?:x(\d+))?(?::\d+)?(?:\+(\d+))?", line[1])):
                raise ValueError(f"{' '.join(line)[:80]!r} does not describe a signal")
            if form[1] == "8" and len(scale := "".join(line[2:]).split()) == 3:
                line.append(scale[2])  # By default, differences start from the converter's zero.
            forms.setdefault(line[0], form)
            widths[line[0]] += int(form[2] or 1) or 1
            line[0] = files.setdefault(line[0], f"{copy.stem}_{len(files)}.dat")
        held = [_frames_in(header.parent / each, forms[each], widths[each]) for each in files]
        for each, link in files.items():
            copy.with_name(link).symlink_to((header.parent / each).absolute())
    if frames > min(held, default=frames):
        raise ValueError(f"{header.name}'s data holds {min(held)} of {frames} frames")
    frames = frames or (min(held, default=0) if segment_frames is None else 0)
    first = [copy.stem + "".join(name.partition("/")[1:]), signals, "1", str(frames), *rest[2:4]]
    copy.write_text("\n".join(map(" ".join, [first, *lines])), "utf-8")
    return frames


def _frames_in(file: Path, form: re.Match[str], width: int) -> int:
    kind, offset, size = int(form[1]), int(form[3] or 0), file.stat().st_size
    if kind in _FLAC:
        return int(import_library("soundfile").info(file).frames - offset) // int(form[2] or 1)
    if kind not in _BYTES:
        raise ValueError(f"{kind} is no format of signals")
    return int(max(size - offset, 0) / _BYTES[kind]) // width
