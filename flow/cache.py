"""The per-user cache of things that are slow to build."""

import hashlib
import json
import os
import shutil
import zlib
from collections.abc import Callable, Iterable
from functools import cache
from importlib.resources import files
from pathlib import Path

from filelock import FileLock
from platformdirs import user_cache_dir

from auricle.spec.errors import ToolError

_MANIFEST = "finished"
_PACKAGES = (
    *("spec", "recordings", "firmware", "hdl", "golden", "host"),
    *("flow", "sim", "analysis", "report"),
)


@cache
def code_digest(*packages: str) -> str:
    """Of the source of those of Auricle's packages, or of all that may change a result."""
    digest = hashlib.sha256()
    for package in packages or _PACKAGES:
        for path in sorted(Path(str(files(f"auricle.{package}"))).rglob("*")):
            if path.suffix in (".py", ".cpp", ".h", ".html"):
                digest.update(path.read_bytes())
    return digest.hexdigest()


def cached(kind: str, inputs: Iterable[str], build: Callable[[Path], object]) -> Path:
    """The folder that ``build`` filled from these ``inputs``, calling it unless a whole one exists.

    Processes that want the same folder wait for each other. One that ``build`` did not finish is
    kept for its logs and begun afresh next time, as is one with a file that is lost or damaged.
    """
    root = Path(os.environ.get("AURICLE_CACHE") or user_cache_dir("auricle")).absolute()
    digest = hashlib.sha256("\0".join(inputs).encode()).hexdigest()[:16]
    folder = root / f"{kind}-{digest}"
    if _is_whole(folder):
        return folder
    try:
        root.mkdir(parents=True, exist_ok=True)
        with FileLock(root / f"{folder.name}.lock"):
            if not _is_whole(folder):
                shutil.rmtree(folder, ignore_errors=True)
                folder.mkdir()
                build(folder)
                names = [str(p.relative_to(folder)) for p in folder.rglob("*") if p.is_file()]
                (folder / _MANIFEST).write_text(json.dumps(_check_sums(folder, names)))
    except OSError as error:
        raise ToolError(
            f"cannot build in the cache {root} ({error}); set AURICLE_CACHE to a writable folder"
        ) from error
    return folder


def _is_whole(folder: Path) -> bool:
    try:
        built = json.loads((folder / _MANIFEST).read_bytes())
        return bool(built == _check_sums(folder, built))
    except (OSError, ValueError, TypeError):
        return False


def _check_sums(folder: Path, names: Iterable[str]) -> dict[str, int]:
    found = {name: (folder / name).stat() for name in names}
    return {name: _crc(folder / name, (s.st_size, s.st_ctime_ns)) for name, s in found.items()}


@cache
def _crc(path: Path, stamp: tuple[int, int]) -> int:
    """A process reads a file again only when its ``stamp`` has changed."""
    crc = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            crc = zlib.crc32(block, crc)
    return crc
