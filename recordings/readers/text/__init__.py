"""Recordings in text, which passes once through these stages.

``lines`` decodes it, and ``turned`` and ``logs`` make plain rows of it. ``layout`` and ``heading``
find the table, ``rows`` parses it, and ``tables`` joins those. A spreadsheet enters at ``tables``.
"""

import logging
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

from auricle.recordings.errors import UnknownRateError
from auricle.recordings.names import seconds_per_unit
from auricle.recordings.readers.text import opensignals, turned
from auricle.recordings.readers.text.heading import rises
from auricle.recordings.readers.text.lines import as_lines, read_text
from auricle.recordings.readers.text.metadata import UNIT, Metadata
from auricle.recordings.readers.text.notices import HEADING, Notices
from auricle.recordings.readers.text.tables import Parsed, parse
from auricle.recordings.recording import Recording
from auricle.recordings.samples import view
from auricle.recordings.table import Column
from auricle.recordings.timebase.channels import to_recording
from auricle.spec.errors import InputError

_OTHER_FORMS = {
    r"\s*\[\s*\{": "is a list in JSON; save it as a table, as pandas.json_normalize makes one",
    r"1 (\d ){1,2}\d0 \d{1,3} (?=.*\b500[023]\b).{300}": (
        "is a Siemens scanner's log, in which markers and leads lie among the samples; "
        "convert it to a column for each lead"
    ),
}


def read(path: Path, rate_hz: float | None) -> Recording:
    notices = Notices()
    return as_recording(read_samples(path, notices), notices, rate_hz)


def read_samples(path: Path, notices: Notices, names: Sequence[str] = ()) -> Parsed:
    """``names`` replace the file's own."""
    start = next(texts := read_text(path), "")
    for mark, cause in _OTHER_FORMS.items():
        if re.match(mark, start):
            raise InputError(f"{path} {cause}")
    if turned.has_long_lines(start):
        return turned.parse_each(path, chain([start], texts), notices, names)
    return parse(path, as_lines(path, chain([start], texts)), notices, names)


def read_table(path: Path) -> Parsed:
    """A table such as a person keeps, in which any line that does not fit is refused."""
    return parse(path, as_lines(path, read_text(path)), Notices(), is_strict=True)


def as_recording(parsed: Parsed, notices: Notices, rate_hz: float | None) -> Recording:
    """The rate is ``rate_hz``, OpenSignals', the times', the metadata's, or at last a title's."""
    (table, above, _), path = parsed, parsed.table.path
    if header := opensignals.header(above, len(table.columns)):
        notices.spans.pop(HEADING, None)
        notices.say(path)
        columns = [each.values for each in table.columns]
        return replace(opensignals.recording(path, header, columns, rate_hz), date=table.date)
    notices.say(path)
    # An OpenSignals header that does not fit the columns is not believed about the rate either.
    metadata = Metadata([] if opensignals.is_announced(above) else above)
    try:
        return to_recording(table._replace(stated_hz=metadata.rate_hz), rate_hz)
    except UnknownRateError as error:
        if times := _times_by_unit(table.columns[0]):
            return to_recording(table._replace(columns=[*table.columns, times]), rate_hz)
        if len(metadata.rates_hz) > 1:
            rates = " and ".join(f"{each:g}" for each in sorted(metadata.rates_hz))
            raise UnknownRateError(f"{error} (its metadata gives {rates} Hz)") from error
        if not (likely := metadata.likely_rate()):
            raise
    logging.getLogger("auricle").info(
        "%s: took %g Hz for the sample rate, from %r. If it is another, give --fs HZ.",
        *(path, likely[1], likely[0][:80]),
    )
    return to_recording(table._replace(stated_hz=likely[1]), rate_hz)


def _times_by_unit(column: Column) -> Column | None:
    """If only its unit says that a rising column holds times, as in ``x [ms]``."""
    unit = column.unit or "".join(re.findall(r"[(\[](\w+)[)\]]+$", column.name))
    if UNIT.fullmatch(unit) and (unit_s := seconds_per_unit(unit)) and rises(column.values[:1000]):
        return Column("time", view(column.values, 0, len(column.values), unit_s), is_clock=True)
    return None
