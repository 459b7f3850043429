"""Replacing only the files that Auricle itself wrote, from the same sources."""

import hashlib
import json
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from auricle.flow.output_files import Content, as_bytes, check_targets, write_files
from auricle.spec.errors import InputError

FORMAT = 1
HIDDEN = ".auricle"
Vouch = Callable[[Path], bool]


class OwnFiles:
    """The files in ``folder`` that come from ``sources``, by a list in its hidden folder.

    The list holds each source's path, both whole and from the folder, so that either may move.
    """

    def __init__(self, folder: Path, label: str, sources: Sequence[Path]) -> None:
        self._folder, self._list = folder, f"{HIDDEN}/{label}.written"
        whole = [os.path.realpath(source) for source in sources]
        self._sources = list(whole)
        with suppress(ValueError):  # On Windows they may be on different drives.
            self._sources += [os.path.relpath(path, os.path.realpath(folder)) for path in whole]
        self._listed: list[str] = []
        self._digests: dict[str, list[str]] = {}
        with suppress(OSError, ValueError, KeyError, TypeError):
            stored = json.loads((folder / self._list).read_bytes())
            self._listed, self._digests = list(stored["sources"]), dict(stored["files"])
        # The list may have come with a stranger's folder.
        self._digests = {name: d for name, d in self._digests.items() if _lies_in(folder, name)}

    def check(
        self, names: Iterable[str], inputs: Iterable[Path] = (), vouch: Vouch | None = None
    ) -> None:
        """Refuse to lose any file. Where there is no list, ``vouch`` may know one to be ours."""
        targets = {name: self._folder / name for name in names}
        check_targets(targets.values(), inputs)
        is_same = self._listed == self._sources or bool({*self._listed} & {*self._sources})
        for name in () if is_same else self._digests:
            if self._is_as_written(name):
                other = self._listed[0] if self._listed else "the synthetic subject"
                raise InputError(
                    f"{self._folder / name} is a result of {other}; "
                    "give another --out, or move those results away"
                )
        for name, path in targets.items():
            if os.path.lexists(path) and not (
                self._is_as_written(name) or (vouch and not self._digests and vouch(path))
            ):
                raise InputError(
                    f"{path} would be lost, as it is not a file that Auricle wrote for this "
                    "input, or has been edited; give another --out, or move it away"
                )

    def write(
        self, files: Mapping[str, Content], inputs: Sequence[Path] = (), vouch: Vouch | None = None
    ) -> list[Path]:
        self.check(files, inputs, vouch)
        return self.replace(files, inputs)

    def replace(self, files: Mapping[str, Content], inputs: Sequence[Path] = ()) -> list[Path]:
        """Once they are checked. Also removes those that were written before, and are not now."""
        earlier = [name for name in self._digests if self._is_as_written(name)]
        # The list is put in place first, and keeps the earlier digests in case we are then killed.
        digests = {name: [_digest(self._folder / name)] for name in earlier}

        def noting(name: str) -> Iterator[bytes]:
            digest = hashlib.sha256()
            for piece in as_bytes(files[name]):
                digest.update(piece)
                yield piece
            digests.setdefault(name, []).append(digest.hexdigest())

        def listing() -> Iterator[str]:
            yield json.dumps({"format": FORMAT, "sources": self._sources, "files": digests})

        contents: dict[str, Content] = {name: noting(name) for name in files}
        *written, _ = write_files(self._folder, contents | {self._list: listing()}, inputs)
        read = set(map(os.path.realpath, inputs))
        for path in (self._folder / name for name in earlier if name not in files):
            if os.path.realpath(path) not in read:
                path.unlink(missing_ok=True)
        return written

    def _is_as_written(self, name: str) -> bool:
        try:
            return name in self._digests and _digest(self._folder / name) in self._digests[name]
        except (OSError, TypeError):
            return False


def _lies_in(folder: Path, name: str) -> bool:
    """With no link and no ``..`` on the way."""
    way = Path(name).parent
    with suppress(ValueError):  # A name may hold a NUL.
        within = Path(os.path.realpath(folder), way)
        return not way.anchor and Path(os.path.realpath(within)) == within
    return False


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
