"""Writing generated files into a folder that may hold a user's own, such as a project's."""

import logging
import re
import zlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from statistics import median_low

from auricle.flow.output_files import as_bytes, write_files
from auricle.flow.own_files import HIDDEN, OwnFiles

_TOGETHER_S = 2


def write_generated(
    folder: Path,
    label: str,
    files: Mapping[str, str | bytes],
    *,
    mark: bytes,
    inputs: Sequence[Path] = (),
) -> list[Path]:
    """Replace what was written under ``label`` before. If anything else would go, write nothing.

    The folder's list tells which files are ours and unedited. Where it has none, ``mark`` does,
    which is a pattern that some of the files hold. That cannot show every edit, so copies are kept.
    """
    new = {name: b"".join(as_bytes(content)) for name, content in files.items()}
    old = {}
    for name in files:
        with suppress(OSError):
            old[name] = (folder / name).read_bytes()
    changed = [name for name in files if old.get(name) != new[name]]
    marked = {name for name, content in old.items() if re.search(mark, content)}
    copies: dict[str, bytes] = {}

    def written_with_the_marked(path: Path) -> bool:
        name = path.relative_to(folder).as_posix()
        if not marked or name not in old or (name not in marked and re.search(mark, new[name])):
            return False
        copies[f"{name}.{zlib.crc32(old[name]):08x}"] = old[name]
        written_s = median_low((folder / each).stat().st_mtime for each in marked)
        return abs(path.stat().st_mtime - written_s) <= _TOGETHER_S

    own = OwnFiles(folder, label, ())
    own.check(changed, inputs, written_with_the_marked)
    if copies:
        write_files(kept := folder / HIDDEN / "replaced", copies)
        logging.getLogger("auricle").info(
            "In case you had edited the files that were replaced, %s has a copy of each.", kept
        )
    return own.replace(new, inputs)
