"""When a recording began. A date that may be read in two ways is no date."""

import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from auricle.recordings.clock_times import DAY_S

_YEAR_FIRST = re.compile(
    r"(?<!\d)((?:19|20)\d\d)(?:([-_./])(\d\d?)\2(\d\d?)|(\d\d)(\d\d))"
    r"(?:[-_T ,]+([01]?\d|2[0-3])[-_.:h]([0-5]\d)(?:[-_.:m]([0-5]\d))?"
    r"|[-_T]?([01]\d|2[0-3])([0-5]\d)([0-5]\d)?)?(?!\d)"
)
_EARLIEST, _LATEST = datetime(1985, 1, 2), datetime(2100, 1, 1)
# The start of each count, and the seconds that our age has in it: Unix's, and spreadsheets'.
_COUNTS = (
    (datetime(1970, 1, 1, tzinfo=UTC), 5e8, 3e4 * DAY_S),
    (datetime(1899, 12, 30), 3e4 * DAY_S, 7e4 * DAY_S),
)


def is_real(date: datetime | None) -> bool:
    """Programs put a time of day on the first day of their count, and EDF hides a date in 1985."""
    return date is not None and _EARLIEST < date.replace(tzinfo=None) < _LATEST


def date_in(text: str) -> datetime | None:
    """The first that begins with its year, as in ``live-20270102-093000`` or ``2027-01-02``."""
    for found in _YEAR_FIRST.finditer(text):
        year, _, *others = found.groups()
        with suppress(ValueError):
            return datetime(int(year), *map(int, filter(None, others)))  # type: ignore[arg-type]
    return None


def date_of_axis(start_s: float) -> datetime | None:
    """Of a time on a recording's own axis, if that counts from an epoch."""
    for epoch, least_s, most_s in _COUNTS:
        if least_s <= start_s < most_s:
            return epoch + timedelta(seconds=start_s)
    return None


def date_by(form: str, text: str) -> datetime | None:
    """For a header's field, which may be empty or hold anything."""
    with suppress(ValueError):
        return datetime.strptime(text, form)
    return None
