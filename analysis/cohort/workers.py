"""Where jobs run: in this process, in a process for each core, or on a Dask cluster."""

import multiprocessing
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from typing import Any

from auricle.analysis.cohort.cluster import on_cluster
from auricle.analysis.cohort.journal import Job
from auricle.analysis.cohort.outcome import Finishing, attempt, died, in_worker
from auricle.flow.cache import code_digest
from auricle.flow.copies import end_with_parent, on_cores, usable_cores
from auricle.spec.errors import InputError, ToolError


@dataclass(frozen=True)
class Workers:
    """``count`` is how many run at once here, by default one for each core."""

    count: int | None = None
    scheduler: str | None = None

    def finish(self, jobs: Mapping[str, Job]) -> Finishing:
        """As they end. A missing tool would fail them all, so it is raised."""
        if self.count is not None and self.count < 1:
            raise InputError(f"--jobs is {self.count}; give 1 or more")
        if self.scheduler and jobs:
            yield from on_cluster(jobs, self.scheduler)
        elif self.count == 1:
            for name, job in jobs.items():
                with on_cores(1):
                    outcome = attempt(name, job)
                yield name, outcome
        else:
            yield from _in_processes(jobs, self.count or usable_cores())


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
                    outcome = died(name)
                if isinstance(outcome, ToolError):
                    raise outcome
                yield name, outcome
    finally:
        for process in processes:
            process.kill()
            process.join()


def _serve(pipe: Connection) -> None:
    end_with_parent()
    with suppress(EOFError, OSError):
        while True:
            try:
                pipe.send(in_worker(*pipe.recv()))
            except ToolError as error:
                pipe.send(error)
