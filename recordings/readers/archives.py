"""A recording packed by gzip or zip. It is unpacked into a temporary folder and read there."""

import gzip
import os
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import partial
from pathlib import Path

from auricle.recordings import limits
from auricle.recordings.errors import reading_errors, reworded
from auricle.recordings.readers.folders import is_clutter, is_notes, recordings_in
from auricle.recordings.readers.kinds import kind_of
from auricle.recordings.readers.wfdb_header import named_files, record_files
from auricle.recordings.recording import Recording
from auricle.recordings.samples import Folder, Samples, Stored, check_room, temporary_errors
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError

_AT_ONCE = 1 << 20
_FEWEST_NUMBERS = 100


class _Unpacked:
    """Where an archive's files lie, for as long as any samples are read from them."""

    def __init__(self, archive: Path) -> None:
        self.archive, self._folder = archive, Folder()
        # One level down, so that the folder above, where a sidecar is looked for, is ours too.
        self.root = self._folder.path / "files"
        self.shown = {f"{self.root}{os.sep}": f"{archive}{os.sep}"}
        self.sources = [archive]
        self.remove = self._folder.remove

    def write(self, target: Path, pieces: Iterator[bytes]) -> None:
        with temporary_errors():
            target.parent.mkdir(parents=True, exist_ok=True)
            file = target.open("wb", buffering=0)
        with file:
            for piece in pieces:
                check_room(len(piece))
                with temporary_errors():
                    file.write(piece)

    def check_inside(self, file: Path) -> None:
        if not Path(os.path.normpath(file)).is_relative_to(self.root):
            raise InputError(f"{self.archive}: its header names a file elsewhere; unpack it")

    def by_own_names(self) -> AbstractContextManager[None]:
        longest_first = "|".join(map(re.escape, sorted(self.shown, key=len, reverse=True)))
        return reworded(partial(re.sub, longest_first, lambda found: self.shown[found[0]]))

    def read(self, samples: Samples, start: int, stop: int) -> Floats:
        with self.by_own_names():
            return samples[start:stop]


def read(path: Path, kind: str, read_file: Callable[[Path], Recording]) -> Recording:
    unpacked = _Unpacked(path)
    try:
        with unpacked.by_own_names(), reading_errors(path, f"{kind} file"):
            file = _unzip(unpacked) if kind == "zip" else _gunzip(unpacked)
        with unpacked.by_own_names(), reading_errors(file):
            recording = read_file(file)
    except BaseException:
        unpacked.remove()
        raise
    channels = tuple(
        replace(each, samples=Stored(len(each.samples), partial(unpacked.read, each.samples)))
        for each in recording.channels
    )
    return replace(recording, name=path.name, channels=channels, files=tuple(unpacked.sources))


def _gunzip(unpacked: _Unpacked) -> Path:
    """A WFDB header brings the files that it names, whether or not they are gzipped too."""
    path, size, packed_size = unpacked.archive, 0, 0

    def pieces(source: Path, is_packed: bool) -> Iterator[bytes]:
        nonlocal size, packed_size
        with source.open("rb") as raw:
            file = gzip.GzipFile(fileobj=raw) if is_packed else raw
            while piece := file.read(_AT_ONCE):
                size += len(piece)
                limits.check_unpacked(path, size, packed_size + raw.tell())
                yield piece
            packed_size += raw.tell()

    first = unpacked.root / (path.stem if path.suffix.lower() == ".gz" else path.name)
    unpacked.shown = {f"{unpacked.root}{os.sep}": f"{path.parent}{os.sep}", str(first): str(path)}
    unpacked.write(first, pieces(path, True))
    headers = [first] if first.suffix == ".hea" else []
    for file in (file for header in headers for file in named_files(header)):
        unpacked.check_inside(file)
        if not file.exists():
            plain = path.parent / file.relative_to(unpacked.root)
            source = packed if (packed := Path(f"{plain}.gz")).exists() else plain
            unpacked.write(file, pieces(source, source != plain))
            unpacked.sources.append(source)
            headers += [file] if file.suffix == ".hea" else []
    return first


def _unzip(unpacked: _Unpacked) -> Path:
    path = unpacked.archive
    with zipfile.ZipFile(path) as archive:
        members = {}
        for member in archive.infolist():
            # No root, drive or step upward is left, so none can lie outside the folder.
            parts = re.split(r"[/\\]", member.filename.replace(":", "_"))
            kept = [part for part in parts if part.strip(". ")]
            if parts[-1] and kept and not any(map(is_clutter, kept)):
                members[unpacked.root.joinpath(*kept)] = member
        if len(members) > limits.MAX_FILES:
            raise InputError(
                f"{path} holds {len(members)} files, and the limit is {limits.MAX_FILES}; unpack it"
            )
        size = sum(member.file_size for member in members.values())
        limits.check_unpacked(path, size, path.stat().st_size)
        check_room(size)
        for target, member in members.items():
            if member.flag_bits & 1:
                raise InputError(f"{path} needs a password; unpack it")
            try:
                source = archive.open(member)
            except NotImplementedError as error:
                raise InputError(f"{path} is packed by an unusual method; unpack it") from error
            with source:
                # zipfile sets no bound on what one read of the other methods expands to.
                is_bounded = member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
                step = _AT_ONCE if is_bounded else 4096
                unpacked.write(target, iter(partial(source.read, step), b""))
    file = _only_recording(unpacked, list(members))
    for each in record_files(file) if file.suffix == ".hea" else ():
        unpacked.check_inside(each)
    return file


def _only_recording(unpacked: _Unpacked, files: list[Path]) -> Path:
    found = list(recordings_in(unpacked.root, lambda _: False)) if files else []
    if len(files) > 1:
        found = list(filter(_may_hold_samples, found))
    found = found or (files if len(files) == 1 else list(filter(_may_hold_samples, files)))
    if not found:
        raise InputError(f"{unpacked.archive} holds no recording; give an archive of one")
    if len(found) > 1:
        names = ", ".join(str(file.relative_to(unpacked.root)) for file in found[:4])
        names += ", ..." * (len(found) > 4)
        raise InputError(
            f"{unpacked.archive} holds {len(found)} recordings ({names}); "
            "unpack it, and give one of them or their folder"
        )
    return found[0]


def _may_hold_samples(file: Path) -> bool:
    """And is not the notes that come with a recording."""
    if kind_of(file) != "text":
        return True
    with file.open("rb") as text:
        numbers = re.findall(rb"\d[\d.\0]*", text.read(1 << 14))
    return len(numbers) >= _FEWEST_NUMBERS and not is_notes(file)
