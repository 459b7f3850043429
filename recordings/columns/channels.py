"""Named columns of equal length, perhaps with some of times, as a recording."""

import logging
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from auricle.recordings import limits
from auricle.recordings.columns import blanks, wrapped_counts
from auricle.recordings.columns.own_times import DatesName, owners
from auricle.recordings.columns.row_timing import agree, row_timing
from auricle.recordings.columns.stretches import Stretches, Timing
from auricle.recordings.columns.time_names import (
    Columns,
    TimeColumn,
    seconds_per_unit,
    time_columns,
)
from auricle.recordings.errors import UnknownRateError
from auricle.recordings.names import is_acceleration, usual_role
from auricle.recordings.recording import Channel, Recording
from auricle.recordings.samples import Samples, view
from auricle.spec.errors import InputError

_SAME_START_S, _WAIT_S = 0.05, 10
_SHORT_BY_ROWS = 100


class _Timed(NamedTuple):
    timing: Timing
    samples: Samples

    def later(self, by_s: float) -> "_Timed":
        return _Timed(self.timing._replace(start_s=self.timing.start_s + by_s), self.samples)


def from_columns(
    path: Path,
    columns: Columns,
    rate_hz: float | None,
    place: Callable[[int], str],
    clock_s: Samples | None = None,
    *,
    stated_hz: float | None = None,
    start_s: float = 0.0,
) -> Recording:
    """The times give the start, the jumps and the rate, unless ``rate_hz`` contradicts them.

    ``stated_hz`` is the rate in the file's own metadata. It serves without ``rate_hz`` where the
    times are absent, bursty or too coarse. ``start_s`` serves where no times give a start.
    """
    clocks = time_columns(columns, rate_hz or stated_hz)
    listed = [
        at
        for at, (name, _) in enumerate(columns)
        if not (seconds_per_unit(name) or isinstance(name, DatesName))
    ]
    if not listed:
        raise InputError(f"{path} holds only times; give a file with a column of samples")
    if clock_s is not None:
        clocks.append(TimeColumn(-1, "time", clock_s, 1.0, is_plain=True))
    clocks.sort(key=lambda clock: (not clock.is_plain, clock.at < 0))
    table = _Table(path, list(columns), place, clocks)
    table.unwrap()
    timed = table.by_own_times(rate_hz) or table.by_rows(rate_hz, stated_hz, start_s)

    starts = [(columns[at][0], each.timing.start_s) for at, each in timed.items()]
    start_s = _common_start(starts) if table.origin_s is None else table.origin_s
    if (cut_s := start_s - min(own_s for _, own_s in starts)) > _SAME_START_S:
        table.notices.append(f"its channels start apart, so the first {cut_s:.3g} s is left out.")
    channels = []
    for at in filter(timed.__contains__, listed):
        name, (timing, samples) = columns[at][0], timed[at]
        limits.check_duration(f"{path}, column {name!r}", timing.start_s - start_s)
        rows, places = timing.stretches
        shifted = Stretches(rows, places + (timing.start_s - start_s) * timing.rate_hz)
        if shifted.length >= 1 or not len(samples):
            channels.append(Channel(name, timing.rate_hz, shifted.spread(samples), _unit(name)))
    for notice in dict.fromkeys(table.notices):
        logging.getLogger("auricle").info("%s: %s", path, notice)
    return Recording(path.name, tuple(channels), start_s)


