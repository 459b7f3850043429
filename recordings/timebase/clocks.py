"""Which columns hold times, in what unit, and for which signals."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from auricle.recordings import names
from auricle.recordings.limits import MAX_RATE_HZ
from auricle.recordings.samples import Samples, view
from auricle.recordings.table import Column
from auricle.recordings.waveforms import excerpts
from auricle.spec.arrays import Floats

_TIME = re.compile(
    r"(unix|epoch|posix|utc|sys|system|local|host|dev(?:ice)?|sensor|sample|up|run|date"
    r"|rel|abs|log|pc|rec|recv|rx|acq|wall|real|current|packet|frame)?"
    r"(?:time(?:stamps?|s)?|t?stamp|ts|t|elapsed|epoch|unix|posix|utc|millis|micros|nanos"
    rf"|zeit(?:stempel)?|temps|tiempo|tempo)(?P<unit>{'|'.join(names.TIME_UNITS)})?"
)
_TICKS = {"tick", "ticks", "tics", "clock", "clk", "timer", "rtc"}
# Beside one of these, or a unit, the values must be Unix times to show that they are times.
_HINTS = {"t", "date", "at", "received", "arrival", "created"}
# A length of time, such as `RR time [ms]`, is no clock.
_SPANS = {"delta", "diff", "interval", "duration", "rr", "ibi", "transit", "zone", "offset"}
_NO_UNITS = {"in", "raw", "cal", "since", "start", "gmt", "x", "of", "day"}
_METRIC = (1.0, 1e-3, 1e-6, 1e-9)
# A unit, and the sizes that a date of our age has in it: .NET, Unix, spreadsheets and MATLAB.
_DATES = (
    (1e-7, 6.3e17, 6.6e17),
    *((unit, 5e8 / unit, 4.2e9 / unit) for unit in _METRIC),
    (86_400.0, 3e4, 7e4),
    (86_400.0, 7.2e5, 7.7e5),
)
_HEAD = 1 << 16
_SLOW_STEP = 0.099  # Any longer one could be milliseconds.
_SLOWEST_GUESS_HZ = 18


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
    is_dated: bool = False

    @property
    def first(self) -> float:
        return _first_and_step(self.values[:_HEAD])[0]

    @property
    def seconds(self) -> Samples:
        return view(self.values, 0, len(self.values), self.unit_s or 1.0)


def time_columns(columns: Sequence[Column], known_hz: float | None = None) -> list[TimeColumn]:
    """The likeliest first. ``known_hz`` is the rate of the rows, if something else gives it."""
    found = (_time_column(at, column, known_hz) for at, column in enumerate(columns))
    return sorted(filter(None, found), key=lambda each: (not each.is_plain, each.is_dated))


def seconds_of(columns: Sequence[Column]) -> Samples | None:
    """The times of a table whose rows may come at any pace, so that no step tells their unit."""
    for best in sorted(time_columns(columns), key=lambda c: not names.seconds_per_unit(c.name)):
        if best.is_guess or best.unit_s is None:
            dated = (unit_s for unit_s in _METRIC if 5e8 <= best.first * unit_s <= 4.2e9)
            best = best._replace(unit_s=next(dated, None))
        return best.seconds
    return None


def _time_column(at: int, column: Column, known_hz: float | None) -> TimeColumn | None:
    name, values = column.name, column.values
    if column.is_clock:
        return TimeColumn(at, name, values, 1.0, is_plain=True, is_dated=True)
    own, plain_s = names.words(name), names.seconds_per_unit(name)
    timely = [match for word in own if (match := _TIME.fullmatch(word))]
    said, is_ticks = {match[0] for match in timely}, not _TICKS.isdisjoint(own)
    # `t_ecg` and `t2` may be times, but `T_skin` is not.
    if said == {"t"} and not all(map(_may_follow_time, _other_words(name))):
        said = set()
    is_named = plain_s or ((said or is_ticks) and _SPANS.isdisjoint(own))
    if not is_named and (_HINTS | names.TIME_UNITS.keys()).isdisjoint(own):
        return None
    head = values[:_HEAD]
    first, step = _first_and_step(head)
    if not (is_named or (step > 0 and _evident_unit(first, step, None, is_ticks=False) in _METRIC)):
        return None
    steps = np.diff(head[np.abs(head) < 1e100])
    if not (plain_s or (step > 0 and np.mean(steps >= 0) > 0.7)):
        return None

    named = set(map(names.TIME_UNITS.get, (*own, *(match["unit"] for match in timely)))) - {None}
    is_scaled = bool(re.search(r"[(\[][^)\]]*\d|[_ ]\d+ ?[mun]?s\b", name))  # As in `[1/256 s]`.
    unit_s = None if is_scaled or len(named) != 1 else named.pop()
    after = own[own.index(timely[0][0]) :] if timely else []
    is_unknown = is_ticks or is_scaled or not all(map(_may_follow_time, after))
    is_guess = False
    if unit_s is None and step > 0:
        unit_s = _evident_unit(first, step, known_hz, is_ticks=is_ticks)
        if unit_s is None and said == {"epoch"}:
            return None  # It numbers the parts of a recording.
        if unit_s is None and not is_unknown:
            unit_s, is_guess = _likely_unit(step), step > _SLOW_STEP
        # At a known rate, a clock of any unit shows where rows are missing.
        tick = float(np.median(steps))
        is_open = unit_s is None and len(steps) == len(head) - 1
        if known_hz and is_open and tick > 0 and np.mean(steps == tick) > 0.9:
            unit_s, is_guess = 1 / (tick * known_hz), False
    is_plain = bool(plain_s) and unit_s in (None, plain_s)
    return TimeColumn(at, name, values, unit_s, is_plain, is_guess)


def _other_words(name: str) -> set[str]:
    """Those that say neither time nor its unit."""
    return {w for w in names.words(name) if not (_TIME.fullmatch(w) or w in names.TIME_UNITS)}


def _may_follow_time(word: str) -> bool:
    """It says whose times they are. Any other word there may be a unit that we do not know."""
    is_signal = word.isdigit() or names.usual_role(word) or names.is_accelerometer(word)
    is_timely = _TIME.fullmatch(word) or _TIME.fullmatch(f"{word}time")
    return bool(is_signal or is_timely or word in _NO_UNITS | _HINTS | names.TIME_UNITS.keys())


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
        slowest_hz = 0.9 if unit_s in _METRIC else _SLOWEST_GUESS_HZ
        if least <= first <= most and slowest_hz <= 1 / (step * unit_s) <= 2 * MAX_RATE_HZ:
            return unit_s
    return None


def _likely_unit(step: float) -> float | None:
    """A step of 1 may count rows, and one of 100 is as likely 10 Hz as 10 kHz."""
    if step < 0.9:
        return 1.0
    for unit_s in _METRIC[1:] if step > 1.1 else ():
        rate_hz = 1 / (step * unit_s)
        if _SLOWEST_GUESS_HZ <= rate_hz <= 1100 or 1990 <= rate_hz <= 2050:
            return unit_s
    return None


def owners(columns: Sequence[Column], clocks: Sequence[TimeColumn]) -> dict[int, TimeColumn]:
    """The time column of each column, by its place. Empty if they all time the same rows."""
    by_place = {clock.at: clock for clock in clocks}
    signals = [at for at in range(len(columns)) if at not in by_place]
    if len(by_place) < 2 or not signals:
        return {}
    times_lead = max(by_place) < signals[-1] or min(by_place) < signals[0]
    found, by_name = {}, set()
    for at in signals:
        own = set(names.words(columns[at].name))
        shared = {place: len(_other_words(each.name) & own) for place, each in by_place.items()}
        best = [place for place, count in shared.items() if count == max(shared.values())]
        beside = [place for place in best if (place < at) == times_lead] or best
        found[at] = by_place[min(beside, key=lambda place: abs(place - at))]
        by_name |= {found[at].at} if len(best) == 1 else set()
    used = list({clock.at: clock for clock in found.values()}.values())
    seen = {each.at: np.concatenate(excerpts(each.seconds)) for each in used}
    within_s = (used[0].unit_s or 1) * _first_and_step(used[0].values[:_HEAD])[1] / 2
    if all(np.allclose(seen[used[0].at], each, 0, within_s) for each in seen.values()):
        return {}
    # `time, ecg, host_time, ppg` has two clocks for the same rows.
    titles = {frozenset(w for w in _other_words(c.name) if not w.isdigit()) for c in used}
    blanks = {np.isnan(each).tobytes() for each in seen.values()}
    # The times of a few events do not time the signal that happens to stand beside them.
    filled = [np.isfinite(np.concatenate(excerpts(each.values))).sum() for each in columns]
    is_whole = all(filled[found[at].at] >= filled[at] for at in signals)
    is_own = len(by_name) >= len(used) - 1 or len(titles) == 1 or (len(blanks) > 1 and is_whole)
    return found | by_place if is_own and len(used) > 1 else {}
