"""Readers of recordings."""

import importlib
import math
from dataclasses import replace
from pathlib import Path

from auricle.recordings.errors import reading_errors
from auricle.recordings.readers import limits
from auricle.recordings.readers.wfdb_record import find_header
from auricle.recordings.recording import Recording
from auricle.spec.errors import InputError

READERS = {
    **dict.fromkeys((".csv", ".tsv", ".txt"), "text"),
    **dict.fromkeys((".edf", ".bdf"), "edf"),
    **dict.fromkeys((".npy", ".npz"), "numpy_file"),
    ".mat": "matlab",
    ".hea": "wfdb_record",
}
"""The module for each ending. It is imported only when it is needed, since some are slow to."""
_MARKS = {b"\x93NUMPY": "numpy_file", b"\xffBIOSEMI": "edf", b"MATLAB 5.0": "matlab"}
_HELD_SAMPLES = 4_000_000


def read_recording(path: Path, rate_hz: float | None = None) -> Recording:
    """``rate_hz`` replaces the rate that the file gives. A large one's samples stay on disk."""
    if rate_hz is not None and not (math.isfinite(rate_hz) and rate_hz > 0):
        raise InputError(f"--fs {rate_hz:g} is no sample rate; give a positive number of hertz")
    with reading_errors(path):
        path = find_header(path) or path
        if path.is_dir():
            raise InputError(f"{path} is a folder; give one recording in it")
        if not path.exists():
            raise InputError(f"{path} does not exist; give a recording's file")
        recording: Recording = importlib.import_module(f"{__name__}.{_reader(path)}").read(
            path, rate_hz
        )
        channels = recording.channels
        limits.check_channels(path, len(channels))
        limits.check_duration(path, max(channel.duration_s for channel in channels))
        if sum(len(channel.samples) for channel in channels) <= _HELD_SAMPLES:
            channels = tuple(replace(each, samples=each.samples[:]) for each in channels)
        return replace(recording, channels=channels, files=recording.files or (path,))


def _reader(path: Path) -> str:
    if not path.is_file():
        return "text"  # A pipe can be read only once.
    with path.open("rb") as file:
        start = file.read(256)
    by_mark = next((name for mark, name in _MARKS.items() if start.startswith(mark)), None)
    by_ending = READERS.get(path.suffix.lower(), "text")
    # MATLAB's `save -ascii` writes text.
    return by_mark or ("text" if by_ending == "matlab" and b"\0" not in start else by_ending)
