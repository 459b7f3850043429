"""What blank cells mean: another sensor's row, a slower channel, or else missing samples."""

import re
from collections.abc import Mapping

import numpy as np

from auricle.recordings.names import is_acceleration, usual_role
from auricle.recordings.samples import Samples, view
from auricle.recordings.table import Column
from auricle.recordings.timebase.even import even_timing
from auricle.recordings.timebase.rows import Filled, counted
from auricle.recordings.timebase.stretches import Timing
from auricle.recordings.timebase.timing import agree
from auricle.recordings.waveforms import excerpts

# Fewer runs of values may lie near to even times, or just at them, by chance.
_NEARLY, _EXACT, _FEWEST_RUNS = 40, 8, 4
_SLOWER = 0.85  # The most of the rows that a slower channel fills.
_SHORT_BY_ROWS = 100


def events(signals: Mapping[int, Samples]) -> tuple[list[int], float]:
    """Where a row is one sensor's event: their columns, and the busiest one's share of the rows."""
    filled = {at: ~np.isnan(np.concatenate(excerpts(each))) for at, each in signals.items()}
    own = {at: f for at, f in filled.items() if np.sum(f[:-1] & ~f[1:]) >= _FEWEST_RUNS}
    if len(own) < 2:
        return [], 1
    busiest, either = max(own.values(), key=np.sum), np.any([*own.values()], axis=0)
    # The others fill the rows that it leaves blank, and cannot do so by chance.
    is_apart = any(np.mean(busiest[each]) < 0.6 * busiest.mean() for each in own.values())
    if not (is_apart and either[~busiest].mean() > 0.9):
        return [], 1
    return [*own], 1 if len(own) < len(filled) else float(busiest.mean())


def within(rows: Timing, column: Column, notices: list[str]) -> Timing:
    """The timing of a column that may fill only some of those rows."""
    name, blank = column.name, np.isnan(np.concatenate(excerpts(column.values)))
    if np.sum(blank[:-1] & ~blank[1:]) >= max(_FEWEST_RUNS, 0.002 * np.sum(~blank)):
        return _slower(rows, column, notices) or rows
    count, total = Filled(column.values).last + 1 if blank[-1:].any() else 0, len(column.values)
    if not 0 < count <= _SLOWER * total:
        return rows
    named = re.search(r"(?i)(\d+(?:\.\d+)?)[ _]?hz", name)
    if named and agree(rows.rate_hz * count / total, float(named[1])):
        timing = Timing.unbroken(float(named[1]), count, rows.start_s)
        return timing.after(lambda values: view(values, 0, count))
    if (usual_role(name) or is_acceleration(name)) and total - count >= _SHORT_BY_ROWS:
        notices.append(
            f"{name!r} fills only the first {count} of {total} rows, and is taken to end "
            "early. If it is slower and lasts as long, give it its own times, in seconds."
        )
    return rows


def _slower(rows: Timing, column: Column, notices: list[str]) -> Timing | None:
    """If its values are evenly spaced in time, and its blanks are no gaps."""
    filled = Filled(rows.samples(column.values, rows.start_s))
    found = (
        even_timing(filled(counted(filled.total, 1 / rows.rate_hz))) if filled.count > 1 else None
    )
    if not found or found.gaps > 0.2 * filled.runs:
        return None
    # Values in the nearest rows stray from their times. So do those beside a lost sample.
    most, stray = (
        1.01 if filled.count <= _SLOWER * filled.total else 0.3,
        found.stray_s * found.rate_hz,
    )
    if filled.runs < _NEARLY:
        spans = found.stretches.length + 2 >= found.rate_hz * (filled.total - 1) / rows.rate_hz
        most = 0.1 if spans and not found.gaps and filled.runs == filled.count >= _EXACT else -1
    if stray > most:
        return None
    if 0.51 < found.rate_hz / rows.rate_hz < 0.99 and stray > 0.1:
        notices.append(
            f"{column.name!r} has blank cells at regular places, so it is read as a slower "
            f"channel, at {found.rate_hz:g} Hz, and not as one that lost samples."
        )
    found = found._replace(start_s=rows.start_s + found.start_s)
    return found.after(lambda values: rows.samples(values, rows.start_s), filled)
