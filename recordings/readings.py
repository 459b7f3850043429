"""Reference readings: from a table of them, or from an arterial line's waveform."""

import logging
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy

from auricle.recordings.errors import reading_errors
from auricle.recordings.names import plain_name, seconds_per_unit, words
from auricle.recordings.readers.text import read_table
from auricle.recordings.recording import Channel
from auricle.recordings.samples import blocks
from auricle.recordings.timebase.clocks import seconds_of
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError


class Quantity(NamedTuple):
    """The usual ``names`` of its column, and the least and most that a reading can be.

    Failing those, a name may have one of its ``words`` among others.
    """

    names: str
    words: str
    least: float
    most: float


QUANTITIES = {
    "heart_rate_bpm": Quantity(r"hr|heart rate( bpm)?", r"hr|heart ?rate|pulse|pul|pr", 10, 350),
    "map_mmhg": Quantity(
        r"(map|mbp|abp ?mean|mean( arterial)? pressure)( mmhg)?",
        r"map|mbp|mean (arterial|blood|bp|pressure)|(a|n|ni)?bp ?m(ean)?",
        20,
        300,
    ),
    "systolic_mmhg": Quantity(
        r"(sbp|sys|systolic|abp ?sys)( mmhg)?", r"sbp|((a|n|ni)?b ?p)?sys(t|tol\w*)?(bp)?", 30, 350
    ),
    "diastolic_mmhg": Quantity(
        r"(dbp|dia|diastolic|abp ?dias?)( mmhg)?",
        r"dbp|((a|n|ni)?b ?p)?dia(s|st|stol\w*)?(bp)?",
        10,
        250,
    ),
    "spo2_percent": Quantity(
        r"s[pa]o2( percent)?", r"s[pa] ?o [2₂]|s[pa]o₂|o 2 sat|oxygen|saturation", 30, 100
    ),
    "pep_ms": Quantity(r"pep( ms)?", r"pep|pre ?ejection", 20, 300),
}
# What is worked out from a reading, or is of another place or unit.
_NO_READING = re.compile(
    r"\b(time|interval|sd|std|var\w*|error|diff\w*|delta|change|ratio|index|target|alarm|limit|min"
    r"|max|quality|status|pap?|pulmonary|venous|pulse pressure|transit|arrival)\b"
)
_PRESSURE = re.compile(r"\b((a|n|ni)?bp|blood pressure)\b")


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
        table, _, worded = read_table(path)
    numbers = [each for each in table.columns if not each.is_clock]
    times = seconds_of(numbers)
    if times is None:
        raise InputError(f"{path} has no time column in seconds; name one time_s")
    time_s = times[:]
    found = {}
    for name in worded:
        if _PRESSURE.search(_spelt(name)) or any(_columns_of(q, [name]) for q in QUANTITIES):
            raise InputError(
                f"{path}: the column {name!r} holds no plain numbers; give each reading alone in "
                "its cell, and the two pressures in columns named sys and dia"
            )
    unused = {name for name, *_ in numbers if not seconds_per_unit(name)}
    for quantity, (*_, least, most) in QUANTITIES.items():
        own = _columns_of(quantity, [each.name for each in numbers])
        columns = [(name, each[:]) for name, each, *_ in numbers if name in own]
        unused -= own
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
    if unused:
        logging.getLogger("auricle").info(
            "%s: left out %s. The columns of readings are named map, sys, dia, spo2, pep or hr.",
            path.name,
            ", ".join(map(repr, sorted(unused))),
        )
    return found


def _columns_of(quantity: str, names: Sequence[str]) -> set[str]:
    usual, among_others, *_ = QUANTITIES[quantity]
    names = [name for name in names if "kpa" not in name.casefold()]
    return {name for name in names if re.fullmatch(usual, plain_name(name))} or {
        name
        for name in names
        if re.search(rf"\b({among_others})\b", _spelt(name))
        and not _NO_READING.search(_spelt(name))
    }


def _spelt(name: str) -> str:
    """Its words, less any unit in brackets."""
    return " ".join(words(re.sub(r"[(\[].*", "", name)))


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
    troughs = scipy.signal.find_peaks(-mmhg, prominence=15, distance=rate_hz / 4)[0]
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
