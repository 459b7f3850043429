"""Readers of recordings."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from auricle.host.readers.text import read_text
from auricle.host.readers.wfdb_record import find_header, read_wfdb
from auricle.host.recording import Recording
from auricle.spec.errors import InputError


def read_recording(path: Path, rate_hz: float | None = None) -> Recording:
    """Read delimited text or a WFDB record. ``rate_hz`` replaces the rate that the file gives."""
    if rate_hz is not None and not (math.isfinite(rate_hz) and rate_hz > 0):
        raise InputError(f"--fs {rate_hz:g} is no sample rate; give a positive number of hertz")
    with reading_errors(path):
        header = find_header(path)
        if header:
            return read_wfdb(header, rate_hz)
        if path.is_dir():
            raise InputError(f"{path} is a folder; give one recording in it")
        if not path.exists():
            raise InputError(f"{path} does not exist; give a CSV file or a WFDB record's .hea file")
        return read_text(path, rate_hz)


@contextmanager
def reading_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"cannot read {error.filename or path} ({error.strerror or error}); "
            "check that it is there and readable"
        ) from error
