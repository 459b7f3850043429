"""Writing results so that each file is whole or absent."""

import os
from collections.abc import Mapping
from pathlib import Path

from auricle.spec.errors import InputError


def write_files(folder: Path, files: Mapping[str, str | bytes]) -> list[Path]:
    """Write ``files`` by name into ``folder``. None replaces an older one until all are written."""
    drafts = {name: folder / f".{os.getpid()}-{index}.part" for index, name in enumerate(files)}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        try:
            for name, content in files.items():
                drafts[name].write_bytes(content.encode() if isinstance(content, str) else content)
            return [draft.replace(folder / name) for name, draft in drafts.items()]
        finally:
            for draft in drafts.values():
                draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot write to {folder} ({error.strerror}); give a writable folder with --out"
        ) from error
