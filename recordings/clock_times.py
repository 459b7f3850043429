"""Dates, times of day and durations, as seconds."""

import math
import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone

DATE = r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d\d){1,2}"
CLOCK = re.compile(
    rf"[\s'\[]*(?:({DATE})[T, ]+|(\d) days?,? )?"
    r"(?:(\d{1,4}):)?(\d{1,5}):(\d\d)(?:[.,](\d+)|:(\d{3}))?"
    rf" ?([ap]m)? ?(Z|UTC|[-+]\d\d:?\d\d)?(?: ({DATE}))?[\s'\]]*",
    re.IGNORECASE,
)
DAY_S = 86_400
_DAY_ZERO = datetime(1970, 1, 1)


class Clock:
    """Reads a table's times as seconds from its first, on one axis. NaN is unreadable.

    ``date`` is that of the first, unless its day and month could be either way round.
    """

    def __init__(self) -> None:
        self.date: datetime | None = None
        self._origin: tuple[float, float] | None = None
        self._days: dict[str, float] = {"": 0}

    def __call__(self, cell: object) -> float:
        if isinstance(cell, str):
            whole_s, fraction_s = self._written(cell)
        elif isinstance(cell, date | time | timedelta):
            whole_s, fraction_s = self._typed(cell)
        else:
            return math.nan
        if self._origin is None and not math.isnan(whole_s):
            self._origin = whole_s, fraction_s
        first_s, first_fraction_s = self._origin or (0, 0)
        return whole_s - first_s + (fraction_s - first_fraction_s)

    def _typed(self, cell: date | time | timedelta) -> tuple[float, float]:
        if isinstance(cell, time):
            cell = datetime.combine(_DAY_ZERO, cell, None) - _DAY_ZERO
        elif isinstance(cell, date):
            cell = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
            self.date, cell = (
                self.date or cell,
                cell - _DAY_ZERO.replace(tzinfo=cell.tzinfo and UTC),
            )
        return cell.days * DAY_S + cell.seconds, cell.microseconds / 1e6

    def _written(self, cell: str) -> tuple[float, float]:
        """Two parts are minutes and seconds."""
        if not (found := CLOCK.fullmatch(cell)):
            return math.nan, 0
        before, days, hours, minutes, seconds, decimals, millis, half, zone, after = found.groups()
        hour, day = int(hours or 0), before or after or ""
        hour = hour % 12 + 12 * (half.lower() == "pm") if half else hour
        local_s, zone_s = 3600 * hour + 60 * int(minutes) + int(seconds), 0
        if zone and zone[0] in "+-":
            zone_s = int(f"{zone[0]}1") * (3600 * int(zone[1:3]) + 60 * int(zone[-2:]))
        if day not in self._days:
            last, count = next(reversed(self._days.items()))
            self._days[day] = count + _days_between(last, day) if last else 0
            is_sure = re.search(r"\d{4}", day) and len({*_readings(day).values()}) == 1
            if is_sure and hours and not last:
                with suppress(OverflowError, ValueError):
                    self.date = _readings(day).popitem()[1] + timedelta(seconds=local_s)
                    own = timezone(timedelta(seconds=zone_s)) if zone else None
                    self.date = self.date.replace(tzinfo=own)
        whole_s = DAY_S * (self._days[day] + int(days or 0)) + local_s - zone_s
        return whole_s, float(f"0.{decimals or millis or 0}")


def _days_between(earlier: str, later: str) -> float:
    """NaN if that depends on whether the day or the month comes first, unless one gives 1."""
    one, other = _readings(earlier), _readings(later)
    found = {(other[order] - one[order]).days for order in one.keys() & other.keys()}
    return 1 if 1 in found else found.pop() if len(found) == 1 else math.nan


def _readings(text: str) -> dict[str, datetime]:
    one, two, three = map(int, re.split(r"\D", text))
    year, found = three + 2000 * (three < 100), {}
    for order, parts in (("day first", (year, two, one)), ("month first", (year, one, two))):
        with suppress(ValueError):
            found[order] = datetime(one, two, three) if one > 99 else datetime(*parts)
    return found
