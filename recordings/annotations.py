"""The beats that a WFDB record's annotations mark."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from auricle.recordings.errors import import_library, reading_errors
from auricle.recordings.readers.wfdb_header import read_header
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError

_BEAT_SYMBOLS = set("NLRBAaJSVrFejnE/fQ?")


class Reference(NamedTuple):
    """The annotated beats, and a row for the start and end of each episode of flutter."""

    beats_s: Floats
    flutter_s: Floats


def read_reference(header: Path, rate_hz: float) -> Reference:
    """The ``.atr`` file beside a WFDB header. ``rate_hz`` serves if the file states none."""
    wfdb = import_library("wfdb")
    path = header.with_suffix(".atr")
    if not path.is_file():
        raise InputError(f"{path} does not exist; scoring needs a record's beat annotations")
    try:
        content = path.read_bytes()
        notes = wfdb.rdann(str(path.absolute().with_suffix("")), "atr")
    except Exception as error:  # wfdb reports damaged files with whatever its code ran into.
        raise InputError(
            f"{path} holds no readable annotations ({type(error).__name__}: {error}); replace it"
        ) from error
    if not content.endswith(b"\0\0"):
        raise InputError(f"{path} lacks its end mark, so it was cut short; replace it")
    # Where the file states no rate wfdb takes the header's, but it reads 2.5e2 there as 2.5.
    own_hz = notes.fs
    if b"## time resolution" not in content and header.is_file():
        with reading_errors(header):
            own_hz = read_header(header).frame_hz
    times_s, symbols = notes.sample / (own_hz or rate_hz), np.array(notes.symbol, str)
    beats_s = times_s[np.isin(symbols, list(_BEAT_SYMBOLS))]
    if not len(beats_s):
        raise InputError(f"{path} marks no beats; give a record whose beats are annotated")
    ends_s = np.append(times_s[symbols == "]"], np.inf)
    starts_s = times_s[symbols == "["]
    return Reference(beats_s, np.column_stack([starts_s, ends_s[ends_s.searchsorted(starts_s)]]))
