"""A replay's beats as a WFDB annotation file, which PhysioNet's own tools can score."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from auricle.recordings.errors import import_library
from auricle.recordings.samples import temporary_errors

_NO_BEATS = b"\0\0"  # The end mark alone, as in the results of earlier releases.


def as_annotations(times_s: Sequence[float], start_s: float, rate_hz: float) -> bytes:
    """A normal beat at the sample nearest to each time. The file states ``rate_hz``."""
    if not times_s:
        return _NO_BEATS
    samples = np.rint((np.sort(times_s) - start_s) * rate_hz).clip(0).astype(np.int64)
    wfdb = import_library("wfdb")
    beats = wfdb.Annotation(
        "beats", "qrs", sample_indices=samples, symbols=["N"] * len(samples), fs=rate_hz
    )
    with temporary_errors(), tempfile.TemporaryDirectory() as folder:
        wfdb.write_annotations(Path(folder, "beats.qrs"), beats)
        return Path(folder, "beats.qrs").read_bytes()
