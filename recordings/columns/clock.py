"""Clock times, with or without dates, as seconds."""

import math
import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone

import numpy as np

from auricle.spec.arrays import Floats

DATE = r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d\d){1,2}"
CLOCK = re.compile(
    rf"\s*\[?(?:({DATE})[T, ]+|\d days?,? )?"
    r"(?:(\d{1,4}):)?(\d{1,5}):(\d\d)(?:[.,](\d+)|:(\d{3}))?"
    rf" ?([ap]m)? ?(?:Z|UTC|([-+])(\d\d):?(\d\d))?(?: ({DATE}))?\]?\s*",
    re.IGNORECASE,
)
_DAY_S = 86_400


class Clock:
    """Reads one column, piece by piece, as seconds from its first time. NaN is unreadable.

    Without dates, a step back by most of a day is midnight. Two parts are minutes and seconds.
    """

    def __init__(self) -> None:
        self._origin_s: float | None = None
        self._first, self._first_s = "", 0
        self._date, self._last_s, self._fraction_s = "", 0, 0.0

    def __call__(self, cells: list[str]) -> Floats:
        return np.array(list(map(self._seconds, cells)))

    @property
    def date(self) -> datetime | None:
        """Of its first time, unless the day and the month could be either way round."""
        if not (found := CLOCK.fullmatch(self._first)):
            return None
        day, (sign, hours, minutes) = found[1] or found[11] or "", found.groups("0")[7:10]
        if found[2] and re.search(r"\d{4}", day) and len(days := _readings(day)) == 1:
            with suppress(OverflowError, ValueError):
                began = datetime.combine(days.pop(), time()) + timedelta(seconds=self._first_s)
                if sign == "0" and not re.search("(?i)z|utc", self._first):
                    return began
                zone = timedelta(hours=int(sign + hours), minutes=int(sign + minutes))
                return began.replace(tzinfo=UTC).astimezone(timezone(zone))
        return None

    def starts_after_s(self, other: "Clock") -> float:
        return float(Clock()([other._first, self._first])[1])

    def _seconds(self, cell: str) -> float:
        if not (found := CLOCK.fullmatch(cell)):
            return math.nan
        before, hours, minutes, seconds, decimals, millis, half, sign, *zone, after = found.groups()
        hour = int(hours or 0)
        hour = hour % 12 + 12 * (half.lower() == "pm") if half else hour
        whole_s = 3600 * hour + 60 * int(minutes) + int(seconds)
        if sign:
            whole_s -= int(f"{sign}1") * (3600 * int(zone[0]) + 60 * int(zone[1]))
        fraction_s, day = float(f"0.{decimals or millis or 0}"), before or after or ""
        round_s = _DAY_S if hours else 3600
        if self._origin_s is None:
            self._origin_s, self._fraction_s, self._first = whole_s, fraction_s, cell
            self._first_s = whole_s
        elif day != self._date:
            self._origin_s -= _DAY_S * _days_between(self._date, day)
        elif not day and 0.75 * round_s < self._last_s - whole_s and self._last_s < round_s:
            self._origin_s -= round_s
        self._date, self._last_s = day, whole_s
        return whole_s - self._origin_s + (fraction_s - self._fraction_s)


def _days_between(earlier: str, later: str) -> float:
    """NaN if that depends on whether the day or the month comes first, unless one gives 1."""
    found = set()
    for day_first in (True, False):
        with suppress(ValueError):
            found.add((_date(later, day_first) - _date(earlier, day_first)).days)
    return 1 if 1 in found else found.pop() if len(found) == 1 else math.nan


def _readings(text: str) -> set[date]:
    found = set()
    for day_first in (True, False):
        with suppress(ValueError):
            found.add(_date(text, day_first))
    return found


def _date(text: str, day_first: bool) -> date:
    one, two, three = map(int, re.split(r"\D", text))
    if one > 99:
        return date(one, two, three)
    year = three + 2000 * (three < 100)
    return date(year, two, one) if day_first else date(year, one, two)
