"""MATLAB's files up to version 7. SciPy can crash on a damaged one, so it runs in a child process.

The child saves each variable as ``.npy`` in a temporary folder.
"""

import math
import subprocess
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import scipy

from auricle.recordings import limits
from auricle.recordings.errors import reading_errors
from auricle.recordings.readers.arrays import Array
from auricle.recordings.readers.numpy_file import Mapped
from auricle.recordings.samples import Folder, temporary_errors
from auricle.spec.errors import AuricleError, InputError

KIND = "MATLAB file"
_BYTES = {"int8": 1, "uint8": 1, "int16": 2, "uint16": 2, "single": 4, "int32": 4, "uint32": 4}


def variables(path: Path) -> Iterator[tuple[str, Array]]:
    folder, most = Folder(), limits.MAX_WHOLE_BYTES
    command = [sys.executable, "-P", "-m", __name__, str(path), str(most), str(folder.path)]
    child = subprocess.run(command, capture_output=True)
    if child.returncode > 0:
        raise InputError(child.stderr.decode(errors="replace").strip())
    if child.returncode:
        raise ValueError("SciPy crashed on it")
    for number, name in enumerate(child.stdout.decode().splitlines()):
        yield name, Mapped(folder.path / f"{number}.npy", folder)


def _loaded(path: Path, most_bytes: int) -> Iterator[tuple[str, Any]]:
    for name, shape, kind in scipy.io.whosmat(path):
        size = math.prod(shape) * _BYTES.get(kind, 8)
        size = max(size, path.stat().st_size) if kind in ("struct", "cell") else size
        limits.check_size(path, size, most_bytes, "save it with -v7.3")
        yield from _fields(
            name, scipy.io.loadmat(path, variable_names=[name], simplify_cells=True)[name]
        )


def _fields(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for field, inner in value.items():
            yield from _fields(f"{name}.{field}", inner)
    elif not isinstance(value, list) and not np.asarray(value).dtype.hasobject:
        yield name, value
    elif isinstance(value, list | np.ndarray) and all(isinstance(cell, str) for cell in value):
        yield name, np.array(list(value), str)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    try:
        with reading_errors(file := Path(sys.argv[1]), KIND):
            for count, (label, array) in enumerate(_loaded(file, int(sys.argv[2]))):
                with temporary_errors():
                    np.save(Path(sys.argv[3], f"{count}.npy"), array, allow_pickle=False)
                print(" ".join(label.split()))
    except AuricleError as error:
        sys.exit(str(error))
