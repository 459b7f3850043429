"""Readers of recordings."""

import importlib
import math
import os
from collections.abc import Iterable
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any, Protocol

from auricle.recordings import limits
from auricle.recordings.dates import date_of_axis, is_real
from auricle.recordings.errors import reading_errors
from auricle.recordings.readers import archives, bids
from auricle.recordings.readers.kinds import ARCHIVES, kind_of
from auricle.recordings.readers.wfdb_header import find_header
from auricle.recordings.recording import Recording
from auricle.spec.errors import InputError

_HELD_SAMPLES = 4_000_000
_MOST_LAYERS = 3


class Columns(Protocol):
    """A mapping of names to arrays, or a pandas DataFrame."""

    def items(self) -> Iterable[tuple[Any, Any]]: ...


File = str | os.PathLike[str]
Data = File | Columns


def recording_file(path: Path) -> Path:
    """The one name of a recording, by whichever it was given. A WFDB record's is its header's."""
    with reading_errors(path):
        return (find_header(path) or path).resolve()


def read_recording(source: object, rate_hz: float | None = None) -> Recording:
    """From a file's path, or from arrays. ``rate_hz`` replaces the rate that those give.

    A large file's samples stay on disk.
    """
    if rate_hz is not None and not (isinstance(rate_hz, Real) and 0 < rate_hz < math.inf):
        shown = f"{rate_hz:g}" if isinstance(rate_hz, Real) else repr(rate_hz)
        raise InputError(f"--fs {shown} is no sample rate; give a positive number of hertz")
    if not isinstance(source, str | os.PathLike):
        found = importlib.import_module(f"{__name__}.in_memory").read(source, rate_hz)
        return _within_limits(Path(found.name), found)
    with reading_errors(path := Path(source)):
        path = find_header(path) or path
        if path.is_dir():
            raise InputError(f"{path} is a folder; give one recording in it")
        if not path.exists():
            raise InputError(f"{path} does not exist; give a recording's file")
        recording = _within_limits(path, _read(path, rate_hz))
        return replace(recording, files=recording.files or (path,))


def _within_limits(path: Path, recording: Recording) -> Recording:
    channels = recording.channels
    limits.check_channels(path, len(channels))
    limits.check_duration(path, max(channel.duration_s for channel in channels))
    if sum(len(channel.samples) for channel in channels) <= _HELD_SAMPLES:
        channels = tuple(replace(each, samples=each.samples[:]) for each in channels)
    date = recording.date or date_of_axis(recording.start_s)
    return replace(recording, channels=channels, date=date if is_real(date) else None)


def _read(
    path: Path, rate_hz: float | None, sidecar: bids.Sidecar | None = None, layers: int = 0
) -> Recording:
    kind, sidecar = kind_of(path), sidecar or bids.find_sidecar(path)
    if kind in ARCHIVES:
        if layers == _MOST_LAYERS:
            raise InputError(f"{path} is packed too many times over; unpack it")
        recording = archives.read(
            path, kind, lambda file: _read(file, rate_hz, sidecar, layers + 1)
        )
    elif kind == "text" and sidecar:
        recording = bids.read(path, rate_hz, sidecar)
    else:
        # Only when it is needed, since some are slow to import.
        recording = importlib.import_module(f"{__name__}.{kind}").read(path, rate_hz)
    if sidecar:
        return replace(recording, files=(path, *sidecar.files))
    return recording
