"""Which columns hold times, and in what unit."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from auricle.recordings.names import is_accelerometer, usual_role, words
from auricle.recordings.roles import MAX_RATE_HZ, MIN_PPG_RATE_HZ
from auricle.recordings.samples import Samples, view
from auricle.spec.arrays import Floats

Columns = Sequence[tuple[str, Samples]]

_PLAIN_UNITS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "millis", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "\N{GREEK SMALL LETTER MU}s", "usec", "microseconds"), 1e-6),
    **dict.fromkeys(("ns", "nanoseconds"), 1e-9),
    **dict.fromkeys(("min", "minutes"), 60.0),
}
_UNITS = {
    **_PLAIN_UNITS,
    **dict.fromkeys(("msecs", "milli", "millisec", "millisecond"), 1e-3),
    **dict.fromkeys(("usecs", "micro", "micros", "microsec", "microsecond"), 1e-6),
    **dict.fromkeys(("nsec", "nano", "nanos", "nanosec", "nanosecond"), 1e-9),
}
_PLAIN_WORDS = {"t", "time", "times", "timestamp", "timestamps", "elapsed"}
_TIME = re.compile(
    r"(unix|epoch|posix|utc|sys|system|local|host|dev(?:ice)?|sensor|sample|up|run|date"
    r"|rel|abs|log|pc|rec|recv|rx|acq|wall|real|current|packet|frame)?"
    r"(?:time(?:stamps?|s)?|t?stamp|ts|t|elapsed|epoch|unix|posix|utc|millis|micros|nanos"
    rf"|zeit(?:stempel)?|temps|tiempo|tempo)(?P<unit>{'|'.join(_UNITS)})?"
)
_TICKS = {"tick", "ticks", "clock", "clk", "timer", "rtc"}
# Beside one of these, or a unit, the values must be Unix times to show that they are times.
_HINTS = {"t", "date", "at", "received", "arrival", "created"}
# A length of time, such as `RR time [ms]`, is no clock.
_SPANS = {"delta", "diff", "interval", "duration", "rr", "ibi", "transit", "zone", "offset"}
_METRIC = (1.0, 1e-3, 1e-6, 1e-9)
# A unit, and the sizes that a date of our age has in it: Unix, .NET, spreadsheets and MATLAB.
_DATES = (
    (1e-7, 6.3e17, 6.6e17),
    *((unit, 5e8 / unit, 4.2e9 / unit) for unit in _METRIC),
    (86_400.0, 3e4, 7e4),
    (86_400.0, 7.2e5, 7.7e5),
)
_HEAD = 1 << 16
_SLOW_STEP = 0.099  # Any longer one could be milliseconds.


class TimeColumn(NamedTuple):
    """``unit_s`` is None if nothing tells it. ``is_guess`` if only the steps tell it.

    ``is_plain`` if the name says time and no more, and the unit is the name's or else seconds.
    """

    at: int
    name: str
    values: Samples
    unit_s: float | None
    is_plain: bool
    is_guess: bool = False

    @property
    def seconds(self) -> Samples:
        return view(self.values, 0, len(self.values), self.unit_s or 1.0)


def seconds_per_unit(name: str) -> float | None:
    """The unit of a column named just as time, seconds if it names none; None for any other."""
    found = set(re.findall(r"[^\W_]+", name.casefold())) - {"in"}
    units = found & _PLAIN_UNITS.keys()
    if not found or len(units) > 1 or found - units - _PLAIN_WORDS:
        return None
    return _PLAIN_UNITS[units.pop()] if units else 1.0


def other_words(name: str) -> set[str]:
    """Those that say neither time nor its unit."""
    return {word for word in words(name) if not (_TIME.fullmatch(word) or word in _UNITS)}


def time_columns(columns: Columns, known_hz: float | None = None) -> list[TimeColumn]:
    """``known_hz`` is the rate of the rows, if something else gives it."""
    found = (_time_column(at, *column, known_hz) for at, column in enumerate(columns))
    return [each for each in found if each]


def _time_column(at: int, name: str, values: Samples, known_hz: float | None) -> TimeColumn | None:
    own, plain_s = words(name), seconds_per_unit(name)
    timely = [match for word in own if (match := _TIME.fullmatch(word))]
    said, is_ticks = {match[0] for match in timely}, not _TICKS.isdisjoint(own)
    # `t_ecg` and `t2` may be times, but `T_skin` is not.
    if said == {"t"} and not all(
        w.isdigit() or usual_role(w) or is_accelerometer(w) or _TIME.fullmatch(f"{w}time")
        for w in other_words(name)
    ):
        said = set()
    is_named = plain_s or ((said or is_ticks) and _SPANS.isdisjoint(own))
    if not is_named and (_HINTS | _UNITS.keys()).isdisjoint(own):
        return None
    head = values[:_HEAD]
    first, step = _first_and_step(head)
    if not (is_named or (step > 0 and _evident_unit(first, step, None, is_ticks=False) in _METRIC)):
        return None
    steps = np.diff(head[np.abs(head) < 1e100])
    if not (plain_s or (step > 0 and np.mean(steps >= 0) > 0.7)):
        return None

    named = {_UNITS[w] for w in (*own, *(match["unit"] for match in timely)) if w in _UNITS}
    unit_s = plain_s if plain_s in named else named.pop() if len(named) == 1 else None
    is_guess = False
    if unit_s is None and step > 0:
        unit_s = _evident_unit(first, step, known_hz, is_ticks=is_ticks)
        if unit_s is None and said == {"epoch"}:
            return None  # It numbers the parts of a recording.
        if unit_s is None and not is_ticks:
            unit_s, is_guess = _likely_unit(step), step > _SLOW_STEP
        # At a known rate, a clock of any unit shows where rows are missing.
        tick = float(np.median(steps))
        is_open = unit_s is None and len(steps) == len(head) - 1
        if known_hz and is_open and tick > 0 and np.mean(steps == tick) > 0.9:
            unit_s, is_guess = 1 / (tick * known_hz), False
    is_plain = bool(plain_s) and unit_s in (None, plain_s)
    return TimeColumn(at, name, values, unit_s, is_plain, is_guess)


def time_column(columns: Columns) -> Samples | None:
    """In seconds, for a table whose rows may come at any pace. A plain name comes first."""
    found = sorted(time_columns(columns), key=lambda each: not seconds_per_unit(each.name))
    if not found:
        return None
    best, first = found[0], _first_and_step(found[0].values[:_HEAD])[0]
    if best.is_guess or best.unit_s is None:
        dated = (unit for unit in _METRIC if 5e8 <= first * unit <= 4.2e9)
        best = best._replace(unit_s=next(dated, None))
    return best.seconds


def _first_and_step(head: Floats) -> tuple[float, float]:
    """The step is the mean for a row, over spans that even out bursts and leave out pauses."""
    rows = np.flatnonzero(np.abs(head) < 1e100)
    if len(rows) < 2:
        return float(head[rows[0]]) if len(rows) else 0.0, 0.0
    lag = max(len(rows) // 8, 1)
    steps = (head[rows[lag:]] - head[rows[:-lag]]) / (rows[lag:] - rows[:-lag])
    overall = (head[rows[-1]] - head[rows[0]]) / (rows[-1] - rows[0])
    is_clock = np.mean(steps >= 0) > 0.7
    return float(head[rows[0]]), float(np.median(steps) or overall) * is_clock


def _evident_unit(
    first: float, step: float, known_hz: float | None, *, is_ticks: bool
) -> float | None:
    for unit_s in _METRIC if known_hz else ():
        if math.isclose(1 / (step * unit_s), known_hz or 0, rel_tol=0.2) and step != 1:
            return unit_s
    for unit_s, least, most in _DATES[not is_ticks :]:
        # A clock that has run for twenty minutes, in microseconds, is as large as Unix seconds.
        slowest_hz = 0.9 if unit_s in _METRIC else MIN_PPG_RATE_HZ
        if least <= first <= most and slowest_hz <= 1 / (step * unit_s) <= 2 * MAX_RATE_HZ:
            return unit_s
    return None


def _likely_unit(step: float) -> float | None:
    """A step of 1 may count rows, and one of 100 is as likely 10 Hz as 10 kHz."""
    if step < 0.9:
        return 1.0
    for unit_s in _METRIC[1:] if step > 1.1 else ():
        rate_hz = 1 / (step * unit_s)
        if 0.9 * MIN_PPG_RATE_HZ <= rate_hz <= 1100 or 1990 <= rate_hz <= 2050:
            return unit_s
    return None
