"""Running jobs side by side, for those that spend their time in other programs."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import TypeVar

T = TypeVar("T")


def in_threads(
    jobs: Iterable[Callable[[], T]], progress: Callable[[int, int], object] | None = None
) -> list[T]:
    """Their results, in order. Each starts as soon as it is given, and the first error ends all."""
    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        futures = [pool.submit(job) for job in jobs]
        for done, future in enumerate(as_completed(futures), 1):
            future.result()
            if progress:
                progress(done, len(futures))
        return [future.result() for future in futures]
    finally:
        pool.shutdown(cancel_futures=True)
