"""Recordings in delimited text: a column per channel, and perhaps one of times."""

import re
from pathlib import Path

import numpy as np

from auricle.host.readers.opensignals import opensignals_header
from auricle.host.readers.table import Table, read_table
from auricle.host.recording import Channel, Recording
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError

_SECONDS_PER_UNIT = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "millis", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "\N{GREEK SMALL LETTER MU}s", "usec", "microseconds"), 1e-6),
    **dict.fromkeys(("min", "minutes"), 60.0),
}
_TIME_WORDS = {"t", "time", "timestamp", "elapsed"}
# Timestamps are often rounded to hundredths of a second, which is coarser than a sample.
_ROUNDING_S = 0.01


def read_text(path: Path, rate_hz: float | None) -> Recording:
    """The rate is ``rate_hz`` if given, else a header's, else the time column's if it is even."""
    columns, line_numbers, comments = read_table(path)
    if described := opensignals_header(comments, len(columns)):
        columns = [(name, each) for name, (_, each) in zip(described.names, columns, strict=True)]
        rate_hz = rate_hz or described.rate_hz
    clocks = {index for index, (name, _) in enumerate(columns) if _seconds_per_unit(name)}
    if clocks:  # An empty row is then only a spacer. Without times it is a missing sample.
        kept = np.flatnonzero(~np.isnan([values for _, values in columns]).all(axis=0))
        columns = [(name, values[kept]) for name, values in columns]
        line_numbers = [line_numbers[row] for row in kept]
    times_s = time_column(Table(columns, line_numbers, comments))
    if rate_hz is None:
        if times_s is None or len(times_s) < 2:
            raise InputError(
                f"{path}: the sample rate is unknown; give --fs HZ, or add a column named time_s"
            )
        rate_hz = _rate_hz(times_s, line_numbers, path)
    # A time column that --fs contradicts is in some other unit, so its origin is of no use.
    start_s = 0.0
    if times_s is not None and np.isclose(
        (times_s[-1] - times_s[0]) * rate_hz, len(times_s) - 1, rtol=0.01, atol=1
    ):
        start_s = float(times_s[0])
    channels = tuple(
        Channel(name, rate_hz, values)
        for index, (name, values) in enumerate(columns)
        if index not in clocks
    )
    if not channels:
        raise InputError(f"{path} holds only times; give a file with a column of samples")
    return Recording(path.name, channels, start_s)


def time_column(table: Table) -> Floats | None:
    """In seconds."""
    times = ((_seconds_per_unit(name), values) for name, values in table.columns)
    return next((values * unit for unit, values in times if unit), None)


def _seconds_per_unit(name: str) -> float | None:
    """A time column's unit, seconds if it names none; None for any other column."""
    words = set(re.findall(r"[^\W_]+", name.casefold())) - {"in"}
    units = words & _SECONDS_PER_UNIT.keys()
    if not words or len(units) > 1 or words - units - _TIME_WORDS:
        return None
    return _SECONDS_PER_UNIT[units.pop()] if units else 1.0


def _rate_hz(times_s: Floats, line_numbers: list[int], path: Path) -> float:
    if not np.isfinite(times_s).all():
        raise InputError(
            f"{path}, line {line_numbers[np.isfinite(times_s).argmin()]}: the time is missing; "
            "mend it, or give --fs HZ to ignore the times"
        )
    steps_s = np.diff(times_s)
    step_s = float(steps_s.mean())
    even_s = times_s[0] + step_s * np.arange(len(times_s))
    stray_s = float(np.abs(times_s - even_s).max())
    if not (step_s > 0 and stray_s <= max(1.5 * step_s, _ROUNDING_S)):
        row = np.abs(steps_s - np.median(steps_s)).argmax() + 1
        raise InputError(
            f"{path}, line {line_numbers[row]}: times stop rising evenly at {times_s[row]:g} s; "
            "split the file there, or give --fs HZ to ignore them"
        )
    whole_hz = max(round(1 / step_s), 1)
    within_rounding = abs(step_s - 1 / whole_hz) * len(steps_s) <= 2 * stray_s + 1e-9
    return float(whole_hz) if within_rounding and step_s < 1 else 1 / step_s
