"""Python's own work on several cores, in copies of this process.

A copy costs a few milliseconds, shares the memory, and needs no guard in a user's script. It is
made only on Linux, where that is safe. Elsewhere a job runs when its result is asked for.
"""

import gc
import logging
import multiprocessing
import os
import signal
import sys
import threading
import traceback
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from auricle.spec.errors import ToolError

T = TypeVar("T")
Progress = Callable[[int, int], object]
Job = Callable[[Progress], T]
"""It is given the function that takes how much it has done, and of how much."""

_most_cores = ContextVar[int | None]("most_cores", default=None)


def ignore(done: int, total: int) -> None:
    """Progress that nobody watches."""


def usable_cores() -> int:
    own = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return _most_cores.get() or own or 1


@contextmanager
def on_cores(count: int | None) -> Iterator[None]:
    """Within it so many are used, or with None as many as before."""
    before = _most_cores.set(count or _most_cores.get())
    try:
        yield
    finally:
        _most_cores.reset(before)


@contextmanager
def beside(job: Job[T], progress: Progress = ignore) -> Iterator[Callable[[], T]]:
    """Start ``job``, and give the function that waits for its result. Leaving ends the job.

    It must read no file that is open, since a copy shares its place in that.
    """
    if sys.platform != "linux" or usable_cores() < 2 or multiprocessing.current_process().daemon:
        yield lambda: job(progress)
        return
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    copy = context.Process(target=_work, args=(job, theirs), daemon=True)
    with ours:
        with theirs, warnings.catch_warnings():
            # Of other threads' locks. A copy takes none of them, since it prints nothing.
            warnings.simplefilter("ignore", DeprecationWarning)
            copy.start()
        try:
            yield lambda: _await(ours, progress)
        finally:
            copy.kill()
            copy.join()


def in_order(jobs: Iterable[tuple[Job[T], Progress]]) -> Generator[T, None, None]:
    """Their results, with one under way for each core. Close it to end those."""
    waiting = iter(jobs)
    running = deque[tuple[ExitStack, Callable[[], T]]]()

    def start_next() -> None:
        if following := next(waiting, None):
            stack = ExitStack()
            running.append((stack, stack.enter_context(beside(*following))))

    try:
        for _ in range(usable_cores()):
            start_next()
        while running:
            stack, result = running.popleft()
            with stack:
                found = result()
            start_next()
            yield found
    finally:
        for stack, _ in running:
            stack.close()


def end_with_parent() -> None:
    """In a process that works for another, which alone answers Ctrl-C."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


class _Forward(logging.Handler):
    def __init__(self, pipe: Connection) -> None:
        super().__init__()
        self._pipe = pipe

    def emit(self, record: logging.LogRecord) -> None:
        self._pipe.send(("notice", (record.levelno, record.getMessage())))


def _work(job: Job[T], pipe: Connection) -> None:
    gc.freeze()  # Else a collection would touch, and so copy, all the memory.
    end_with_parent()
    notices = logging.getLogger("auricle")
    notices.handlers, notices.propagate = [_Forward(pipe)], False
    try:
        pipe.send(("result", job(lambda *counts: pipe.send(("progress", counts)))))
    except Exception as error:
        error.add_note(traceback.format_exc())
        pipe.send(("error", error))


def _await(pipe: Connection, progress: Progress) -> Any:
    while True:
        try:
            kind, content = pipe.recv()
        except (EOFError, OSError):
            raise ToolError(
                "a process of the replay died, perhaps for lack of memory; give a lower --jobs"
            ) from None
        if kind == "progress":
            progress(*content)
        elif kind == "notice":
            logging.getLogger("auricle").log(*content)
        elif kind == "error":
            raise content
        else:
            return content
