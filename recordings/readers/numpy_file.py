"""NumPy's ``.npy`` and ``.npz``. Pickled objects are never loaded."""

import math
import shutil
import tempfile
import weakref
import zipfile
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from auricle.recordings import limits
from auricle.recordings.errors import reading_errors
from auricle.recordings.readers.arrays import Array, from_arrays
from auricle.recordings.recording import Recording
from auricle.recordings.samples import temporary_errors
from auricle.spec.errors import InputError


class OpenFile:
    """Closed when the last array in it is gone. By default a temporary one."""

    def __init__(self, path: Path | None = None) -> None:
        if path:
            self.file: IO[bytes] = path.open("rb")
        else:
            with temporary_errors():
                self.file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self.file.close)


class Mapped:
    """The ``.npy`` at ``start``. It is mapped afresh for each read, so no page stays in memory."""

    def __init__(self, source: OpenFile, start: int = 0) -> None:
        file = source.file
        size = file.seek(0, 2)
        file.seek(start)
        old = npy.read_magic(file) == (1, 0)
        header = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
        self.shape, self._by_columns, self.dtype = header
        self._source, self._offset = source, file.tell()
        self.end = self._offset + math.prod(self.shape) * self.dtype.itemsize
        if not self.dtype.hasobject and self.end > size:
            raise ValueError("it is shorter than its header says")

    def __getitem__(self, index: Any) -> Any:
        if self.end == self._offset:
            return np.zeros(self.shape, self.dtype)[index]
        order: Any = "F" if self._by_columns else "C"
        whole = np.memmap(self._source.file, self.dtype, "r", self._offset, self.shape, order)
        return np.array(whole[index])


def read(path: Path, rate_hz: float | None) -> Recording:
    with reading_errors(path, "NumPy file"):
        return from_arrays(path, named_arrays(path), rate_hz)


def named_arrays(path: Path) -> dict[str, Array]:
    with reading_errors(path, "NumPy file"):
        with path.open("rb") as file:
            zipped = file.read(2) == b"PK"
        found = _unpacked(path) if zipped else {"unnamed": Mapped(OpenFile(path))}
        arrays = {name: each for name, each in found.items() if not each.dtype.hasobject}
        if found and not arrays:
            raise InputError(f"{path} holds only pickled objects; save plain arrays of numbers")
        return arrays


def _unpacked(path: Path) -> dict[str, Array]:
    arrays, copy = dict[str, Array](), OpenFile()
    with zipfile.ZipFile(path) as archive:
        members = [each for each in archive.infolist() if each.filename.endswith(".npy")]
        size = sum(member.file_size for member in members)
        limits.check_size(path, size, limits.MAX_UNPACKED_BYTES, "split it")
        for member in members:
            start = copy.file.seek(0, 2)
            with archive.open(member) as source, temporary_errors():
                shutil.copyfileobj(source, copy.file)
            arrays[member.filename.removesuffix(".npy")] = Mapped(copy, start)
    return arrays
