"""Writing results so that each file is whole or absent, and no input is lost."""

import csv
import io
import os
import stat
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path

from auricle.spec.errors import InputError, printable

DRAFTS = ".auricle-*.part"
"""What a process that was killed may leave."""
Content = str | bytes | Iterable[str | bytes]


def write_files(
    folder: Path, files: Mapping[str, Content], inputs: Iterable[Path] = ()
) -> list[Path]:
    """Write ``files`` by name into ``folder``.

    None replaces an older one until all are written. The last then does so first.
    """
    check_targets((folder / name for name in files), inputs)
    drafts = {name: folder / DRAFTS.replace("*", uuid.uuid4().hex) for name in files}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        try:
            for name, content in files.items():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                with drafts[name].open("wb") as draft:
                    draft.writelines(as_bytes(content))
            return [drafts[name].replace(folder / name) for name in reversed(drafts)][::-1]
        finally:
            for path in drafts.values():
                path.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(folder, error.strerror) from error


def as_bytes(content: Content) -> Iterator[bytes]:
    for piece in [content] if isinstance(content, str | bytes) else content:
        yield piece.encode() if isinstance(piece, str) else piece


def check_targets(targets: Iterable[Path], inputs: Iterable[Path]) -> None:
    """Refuse any that is one of the ``inputs``, by whatever name, or that cannot be a file."""
    kept = set()
    for path in inputs:
        with suppress(OSError):
            kept |= {_identity(path.lstat()), _identity(path.stat())}
    for target in targets:
        try:
            found = target.lstat()
        except FileNotFoundError:
            if not os.access(next(filter(Path.exists, target.absolute().parents)), os.W_OK):
                raise _unwritable(target, "permission denied") from None
            continue
        except OSError as error:
            raise _unwritable(target, error.strerror) from error
        if stat.S_ISDIR(found.st_mode):
            raise _unwritable(target, "it is a folder")
        if _identity(found) in kept:
            raise InputError(f"{target} is an input, and a result would replace it; change --out")


def _identity(found: os.stat_result) -> tuple[int, int]:
    return found.st_dev, found.st_ino


def _unwritable(path: Path, reason: str | None) -> InputError:
    return InputError(f"cannot write to {path} ({reason}); give a writable folder with --out")


def as_csv(columns: Sequence[str], rows: Iterable[Iterable[object]]) -> Iterator[str]:
    """Piece by piece."""
    lines = chain([columns], rows)
    while piece := list(islice(lines, 4096)):
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(piece)
        yield text.getvalue()


def plain_cell(value: object) -> object:
    """Text that a spreadsheet will not take for a formula."""
    if not isinstance(value, str):
        return value
    return "'" * value.lstrip().startswith(("=", "+", "-", "@")) + printable(value)