class _Table:
    """``origin_s`` is the time of the first row, once one timing is known to hold for all rows."""

    def __init__(
        self,
        path: Path,
        columns: list[tuple[str, Samples]],
        place: Callable[[int], str],
        clocks: list[TimeColumn],
    ) -> None:
        self._path, self._columns, self._place, self._clocks = path, columns, place, clocks
        self._signals = sorted(set(range(len(columns))) - {clock.at for clock in clocks})
        self.notices: list[str] = []
        self.origin_s: float | None = None

    def unwrap(self) -> None:
        for at in self._signals:
            name, values = self._columns[at]
            if bits := wrapped_counts.wrapped_bits(values):
                self._columns[at] = name, wrapped_counts.signed(values, bits)
                self.notices.append(
                    f"{name!r} wraps between 0 and {2**bits - 1}, "
                    f"so it is read as signed {bits}-bit counts."
                )

    def by_own_times(self, rate_hz: float | None) -> dict[int, _Timed]:
        """Empty unless the signals have a time column each, and one of those fits ``rate_hz``."""
        owner = owners(self._columns, self._clocks)
        timed, notices, errors = dict[int, _Timed](), list[str](), dict[int, InputError]()
        samples: dict[int, Samples] = {}
        for clock in {each.at: each for each in owner.values()}.values():
            own = [at for at in owner if owner[at].at == clock.at]
            filled = blanks.Filled(*(self._columns[at][1] for at in own))
            samples |= {at: filled.of(self._columns[at][1]) for at in own}
            kept = clock._replace(values=filled.of(clock.values))
            try:
                timing, said = row_timing(
                    self._path, [kept], filled.place(self._place), count=filled.count
                )
                self._check_unit([clock], own, timing)
            except InputError as error:
                errors |= dict.fromkeys(own, error)
                continue
            notices += said
            timed |= {at: _Timed(timing, samples[at]) for at in own}
        if rate_hz and not any(agree(each.timing.rate_hz, rate_hz) for each in timed.values()):
            if errors and timed:
                # The rate is then for the signals whose times give none.
                start_s = min(each.timing.start_s for each in timed.values())
                for at in errors:
                    timed[at] = _Timed(
                        Timing.unbroken(rate_hz, len(samples[at]), start_s), samples[at]
                    )
                    if at in self._signals:
                        name = self._columns[at][0]
                        notices.append(f"the times of {name!r} give no rate, so they are ignored.")
                errors = {}
            elif len({round(each.timing.rate_hz) for each in timed.values()}) > 1:
                raise InputError(
                    f"{self._path}: its signals have times of their own, at different rates, and "
                    f"none is {rate_hz:g} Hz; leave out --fs"
                )
            else:
                return {}
        self._leave_out(errors, timed)
        self.notices += notices
        return timed

    def by_rows(
        self, rate_hz: float | None, stated_hz: float | None, start_s: float
    ) -> dict[int, _Timed]:
        """One timing for all rows, but for the columns that fill only some of them."""
        columns, clocks = dict(enumerate(values for _, values in self._columns)), self._clocks
        place, count = self._place, len(columns[0])
        # Beside times, an empty row is a spacer.
        if clocks and not (rate_hz or stated_hz) and blanks.has_blanks(clocks[0].values):
            used = blanks.Filled(clocks[0].values, *columns.values())
            columns = {at: used.of(values) for at, values in columns.items()}
            clocks = [clock._replace(values=used.of(clock.values)) for clock in clocks]
            place, count = used.place(place), used.count
        sparse = [at for at in self._signals if blanks.is_sparse(columns[at])]
        seconds = [c.seconds for c in clocks if c.unit_s and np.isfinite(c.values[:1]).all()][:1]
        timed = {at: own for s in seconds for at in sparse if (own := _slower(columns[at], s))}
        fits_own = any(agree(each.timing.rate_hz, rate_hz) for each in timed.values())
        try:
            rows, notices = row_timing(
                self._path,
                clocks,
                place,
                count=count,
                rate_hz=None if fits_own else rate_hz,
                stated_hz=stated_hz,
                start_s=start_s,
            )
            self._check_unit(clocks if not (rate_hz or stated_hz) else [], self._signals, rows)
        except InputError as error:
            self._leave_out({at: error for at in columns if at not in timed}, timed)
            return timed
        # Where the times are ignored, they place no column.
        timed = timed if fits_own or rows.is_measured else {}
        if timed and (shift_s := rows.start_s - float(seconds[0][:1][0])):
            timed = {at: each.later(shift_s) for at, each in timed.items()}
        self.origin_s = rows.start_s
        self.notices += notices if set(self._signals) - set(timed) or not timed else []
        for at in columns.keys() - timed.keys():
            found = None
            if at in sparse:
                even = rows.stretches.spread(columns[at])
                found = _slower(even, blanks.row_times(len(even), rows.rate_hz))
                found = found.later(rows.start_s) if found else None
            elif at in self._signals:
                found = self._shorter(self._columns[at][0], columns[at], rows)
            timed[at] = found or _Timed(rows, columns[at])
        for at in sparse:
            # Values in the nearest rows look just like a regular loss.
            own_hz, stray_s = timed[at].timing.rate_hz, timed[at].timing.stray_s
            if 0.51 < own_hz / rows.rate_hz < 0.99 and stray_s * own_hz > 0.1:
                self.notices.append(
                    f"{self._columns[at][0]!r} has blank cells at regular places, so it is read as "
                    f"a slower channel, at {own_hz:g} Hz, and not as one that lost samples."
                )
        return timed

    def _shorter(self, name: str, values: Samples, rows: Timing) -> _Timed | None:
        """A column that fills only the first rows is slower, if its name has a rate that fits."""
        if not np.isnan(values[-1:]).any() or not (count := blanks.Filled(values).last + 1):
            return None
        if count > 0.85 * len(values):
            return None
        named = re.search(r"(?i)(\d+(?:\.\d+)?)[ _]?hz", name)
        if named and agree(rows.rate_hz * count / len(values), float(named[1])):
            timing = Timing.unbroken(float(named[1]), count, rows.start_s)
            return _Timed(timing, view(values, 0, count))
        if (usual_role(name) or is_acceleration(name)) and len(values) - count >= _SHORT_BY_ROWS:
            self.notices.append(
                f"{name!r} fills only the first {count} of {len(values)} rows, and is taken to end "
                "early. If it is slower and lasts as long, give it its own times, in seconds."
            )
        return None

    def _check_unit(self, clocks: list[TimeColumn], signals: list[int], found: Timing) -> None:
        """Times without a unit that are too slow as seconds may well be something else."""
        named = any(usual_role(self._columns[at][0]) for at in signals)
        if clocks and not any(c.unit_s for c in clocks) and (named or not clocks[0].is_plain):
            raise UnknownRateError(
                f"{self._path}: {clocks[0].name!r} rises by {1 / found.rate_hz:g} a row and names "
                "no unit, so the sample rate is unknown; give --fs HZ, or name the unit, as in "
                "time_s or time_ms"
            )

    def _leave_out(self, errors: Mapping[int, InputError], timed: Mapping[int, _Timed]) -> None:
        """A column that cannot be timed is an error only if it may be needed."""
        has_role = any(usual_role(self._columns[at][0]) for at in timed)
        for at, error in errors.items():
            name = self._columns[at][0]
            if not timed or (at in self._signals and (usual_role(name) or not has_role)):
                raise error
            if at in self._signals:
                self.notices.append(f"{name!r} is not evenly sampled, so it is left out.")


def _common_start(starts: list[tuple[str, float]]) -> float:
    """A gap in an ECG or a BCG costs a window's results, so wait a little for those to begin."""
    roles = [(usual_role(name), start_s) for name, start_s in starts]
    named = [start_s for role, start_s in roles if role] or [start_s for _, start_s in roles]
    waited = [start_s for role, start_s in roles if role in ("ecg", "bcg")] or named
    return max((each for each in waited if each <= min(named) + _WAIT_S), default=min(named))


def _slower(values: Samples, times_s: Samples) -> _Timed | None:
    filled = blanks.Filled(values)
    timing = blanks.own_timing(filled, times_s)
    return _Timed(timing, filled.of(values)) if timing else None


def _unit(name: str) -> str:
    found = re.search(r"[(\[] *([^\d()\[\] ][^()\[\]]*)[)\]]+$|[_ ]([mu]?V|mmHg|mG)$", name)
    return found[1] or found[2] if found else ""
