"""The recordings in a folder."""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from auricle.recordings.readers import READERS
from auricle.recordings.readers.wfdb_record import named_files


def is_folder(path: Path) -> bool:
    """And not a WFDB record's bare name, which a folder may share."""
    return os.path.isdir(path) and not os.path.isfile(f"{path}.hea")  # noqa: PTH112, PTH113


def recordings_in(folder: Path, is_skipped: Callable[[Path], bool]) -> Iterator[Path]:
    """At any depth, by their endings, less hidden ones and the files within a WFDB record.

    A folder that cannot be listed is given as it is, so that reading it fails.
    """
    try:
        paths = [p for p in sorted(folder.iterdir()) if not (p.name[0] == "." or is_skipped(p))]
        inner = [path for path in paths if path.is_dir() and not path.is_symlink()]
    except OSError:
        yield folder
        return
    within = set()
    for header in (path for path in paths if path.suffix == ".hea"):
        with suppress(OSError):
            within.update(set(named_files(header)) - {header})
    for path in paths:
        if path in inner:
            yield from recordings_in(path, is_skipped)
        elif path.suffix.lower() in READERS and path not in within:
            yield path
