"""Jobs on a Dask cluster. Dask gives a lost worker's jobs to the others, but not a paused one's."""

import logging
import queue
import time
from collections.abc import Mapping
from typing import Any

from auricle.analysis.cohort.journal import Job
from auricle.analysis.cohort.outcome import Finishing, died, in_worker
from auricle.flow.cache import code_digest
from auricle.spec.errors import AuricleError, InputError, ToolError, printable

_CONNECT_S = 10
_LOOK_EVERY_S = 1.0
_PATIENCE_S = 30.0  # Enough for a worker to be restarted, or to free its memory.


def on_cluster(jobs: Mapping[str, Job], address: str) -> Finishing:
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
        try:
            yield from _Cluster(client, address, jobs).finish(dask.KilledWorker)
        except AuricleError:
            raise
        except Exception as error:
            raise ToolError(
                f"the cluster at {address} failed ({type(error).__name__}: {error}); "
                "check that it is up and has Auricle, then run this again to resume"
            ) from error


class _Cluster:
    """Hands out the jobs, and watches the workers while it waits for them."""

    def __init__(self, client: Any, address: str, jobs: Mapping[str, Job]) -> None:
        self._client, self._address, self._jobs = client, address, jobs
        self._waiting: dict[Any, str] = {}
        self._ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._said: set[str] = set()
        self._could_go_on_at: float | None = None

    def finish(self, killed: type[Exception]) -> Finishing:
        self._watch()
        for name in self._jobs:
            self._submit(name)
        while self._waiting:
            try:
                future = self._ended.get(timeout=_LOOK_EVERY_S)
            except queue.Empty:
                self._watch()
                continue
            if name := self._waiting.pop(future, ""):
                try:
                    outcome = future.result()
                except killed:
                    outcome = died(name)
                self._could_go_on_at = time.monotonic()
                yield name, outcome

    def _submit(self, name: str) -> None:
        future = self._client.submit(in_worker, name, self._jobs[name], code_digest(), pure=False)
        self._waiting[future] = name
        future.add_done_callback(self._ended.put)

    def _watch(self) -> None:
        """Say what is being waited for, and raise if no worker has been able to go on for long.

        A paused worker finishes the job that it has begun, but begins no other. A cluster that
        never had a worker is waited for without end, since they may be in a batch queue.
        """
        workers = self._client.sync(self._client.scheduler.identity, n_workers=-1)["workers"]
        paused = {at: each for at, each in workers.items() if each["status"] == "paused"}
        stuck = [at for at, each in paused.items() if not _is_busy(each)]
        for worker in paused.values():
            self._say(f"The Dask worker {worker['name']} has paused, with {_memory(worker)}.")
        if not workers:
            self._say(f"Waiting for a worker to join {self._address}.")
        elif len(stuck) == len(workers):
            self._say(f"Waiting up to {_PATIENCE_S:g} s for a worker to free some memory.")
        elif stuck and len(paused) < len(workers):
            self._take_back(stuck)

        if len(stuck) < len(workers) or (workers and self._could_go_on_at is None):
            self._could_go_on_at = time.monotonic()
        elif self._could_go_on_at and time.monotonic() - self._could_go_on_at > _PATIENCE_S:
            cause, mend = "all have left", "start some"
            if paused:
                cause = f"all have paused, one with {_memory(next(iter(paused.values())))}"
                mend = "restart them with a higher --memory-limit"
            raise ToolError(
                f"no worker at {self._address} can go on: {cause}; "
                f"{mend}, then run this again to resume"
            )

    def _take_back(self, workers: list[str]) -> None:
        """Hand in their jobs again. The scheduler gives none to a worker that has paused."""
        held = {key for keys in self._client.processing(workers).values() for key in keys}
        for future in [future for future in self._waiting if future.key in held]:
            name = self._waiting.pop(future)
            future.cancel()
            self._submit(name)

    def _say(self, notice: str) -> None:
        # The memory in use changes from look to look.
        if (subject := notice.partition(", with")[0]) not in self._said:
            self._said.add(subject)
            logging.getLogger("auricle").info(printable(notice))


def _is_busy(worker: Mapping[str, Any]) -> bool:
    return bool(worker["metrics"].get("task_counts", {}).get("executing"))


def _memory(worker: Mapping[str, Any]) -> str:
    used, limit = worker["metrics"]["memory"], worker["memory_limit"] or 0
    return f"{used / 1e6:.0f} MB of memory in use and a limit of {limit / 1e6:.0f} MB"
