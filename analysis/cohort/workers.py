"""Where jobs run: in this process, in a process for each core, or on a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Generator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from logging.handlers import BufferingHandler
from multiprocessing.connection import Connection, wait
from typing import Any, NamedTuple

from auricle.analysis.cohort.journal import Done, Job, code_digest
from auricle.spec.errors import AuricleError, InputError, ToolError

_CONNECT_S = 10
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


@dataclass(frozen=True)
class Workers:
    """``count`` is how many run at once here, by default one for each core."""

    count: int | None = None
    scheduler: str | None = None

    def finish(self, jobs: Mapping[str, Job]) -> Finishing:
        """As they end. A missing tool would fail them all, so it is raised."""
        if self.count is not None and self.count < 1:
            raise InputError(f"--jobs is {self.count}; give 1 or more")
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        if self.scheduler and jobs:
            yield from _on_cluster(jobs, self.scheduler)
        elif self.count == 1:
            yield from ((name, _attempt(name, job)) for name, job in jobs.items())
        else:
            yield from _in_processes(jobs, self.count or cores or 1)


def _attempt(name: str, job: Job) -> Outcome:
    try:
        return Outcome(job())
    except ToolError:
        raise
    except AuricleError as error:
        return Outcome(error=str(error), kind=type(error))
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        return Outcome(error=f"{name}: a fault in Auricle ({cause}); report it", kind=AuricleError)


def _in_worker(name: str, job: Job, digest: str) -> Outcome:
    """With the notices, for the caller to show."""
    if digest != code_digest():
        raise ToolError("a worker has another version of Auricle; install the same one everywhere")
    with _ONE_AT_A_TIME:
        notices, kept = logging.getLogger("auricle"), BufferingHandler(1000)
        notices.handlers, notices.propagate = [kept], False
        notices.setLevel(logging.INFO)
        outcome = _attempt(name, job)
        return outcome._replace(notices=tuple(record.getMessage() for record in kept.buffer))


def _died(name: str) -> Outcome:
    cause = f"{name}: the process that worked on it died; check the file, and the free memory"
    return Outcome(error=cause)


def _in_processes(jobs: Mapping[str, Job], count: int) -> Finishing:
    """The standard pools lose every job when one process dies, so each has its own pipe."""
    context, waiting = multiprocessing.get_context("spawn"), list(jobs)[::-1]
    processes, idle, busy = [], list[Any](), dict[Any, str]()
    try:
        while waiting or busy:
            while waiting and len(busy) < count:
                if not idle:
                    ours, theirs = context.Pipe()
                    processes.append(context.Process(target=_serve, args=(theirs,), daemon=True))
                    processes[-1].start()
                    theirs.close()
                    idle.append(ours)
                pipe, name = idle.pop(), waiting.pop()
                busy[pipe] = name
                with suppress(OSError):  # Its death shows below.
                    pipe.send((name, jobs[name], code_digest()))
            ready: list[Any] = wait(list(busy))
            for pipe in ready:
                name = busy.pop(pipe)
                try:
                    outcome = pipe.recv()
                    idle.append(pipe)
                except (EOFError, OSError):
                    outcome = _died(name)
                if isinstance(outcome, ToolError):
                    raise outcome
                yield name, outcome
    finally:
        for process in processes:
            process.kill()
            process.join()


def _serve(pipe: Connection) -> None:
    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            try:
                pipe.send(_in_worker(*pipe.recv()))
            except ToolError as error:
                pipe.send(error)


def _on_cluster(jobs: Mapping[str, Job], address: str) -> Finishing:
    """Dask gives a lost worker's jobs to the others."""
    try:
        import distributed
    except ImportError as error:
        raise ToolError(
            "--scheduler needs Dask; install it with `pip install distributed`"
        ) from error
    dask: Any = distributed
    try:
        client = dask.Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address} ({error}); check it") from error
    with client:
        if not client.nthreads():
            logging.getLogger("auricle").info("Waiting for a worker to join %s.", address)
        names = {
            client.submit(_in_worker, name, job, code_digest(), pure=False): name
            for name, job in jobs.items()
        }
        for future in dask.as_completed(names, loop=client.loop):
            try:
                outcome = future.result()
            except dask.KilledWorker:
                outcome = _died(names[future])
            except AuricleError:
                raise
            except Exception as error:
                raise ToolError(
                    f"the cluster at {address} failed ({type(error).__name__}: {error}); "
                    "check that it is up and has Auricle, then run this again to resume"
                ) from error
            yield names[future], outcome
