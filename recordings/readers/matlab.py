"""MATLAB's files: through SciPy up to version 7, and through h5py for 7.3."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from auricle.recordings import limits
from auricle.recordings.errors import import_library, reading_errors
from auricle.recordings.readers import labchart_matlab
from auricle.recordings.readers.arrays import Array, from_arrays
from auricle.recordings.readers.matlab_7 import KIND, variables
from auricle.recordings.recording import Recording

h5py = import_library("h5py")


def read(path: Path, rate_hz: float | None) -> Recording:
    with reading_errors(path, KIND):
        is_hdf5, arrays = h5py.is_hdf5(path), named_arrays(path)
        if arrays.keys() >= labchart_matlab.VARIABLES:
            return labchart_matlab.recording(path, arrays, rate_hz, is_transposed=is_hdf5)
        # BIOPAC's software saves the interval between samples.
        if {"isi", "isi_units"} <= arrays.keys() and arrays["isi_units"][...].item() == "ms":
            arrays["fs"] = np.array(1000 / float(arrays["isi"][...].item()))
        return from_arrays(path, arrays, rate_hz)


def named_arrays(path: Path) -> dict[str, Array]:
    with reading_errors(path, KIND):
        return dict(_in_hdf5(h5py.File(path, "r")) if h5py.is_hdf5(path) else variables(path))


def _in_hdf5(group: Any, outer: str = "") -> Iterator[tuple[str, Array]]:
    for name in group:
        if name.startswith("#") or not isinstance(group.get(name, getlink=True), h5py.HardLink):
            continue
        item = group[name]
        kind = item.attrs.get("MATLAB_class", b"double").decode()
        if isinstance(item, h5py.Group):
            if "MATLAB_sparse" not in item.attrs:
                yield from _in_hdf5(item, f"{outer}{name}.")
        elif "MATLAB_empty" in item.attrs or item.external or item.is_virtual:
            continue
        elif kind in ("char", "cell") and item.size <= 100 * limits.MAX_CHANNELS:
            cells = [group[each] for each in item[...].flat] if kind == "cell" else [item]
            if all(cell.attrs.get("MATLAB_class") == b"char" for cell in cells):
                rows = (row for cell in cells for row in np.atleast_2d(cell[...].T))
                yield outer + name, np.array(["".join(map(chr, row)) for row in rows])
        elif kind in ("double", "single") or "int" in kind:
            yield outer + name, item
