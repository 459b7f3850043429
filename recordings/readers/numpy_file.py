"""NumPy's ``.npy`` and ``.npz``. Pickled objects are never loaded."""

import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from auricle.recordings import limits
from auricle.recordings.errors import reading_errors
from auricle.recordings.readers.arrays import Array, from_arrays
from auricle.recordings.recording import Recording
from auricle.recordings.samples import Folder, check_room
from auricle.spec.errors import InputError


class Mapped:
    """A ``.npy`` file. It is mapped afresh for each read, so no page stays in memory."""

    def __init__(self, path: Path, folder: Folder | None = None) -> None:
        self._path, self._folder, whole = path, folder, np.load(path, "r")
        self.shape, self.dtype = whole.shape, whole.dtype

    def __getitem__(self, index: Any) -> Any:
        return np.array(np.load(self._path, "r")[index])


def read(path: Path, rate_hz: float | None) -> Recording:
    with reading_errors(path, "NumPy file"):
        return from_arrays(path, named_arrays(path), rate_hz)


def named_arrays(path: Path) -> dict[str, Array]:
    files, folder, arrays = {"unnamed": path.absolute()}, Folder(), dict[str, Array]()
    with reading_errors(path, "NumPy file"):
        with path.open("rb") as file:
            is_zipped = file.read(2) == b"PK"
        if is_zipped:
            with zipfile.ZipFile(path) as archive:
                members = [each for each in archive.infolist() if each.filename.endswith(".npy")]
                size = sum(member.file_size for member in members)
                limits.check_size(path, size, limits.MAX_UNPACKED_BYTES, "split it")
                check_room(size)
                files = {
                    m.filename[:-4]: Path(archive.extract(m, folder.path / str(n)))
                    for n, m in enumerate(members)
                }
        for name, each in files.items():
            with each.open("rb") as file, suppress(EOFError):
                if b"'|O'" not in file.readline(1 << 16):
                    arrays[name] = Mapped(each, folder)
        if files and not arrays:
            raise InputError(f"{path} holds only pickled objects; save plain arrays of numbers")
    return arrays
