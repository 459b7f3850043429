"""Trying one job, wherever it runs, so that its failure is an outcome and ends nothing else."""

import logging
import threading
from collections.abc import Generator
from logging.handlers import BufferingHandler
from typing import Any, NamedTuple

from auricle.analysis.cohort.journal import Done, Job
from auricle.flow.cache import code_digest
from auricle.spec.errors import AuricleError, InputError, ToolError

# Matplotlib is not safe in threads, and a Dask worker may have several.
_ONE_AT_A_TIME = threading.Lock()


class Outcome(NamedTuple):
    """Without ``done``, ``error`` says why, and ``kind`` is its class."""

    done: Done | None = None
    error: str = ""
    kind: type[AuricleError] = InputError
    notices: tuple[str, ...] = ()

    @property
    def value(self) -> dict[str, Any]:
        return self.done.value if self.done else {}


Finishing = Generator[tuple[str, Outcome], None, None]


def attempt(name: str, job: Job) -> Outcome:
    try:
        return Outcome(job())
    except ToolError:
        raise
    except AuricleError as error:
        return Outcome(error=str(error), kind=type(error))
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        return Outcome(error=f"{name}: a fault in Auricle ({cause}); report it", kind=AuricleError)


def in_worker(name: str, job: Job, digest: str) -> Outcome:
    """With the notices, for the caller to show."""
    if digest != code_digest():
        raise ToolError("a worker has another version of Auricle; install the same one everywhere")
    with _ONE_AT_A_TIME:
        notices, kept = logging.getLogger("auricle"), BufferingHandler(1000)
        notices.handlers, notices.propagate = [kept], False
        notices.setLevel(logging.INFO)
        outcome = attempt(name, job)
        return outcome._replace(notices=tuple(record.getMessage() for record in kept.buffer))


def died(name: str) -> Outcome:
    cause = f"{name}: the process that worked on it died; check the file, and the free memory"
    return Outcome(error=cause)
