"""MATLAB's files up to version 7. SciPy can crash on a damaged one, so it runs in a child process.

The child writes each variable's name and then its value, as ``.npy``, to its standard output.
"""

import math
import subprocess
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from auricle.recordings import limits
from auricle.recordings.errors import reading_errors
from auricle.recordings.readers.arrays import Array
from auricle.recordings.readers.numpy_file import Mapped, OpenFile
from auricle.recordings.samples import temporary_errors
from auricle.spec.errors import AuricleError, InputError

KIND = "MATLAB file"
_BYTES = {"int8": 1, "uint8": 1, "int16": 2, "uint16": 2, "single": 4, "int32": 4, "uint32": 4}


def variables(path: Path) -> Iterator[tuple[str, Array]]:
    copy = OpenFile()
    command = [sys.executable, "-P", "-m", __name__, str(path), str(limits.MAX_WHOLE_BYTES)]
    child = subprocess.run(command, stdout=copy.file, stderr=subprocess.PIPE)
    if child.returncode > 0:
        raise InputError(child.stderr.decode(errors="replace").strip())
    if child.returncode:
        raise ValueError("SciPy crashed on it")
    start, size = 0, copy.file.seek(0, 2)
    while start < size:
        name = Mapped(copy, start)
        value = Mapped(copy, name.end)
        yield str(name[...]), value
        start = value.end


def _convert(path: Path, most_bytes: int) -> None:
    from scipy import io  # Only the child needs it.

    for name, shape, kind in io.whosmat(path):
        size = math.prod(shape) * _BYTES.get(kind, 8)
        size = max(size, path.stat().st_size) if kind in ("struct", "cell") else size
        limits.check_size(path, size, most_bytes, "save it with -v7.3")
        _write(name, io.loadmat(path, variable_names=[name], simplify_cells=True)[name])


def _write(name: str, value: Any) -> None:
    if isinstance(value, dict):
        for field, inner in value.items():
            _write(f"{name}.{field}", inner)
    elif not isinstance(value, list) and not np.asarray(value).dtype.hasobject:
        with temporary_errors():
            for each in (name, value):
                np.save(sys.stdout.buffer, each, allow_pickle=False)
    elif isinstance(value, list | np.ndarray) and all(isinstance(cell, str) for cell in value):
        _write(name, np.array(list(value), str))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    try:
        with reading_errors(file := Path(sys.argv[1]), KIND):
            _convert(file, int(sys.argv[2]))
    except AuricleError as error:
        sys.exit(str(error))
