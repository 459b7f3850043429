"""The beats that a WFDB record's annotations mark."""

import shutil
from pathlib import Path
from typing import NamedTuple

import numpy as np

from auricle.recordings.errors import import_library, reading_errors
from auricle.recordings.readers.wfdb_header import fields_of, frame_rate_hz
from auricle.recordings.samples import Folder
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
    with reading_errors(path, "file of annotations"):
        if not path.read_bytes().endswith(b"\0\0"):
            raise InputError(f"{path} lacks its end mark, so it was cut short; replace it")
        # Away from its header, of which wfdb follows fewer forms than we do.
        notes = wfdb.read_annotations(shutil.copyfile(path, (apart := Folder()).path / "a.atr"))
        apart.remove()
        own_hz = notes.fs or (header.is_file() and frame_rate_hz(fields_of(header)[0])) or rate_hz
    times_s, symbols = notes.sample_indices / own_hz, np.array(notes.symbols, str)
    beats_s = times_s[np.isin(symbols, list(_BEAT_SYMBOLS))]
    if not len(beats_s):
        raise InputError(f"{path} marks no beats; give a record whose beats are annotated")
    ends_s = np.append(times_s[symbols == "]"], np.inf)
    starts_s = times_s[symbols == "["]
    return Reference(beats_s, np.column_stack([starts_s, ends_s[ends_s.searchsorted(starts_s)]]))
