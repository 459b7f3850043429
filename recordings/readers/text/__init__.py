"""Recordings in text, as devices and their programs write it.

``reading`` makes a table of the text, and the other modules each know one of its habits.
"""

import logging
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from auricle.recordings.columns.channels import from_columns
from auricle.recordings.columns.time_names import seconds_per_unit
from auricle.recordings.errors import UnknownRateError
from auricle.recordings.readers.text import opensignals
from auricle.recordings.readers.text.heading import rises
from auricle.recordings.readers.text.metadata import UNIT, Metadata
from auricle.recordings.readers.text.notices import unsaid
from auricle.recordings.readers.text.reading import Reading, read_samples
from auricle.recordings.recording import Recording
from auricle.recordings.roles import check_rate
from auricle.recordings.samples import Samples, view
from auricle.spec.errors import InputError

_SLOW_BYTES = 50_000_000


def read(path: Path, rate_hz: float | None) -> Recording:
    """The rate is ``rate_hz`` if given, else OpenSignals', the time column's or the metadata's."""
    if path.stat().st_size > _SLOW_BYTES:
        with unsaid():
            head = _recording(path, read_samples(path, head_only=True), rate_hz)
        check_rate(path, max(channel.rate_hz for channel in head.channels))
    reading = read_samples(path)
    date = reading.table.date or Metadata(reading.table.preamble).date()
    return replace(_recording(path, reading, rate_hz), date=date)


def read_bare(
    path: Path,
    rate_hz: float | None,
    *,
    names: Sequence[str],
    stated_hz: float | None = None,
    start_s: float = 0.0,
) -> Recording:
    """A table whose names, rate and start are given elsewhere."""
    table, _, notices = read_samples(path, names=names)
    notices.say(path)
    return from_columns(
        path, table.columns, rate_hz, table.place, table.clock, stated_hz=stated_hz, start_s=start_s
    )


def _recording(path: Path, reading: Reading, rate_hz: float | None) -> Recording:
    table, units, notices = reading
    if not table.columns:
        raise InputError(f"{path} holds no rows of numbers; give a file of samples")
    if header := opensignals.header(table.preamble, len(table.columns)):
        notices.forget_heading()
        notices.say(path)
        return opensignals.recording(path, header, [values for _, values in table.columns], rate_hz)
    notices.say(path)
    recording = _at_a_rate(path, reading, rate_hz)
    channels = (
        replace(each, name=units[each.name][0], unit=units[each.name][1])
        if each.name in units
        else each
        for each in recording.channels
    )
    return replace(recording, channels=tuple(channels))


def _at_a_rate(path: Path, reading: Reading, rate_hz: float | None) -> Recording:
    """A frequency that the metadata does not call the sample rate is the last resort.

    An OpenSignals header that does not fit the columns is not believed about the rate either.
    """
    columns, clock, place, preamble, *_ = reading.table
    metadata = Metadata([] if opensignals.is_announced(preamble) else preamble)
    try:
        return from_columns(path, columns, rate_hz, place, clock, stated_hz=metadata.rate_hz)
    except UnknownRateError as error:
        if clock is None and (times := _times_by_unit(*columns[0])) is not None:
            return from_columns(path, columns, rate_hz, place, times)
        if len(metadata.rates_hz) > 1:
            rates = " and ".join(f"{each:g}" for each in sorted(metadata.rates_hz))
            raise UnknownRateError(f"{error} (its metadata gives {rates} Hz)") from error
        if not (likely := metadata.likely_rate()):
            raise
    line, likely_hz = likely
    logging.getLogger("auricle").info(
        "%s: took %g Hz for the sample rate, from %r. If it is another, give --fs HZ.",
        *(path, likely_hz, line[:80]),
    )
    return from_columns(path, columns, rate_hz, place, clock, stated_hz=likely_hz)


def _times_by_unit(name: str, values: Samples) -> Samples | None:
    """In seconds, if only its unit says that a rising column holds times, as in ``x [ms]``."""
    unit = re.search(r"[(\[](\w+)[)\]]+$", name)
    unit_s = seconds_per_unit(unit[1]) if unit and UNIT.fullmatch(unit[1]) else None
    return view(values, 0, len(values), unit_s) if unit_s and rises(values[:1000]) else None
