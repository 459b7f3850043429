"""The recordings in a folder."""

import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from auricle.recordings.readers import bids
from auricle.recordings.readers.kinds import has_known_ending
from auricle.recordings.readers.wfdb_header import named_files

_NOTES = re.compile(r"(read_?me|licen[cs]e|changes|(sha\d+|md5)sums)([\W_].*)?", re.IGNORECASE)


def is_folder(path: Path) -> bool:
    """And not a WFDB record's bare name, which a folder may share."""
    return os.path.isdir(path) and not os.path.isfile(f"{path}.hea")  # noqa: PTH112, PTH113


def is_clutter(name: str) -> bool:
    """What is hidden, what macOS adds to an archive, and the lock of an open workbook."""
    return name.startswith((".", "~$")) or name == "__MACOSX"


def is_notes(path: Path) -> bool:
    return bool(_NOTES.fullmatch(path.name))


def recordings_in(folder: Path, is_skipped: Callable[[Path], bool]) -> Iterator[Path]:
    """At any depth, by their endings, less clutter and the other files of WFDB and BIDS.

    A folder that cannot be listed is given as it is, so that reading it fails.
    """
    try:
        paths = [p for p in sorted(folder.iterdir()) if not (is_clutter(p.name) or is_skipped(p))]
        inner = {path for path in paths if path.is_dir() and not path.is_symlink()}
    except OSError:
        yield folder
        return
    within = set()
    for header in (path for path in paths if path.suffix == ".hea"):
        within.update(set(named_files(header)) - {header})
    in_dataset = bids.is_in_dataset(folder)
    for path in paths:
        if path in inner:
            yield from recordings_in(path, is_skipped)
        elif has_known_ending(path) and path not in within:
            is_other = bids.is_other_table(path, in_dataset) or (in_dataset and is_notes(path))
            if not is_other:
                yield path
