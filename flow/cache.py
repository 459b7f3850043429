"""The per-user cache of things that are slow to build."""

import hashlib
import os
import shutil
from collections.abc import Callable, Iterable
from pathlib import Path

from filelock import FileLock
from platformdirs import user_cache_dir

from auricle.spec.errors import ToolError


def cached(kind: str, inputs: Iterable[str], build: Callable[[Path], object]) -> Path:
    """The folder that ``build`` filled from these ``inputs``, calling it only if none exists.

    Processes that want the same folder wait for each other. One that ``build`` did not finish is
    kept for its logs and begun afresh next time.
    """
    root = Path(os.environ.get("AURICLE_CACHE") or user_cache_dir("auricle")).absolute()
    digest = hashlib.sha256("\0".join(inputs).encode()).hexdigest()[:16]
    folder = root / f"{kind}-{digest}"
    finished = folder / "finished"
    if finished.exists():
        return folder
    try:
        root.mkdir(parents=True, exist_ok=True)
        with FileLock(root / f"{folder.name}.lock"):
            if not finished.exists():
                shutil.rmtree(folder, ignore_errors=True)
                folder.mkdir()
                build(folder)
                finished.touch()
    except OSError as error:
        raise ToolError(
            f"cannot build in the cache {root} ({error}); set AURICLE_CACHE to a writable folder"
        ) from error
    return folder
