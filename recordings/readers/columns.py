"""Named columns of equal length, perhaps with one of times, as a recording."""

import logging
import math
import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from auricle.recordings.errors import UnknownRateError
from auricle.recordings.readers.times import Columns, seconds_per_unit, time_column, timing
from auricle.recordings.recording import Channel, Recording
from auricle.recordings.samples import Samples
from auricle.spec.errors import InputError


def from_columns(
    path: Path,
    columns: Columns,
    rate_hz: float | None,
    place: Callable[[int], str],
    clock_s: Samples | None = None,
    *,
    stated_hz: float | None = None,
    start_s: float = 0.0,
) -> Recording:
    """The times give the start, the jumps and the rate, unless ``rate_hz`` contradicts them.

    ``stated_hz`` is the rate in the file's own metadata. It serves where neither ``rate_hz`` nor
    the times give one. ``start_s`` serves where no times give a start.
    """
    signals = [(name, values) for name, values in columns if not seconds_per_unit(name)]
    if not signals:
        raise InputError(f"{path} holds only times; give a file with a column of samples")
    times_s, stretches = time_column(columns), None
    times_s = clock_s if times_s is None else times_s
    if times_s is not None and len(times_s) > 1:
        try:
            own_hz, found = timing(times_s, place)
            rate_hz = rate_hz or own_hz
            stretches = found if math.isclose(own_hz, rate_hz, rel_tol=0.01) else None
        except InputError:
            if rate_hz is None and stated_hz is None:
                raise
    rate_hz = rate_hz or stated_hz
    if rate_hz is None:
        raise UnknownRateError(
            f"{path}: the sample rate is unknown; give --fs HZ, or add a column named time_s"
        )
    if times_s is not None and len(times_s):
        first_s, last_s = float(times_s[:1][0]), float(times_s[-1:][0])
        if stretches or np.isclose((last_s - first_s) * rate_hz, len(times_s) - 1, 0.01, 1):
            start_s = first_s
        else:
            logging.getLogger("auricle").info(
                "%s: its times do not fit %g Hz, so they are ignored.", path, rate_hz
            )
    channels = (
        Channel(name, rate_hz, stretches.spread(values) if stretches else values, unit=_unit(name))
        for name, values in signals
    )
    return Recording(path.name, tuple(channels), start_s)


def _unit(name: str) -> str:
    found = re.search(r"[(\[] *([^\d()\[\] ][^()\[\]]*)[)\]]+$|[_ ]([mu]?V|mmHg|mG)$", name)
    return found[1] or found[2] if found else ""
