"""What has been done already, and whether it still holds."""

import hashlib
import json
import logging
import os
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock, Timeout

from auricle.flow.cache import code_digest
from auricle.flow.output_files import DRAFTS, write_files
from auricle.flow.own_files import HIDDEN
from auricle.spec.errors import InputError, ToolError

FORMAT = 1

Stamps = dict[str, list[int]]


class Done(NamedTuple):
    """A job's value, which JSON can hold, with the files that it read and those that it wrote."""

    value: dict[str, Any]
    inputs: Stamps
    outputs: Stamps | None = None


Job = partial[Done]


def stamps(paths: Iterable[Path]) -> Stamps:
    """Each file's size and time of change; nothing if it is absent."""
    found: Stamps = {}
    for path in paths:
        found[str(path)] = []
        with suppress(OSError):
            found[str(path)] = [(status := path.stat()).st_size, status.st_mtime_ns]
    return found


class Journal:
    """A file for each job, hidden in ``out``. Only one run at a time may have it open.

    It only saves time: an entry that is damaged, or from other code, means doing the job again.
    """

    def __init__(self, out: Path | None) -> None:
        self._out, self._lock = out, None
        self._folders: set[Path] = set()
        if out:
            write_files(out / HIDDEN, {})
            self._lock = FileLock(out / HIDDEN / "lock")
            try:
                with suppress(Timeout):
                    self._lock.acquire(timeout=0)
                if not self._lock.is_locked:
                    logging.getLogger("auricle").info("Waiting for another run in %s.", out)
                    self._lock.acquire()
            except OSError as error:
                raise InputError(
                    f"cannot write to {out} ({error.strerror}); change --out"
                ) from error

    def find(self, name: str, job: Job) -> Done | None:
        if self._out:
            with suppress(OSError, ValueError, KeyError, TypeError):
                entry = json.loads((self._out / HIDDEN / _file_name(name)).read_text())
                done = Done(**entry["done"])
                touched = done.inputs | (done.outputs or {})
                if entry["key"] == _key(job) and stamps(map(Path, touched)) == touched:
                    return done
        return None

    def keep(self, name: str, job: Job, done: Done) -> None:
        if self._out:
            if not all(stamps(map(Path, done.outputs or ())).values()):
                raise ToolError(f"a worker's results are not in {self._out}; share that folder")
            entry = {"format": FORMAT, "key": _key(job), "done": done._asdict()}
            write_files(self._out / HIDDEN, {_file_name(name): json.dumps(entry)})
            self._folders.update(Path(path).parent for path in done.outputs or ())

    def close(self) -> None:
        """Also clears away what killed workers left half written."""
        if self._lock:
            for folder in self._folders:
                for draft in folder.glob(DRAFTS):
                    with suppress(OSError):
                        draft.unlink()
            self._lock.release()


def _file_name(name: str) -> str:
    return f"{hashlib.sha256(os.fsencode(name)).hexdigest()[:24]}.json"


def _key(job: Job) -> str:
    call = (job.func.__name__, job.args, sorted(job.keywords.items()))
    return hashlib.sha256(f"{code_digest()} {call!a}".encode()).hexdigest()
