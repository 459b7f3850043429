"""Typed columns, as every reader of a table hands them to the time base."""

from collections.abc import Callable, Sequence
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from auricle.recordings.samples import Samples


class Column(NamedTuple):
    """``is_clock`` if it held dates, durations or times of day. Those are now seconds."""

    name: str
    values: Samples
    unit: str = ""
    sensor: str = ""
    is_clock: bool = False


class Table(NamedTuple):
    """Columns of one length. ``place`` names a row in the file.

    The rate that the file states, and ``start_s``, serve where no column gives them.
    """

    path: Path
    columns: Sequence[Column]
    place: Callable[[int], str]
    stated_hz: float | None = None
    start_s: float = 0.0
    date: datetime | None = None
