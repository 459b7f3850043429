"""Tests on counters."""

from amaranth import Value


def reaches(counter: Value, count: int) -> Value:
    """Whether it holds ``count``. At its top value that needs no comparator."""
    return counter.all() if count == (1 << len(counter)) - 1 else counter == count
