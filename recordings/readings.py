"""Reference readings: from a table of them, or from an arterial line's waveform."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import signal

from auricle.recordings.columns.time_names import time_column
from auricle.recordings.errors import reading_errors
from auricle.recordings.names import plain_name
from auricle.recordings.readers.text.table import read_table
from auricle.recordings.recording import Channel
from auricle.recordings.samples import blocks
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError


class Quantity(NamedTuple):
    """The usual names of its column, and the least and most that a reading can be."""

    names: str
    least: float
    most: float


QUANTITIES = {
    "heart_rate_bpm": Quantity(r"hr|heart rate( bpm)?", 10, 350),
    "map_mmhg": Quantity(r"(map|mbp|abp ?mean|mean( arterial)? pressure)( mmhg)?", 20, 300),
    "systolic_mmhg": Quantity(r"(sbp|sys|systolic|abp ?sys)( mmhg)?", 30, 350),
    "diastolic_mmhg": Quantity(r"(dbp|dia|diastolic|abp ?dias?)( mmhg)?", 10, 250),
    "spo2_percent": Quantity(r"s[pa]o2( percent)?", 30, 100),
    "pep_ms": Quantity(r"pep( ms)?", 20, 300),
}


class Series(NamedTuple):
    """In the order of their times."""

    time_s: Floats
    values: Floats

    def mean(self, start_s: float, end_s: float) -> float | None:
        inside = self.values[slice(*self.time_s.searchsorted([start_s, end_s]))]
        return float(inside.mean()) if len(inside) else None


Readings = Mapping[str, Series]


def read_readings(path: Path) -> Readings:
    """Delimited text with a time on the recording's axis. Any cell may be empty, or 0 for none."""
    with reading_errors(path):
        table = read_table(path)
    times = time_column(table.columns)
    if times is None:
        raise InputError(f"{path} has no time column in seconds; name one time_s")
    time_s = times[:]
    found = {}
    for quantity, (names, least, most) in QUANTITIES.items():
        columns = [(n, each[:]) for n, each in table.columns if re.fullmatch(names, plain_name(n))]
        if len(columns) > 1:
            raise InputError(f"{path} has several columns for {quantity}; keep one")
        for name, values in columns:
            given = ~np.isnan(values) & (values != 0)
            wrong = given & ~((values >= least) & (values <= most) & np.isfinite(time_s))
            if wrong.any():
                raise InputError(
                    f"{table.place(int(wrong.argmax()))}: {name!r} needs a time "
                    f"and a value from {least} to {most}; mend it, or leave the cell empty"
                )
            order = time_s[given].argsort(kind="stable")
            found[quantity] = Series(time_s[given][order], values[given][order])
    if not found:
        raise InputError(f"{path} has no column of readings; name one {' or '.join(QUANTITIES)}")
    return found


def arterial_readings(line: Channel, start_s: float) -> Readings:
    """Each beat's pressures, from trough to trough. Flushes and flat stretches give none."""
    found = [
        _pressures(np.nan_to_num(block), line.rate_hz, start_s + first / line.rate_hz)
        for first, block in blocks(line.samples)
    ]
    found = list(filter(None, found))
    return {
        name: Series(*map(np.concatenate, zip(*(each[name] for each in found), strict=True)))
        for name in (found[0] if found else ())
    }


def _pressures(mmhg: Floats, rate_hz: float, start_s: float) -> Readings:
    troughs = signal.find_peaks(-mmhg, prominence=15, distance=rate_hz / 4)[0]
    if len(troughs) < 2:
        return {}
    lengths = np.diff(troughs)
    beats = {
        "map_mmhg": np.add.reduceat(mmhg, troughs)[:-1] / lengths,
        "systolic_mmhg": np.maximum.reduceat(mmhg, troughs)[:-1],
        "diastolic_mmhg": np.minimum.reduceat(mmhg, troughs)[:-1],
    }
    sound = lengths < 2 * rate_hz
    for name, values in beats.items():
        sound &= (values >= QUANTITIES[name].least) & (values <= QUANTITIES[name].most)
    time_s = start_s + troughs[:-1][sound] / rate_hz
    return {name: Series(time_s, values[sound]) for name, values in beats.items()}
