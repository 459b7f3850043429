"""Samples that stay in a file until a stretch of them is wanted."""

import errno
import shutil
import tempfile
import weakref
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from auricle.spec.arrays import Floats, Ints
from auricle.spec.errors import ToolError

BLOCK = 1 << 19
_IN_MEMORY_BYTES = 8 << 20
_SPARE_BYTES = 32 << 20


class Stored:
    """Sliced like an array. ``read`` gives the samples from one index up to a later one."""

    def __init__(self, length: int, read: Callable[[int, int], Floats]) -> None:
        self._length, self._read = length, read

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, span: slice) -> Floats:
        start, stop, step = span.indices(self._length)
        return self._read(start, stop)[::step] if start < stop else np.zeros(0)


Samples = Floats | Stored


def view(samples: Samples, start: int, stop: int, gain: float = 1.0) -> Stored:
    length = max(min(stop, len(samples)) - start, 0)
    return Stored(length, lambda first, last: gain * samples[start + first : start + last])


def blocks(samples: Samples, overlap: int = 0) -> Iterator[tuple[int, Floats]]:
    """Each with the index of its first sample."""
    for start in range(0, len(samples) - overlap, BLOCK):
        yield start, samples[start : start + BLOCK + overlap]


def joined(pieces: Sequence[tuple[int, Samples]], length: int) -> Stored:
    """Each piece from its index on, in rising order, with NaN wherever there is none."""
    firsts = [first for first, _ in pieces]

    def read(start: int, stop: int) -> Floats:
        values = np.full(stop - start, np.nan)
        near = slice(max(bisect_right(firsts, start) - 1, 0), bisect_right(firsts, stop - 1))
        for first, piece in pieces[near]:
            own = piece[max(start - first, 0) : stop - first]
            values[max(first - start, 0) :][: len(own)] = own
        return values

    return Stored(length, read)


def stepped(samples: Samples, edges: Ints, added: Floats) -> Stored:
    """With ``added[0]`` up to the first of ``edges``, and each further one from its edge on."""

    def read(start: int, stop: int) -> Floats:
        own = edges.searchsorted(np.arange(start, stop), "right")
        return np.asarray(samples[start:stop] + added[own], np.float64)

    return Stored(len(samples), read)


def check_room(size: int) -> None:
    """Before that many bytes are written to temporary files."""
    with temporary_errors():
        if shutil.disk_usage(tempfile.gettempdir()).free < size + _SPARE_BYTES:
            raise OSError(errno.ENOSPC, "it would fill the disk")


@contextmanager
def temporary_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise ToolError(
            f"cannot write a temporary file ({error.strerror}); set TMPDIR to a folder with room"
        ) from error


class Spool:
    """A temporary file, which lasts as long as anything that was put in it."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115
        self._size = 0
        weakref.finalize(self, self._file.close)

    def put(self, data: bytes) -> Callable[[], bytes]:
        """Returns the function that fetches it."""
        start, size = self._size, len(data)
        with temporary_errors():
            self._file.seek(start)
            self._size += self._file.write(data)
            self._file.flush()

        def fetch() -> bytes:
            self._file.seek(start)
            return self._file.read(size)

        return fetch


class Folder:
    """A temporary folder, which lasts as long as this object."""

    def __init__(self) -> None:
        with temporary_errors():
            self.path = Path(tempfile.mkdtemp(prefix="auricle-")).resolve()
        self.remove = weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)


class Growing:
    """A column that is written to a spool piece by piece."""

    def __init__(self, spool: Spool) -> None:
        self._spool, self._starts = spool, [0]
        self._pieces: list[Callable[[], bytes]] = []

    def append(self, values: Floats) -> None:
        self._pieces.append(self._spool.put(values.tobytes()))
        self._starts.append(self._starts[-1] + len(values))

    def first(self, count: int) -> Stored:
        return Stored(count, self._read)

    def _read(self, start: int, stop: int) -> Floats:
        first, last = (bisect_right(self._starts, at) - 1 for at in (start, stop - 1))
        values = np.concatenate([np.frombuffer(get()) for get in self._pieces[first : last + 1]])
        return values[start - self._starts[first] : stop - self._starts[first]]
