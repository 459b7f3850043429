"""Which recordings a cohort holds, and under which name each one's results go."""

import os
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from auricle.recordings.readers.folders import is_folder, recordings_in
from auricle.recordings.readers.kinds import READERS, stem_of
from auricle.recordings.readers.wfdb_header import find_header
from auricle.spec.errors import InputError


def find_recordings(paths: Sequence[Path], is_result: Callable[[Path], bool]) -> list[Path]:
    """Each once, by whatever names it was given."""

    found: dict[Path, Path] = {}
    for path in (Path(os.path.abspath(each)) for each in paths):  # noqa: PTH100
        with suppress(InputError, OSError):  # Reading it will say so.
            path = find_header(path) or path
        within = list(recordings_in(path, is_result)) if is_folder(path) else [path]
        if not within:
            raise InputError(f"{path} holds no recording; give {', '.join(READERS)} files")
        for file in within:
            found.setdefault(file.parent.resolve() / file.name, file)
    if not found:
        raise InputError("--scheduler needs recordings; give files, or folders of them")
    return list(found.values())


def result_stems(names: Sequence[Path]) -> list[str]:
    """Where each one's results go. Names that differ only in their endings keep those."""
    stems = [str(name.parent / stem_of(name)) for name in names]
    for longer in ("{name}", "{name}.{number}"):
        counts = Counter(map(str.casefold, stems))
        stems = [
            longer.format(name=name, number=number) if counts[stem.casefold()] > 1 else stem
            for number, (name, stem) in enumerate(zip(names, stems, strict=True), 1)
        ]
    return stems
