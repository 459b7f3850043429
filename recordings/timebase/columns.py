"""Each column's timing, from the best of its clocks and any rate that is given or stated."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from auricle.recordings.errors import UnknownRateError
from auricle.recordings.names import seconds_per_unit, usual_role
from auricle.recordings.table import Table
from auricle.recordings.timebase import blanks
from auricle.recordings.timebase.clocks import TimeColumn, owners, time_columns
from auricle.recordings.timebase.rows import Filled, counted
from auricle.recordings.timebase.stretches import Timing
from auricle.recordings.timebase.timing import MANY_GAPS, agree, timing_of
from auricle.spec.errors import InputError

_UNITS = {1e-3: "milliseconds", 1e-6: "microseconds", 1e-9: "nanoseconds"}


class _Group(NamedTuple):
    """Columns that were sampled together, in those rows."""

    columns: list[int]
    clocks: Sequence[TimeColumn]
    rows: Filled


class _Measured(NamedTuple):
    timing: Timing
    clock: TimeColumn
    notices: list[str]

    @property
    def is_settled(self) -> bool:
        return bool(self.clock.is_plain and self.clock.unit_s and self.timing.rule != "packets")


class ColumnTimes:
    """``origin_s`` is the time of the first row, once one timing is known to hold for all rows."""

    def __init__(self, table: Table, rate_hz: float | None) -> None:
        self._table, self._given_hz, self._known_hz = table, rate_hz, rate_hz or table.stated_hz
        columns = dict(enumerate(table.columns))
        self._listed = [
            i for i, c in columns.items() if not (c.is_clock or seconds_per_unit(c.name))
        ]
        if not self._listed:
            raise InputError(f"{table.path} holds only times; give a file with a column of samples")
        timely = {clock.at for clock in time_columns(table.columns)}
        self.signals = [at for at in self._listed if at not in timely] or self._listed
        self._events, share = blanks.events({at: columns[at].values for at in self.signals})
        self._rows_hz = self._known_hz and self._known_hz / share
        self._clocks = time_columns(table.columns, self._rows_hz)
        self._owner = owners(table.columns, self._clocks)
        self.notices: list[str] = []
        self.origin_s: float | None = None

    def by_column(self) -> dict[int, Timing]:
        timed, failed, is_settled = dict[int, Timing](), list[tuple[_Group, InputError]](), True
        for group in self._groups():
            try:
                best = self._best(group)
            except InputError as error:
                failed.append((group, error))
                continue
            timed |= self._of_columns(group, self._as_known(best, group))
            is_settled &= best.is_settled
        known_hz, rates_hz = self._known_hz, {each.rate_hz for each in timed.values()}
        if not known_hz or any(agree(each, known_hz) for each in rates_hz):
            return self._with_the_rest(timed, failed)
        if timed and is_settled and not self._given_hz:
            self.notices.append(
                f"it states {known_hz:g} Hz, but its times give {max(rates_hz):g} Hz, which is "
                f"used. --fs {known_hz:g} chooses the other."
            )
            return self._with_the_rest(timed, failed)
        if timed and self._owner and failed:
            return self._with_the_rest(timed, failed)
        if (self._owner or self._events) and len(set(map(round, rates_hz))) > 1:
            raise InputError(
                f"{self._table.path}: its signals have times of their own, at different rates, and "
                f"none is {known_hz:g} Hz; leave out --fs"
            )
        return self._without_times(self._rows_hz or known_hz, max(rates_hz, default=None))

    def _groups(self) -> Iterator[_Group]:
        values, apart = [each.values for each in self._table.columns], dict[object, list[int]]()
        for at in self._listed:
            owner = self._owner[at].at if self._owner else (at,) if at in self._events else None
            apart.setdefault(owner, []).append(at)
        for key, own in apart.items():
            clocks = [self._owner[own[0]]] if self._owner else self._clocks
            used = [values[at] for at in own]
            if not isinstance(key, tuple) and clocks:
                used.insert(0, clocks[0].values)  # Beside times, an empty row is a spacer.
            yield _Group(own, clocks, Filled(*used) if clocks else Filled(counted(len(used[0]))))

    def _best(self, group: _Group) -> _Measured:
        """The first clock if it is plain and even, or else the one that says most."""
        rows, path, found, errors = group.rows, self._table.path, list[_Measured](), []
        signals = [
            rows(self._table.columns[at].values) for at in group.columns if at in self.signals
        ]
        named = any(usual_role(self._table.columns[at].name) for at in group.columns)
        for clock in group.clocks if rows.count > 1 else ():
            try:
                timing, notices = timing_of(
                    clock._replace(values=rows(clock.values)),
                    signals,
                    lambda row: self._table.place(int(rows(counted(rows.total))[row : row + 1][0])),
                    self._known_hz,
                )
                if not clock.unit_s and (named or self._known_hz or not clock.is_plain):
                    raise UnknownRateError(
                        f"{path}: {clock.name!r} rises by {1 / timing.rate_hz:g} a row and names "
                        "no unit that is known, so the sample rate is unknown; give --fs HZ, or "
                        "name the unit, as in time_s or time_ms"
                    )
            except InputError as error:
                errors.append(error)
                continue
            found.append(best := _Measured(timing.after(rows), clock, notices))
            is_even = timing.rule == "even" and timing.gaps < MANY_GAPS
            if clock is group.clocks[0] and best.is_settled and is_even:
                return best
        if not found:
            unknown = (
                f"{path}: the sample rate is unknown; give --fs HZ, or add a column named time_s"
            )
            raise next(iter(errors), UnknownRateError(unknown))
        if found[0].clock is group.clocks[0] and found[0].is_settled:
            # Its gaps are only delays if another clock spans the same time without them.
            smooth = (each for each in found if each.timing.rule == "even" and not each.timing.gaps)
            span_s = found[0].timing.span_s
            return next((e for e in smooth if abs(e.timing.span_s - span_s) < 0.1), found[0])
        return min(
            found,
            key=lambda each: (
                not agree(each.timing.rate_hz, self._known_hz),
                each.timing.rule != "even",
                each.clock.is_guess,
                round(each.timing.stray_s, 5),
            ),
        )

    def _as_known(self, best: _Measured, group: _Group) -> Timing:
        """At a known rate a vague clock shows the gaps, but not where the axis of time begins."""
        (timing, clock, notices), known_hz = best, self._known_hz
        is_shared = len(group.columns) == len(self._listed)
        if is_shared and clock.is_dated:  # It counts from its own first time, not another clock's.
            timing = timing._replace(start_s=timing.start_s - clock.first)
        if known_hz and agree(timing.rate_hz, known_hz) and (self._given_hz or not best.is_settled):
            start_s = self._table.start_s if is_shared and not clock.is_plain else timing.start_s
            timing = timing._replace(rate_hz=known_hz, start_s=start_s)
            notices = notices[timing.rule == "packets" :]
        elif clock.is_guess or not clock.unit_s:
            notices.append(
                f"{clock.name!r} names no unit, and is read as "
                f"{_UNITS.get(clock.unit_s or 1, 'seconds')}, which gives {timing.rate_hz:g} Hz. "
                "If it counts something else, give the rate with --fs."
            )
        self.notices += notices * any(at in self.signals for at in group.columns)
        self.origin_s = timing.start_s if is_shared else None
        return timing

    def _of_columns(self, group: _Group, rows: Timing) -> dict[int, Timing]:
        if group.columns[0] in self._events and not self._owner:
            return dict.fromkeys(group.columns, rows)
        return {
            at: blanks.within(rows, self._table.columns[at], self.notices) for at in group.columns
        }

    def _with_the_rest(
        self, timed: dict[int, Timing], failed: Sequence[tuple[_Group, InputError]]
    ) -> dict[int, Timing]:
        """Those whose times give no rate. That is an error only for one that may be needed."""
        columns, rest = self._table.columns, dict[int, Timing]()
        has_role = any(usual_role(columns[at].name) for at in timed)
        is_taken = any(agree(each.rate_hz, self._given_hz) for each in timed.values())
        for group, error in failed:
            for at in (at for at in group.columns if at in self.signals or not timed):
                name = columns[at].name
                if self._given_hz and not is_taken:
                    start_s = min(each.start_s for each in timed.values())
                    timing = Timing.unbroken(self._given_hz, group.rows.count, start_s)
                    rest[at] = timing.after(group.rows)
                    self.notices.append(f"the times of {name!r} give no rate, so they are ignored.")
                elif usual_role(name) or not has_role:
                    raise error
                else:
                    self.notices.append(f"{name!r} is not evenly sampled, so it is left out.")
        return timed | rest

    def _without_times(self, rate_hz: float, measured_hz: float | None) -> dict[int, Timing]:
        """Plain times that span the rows at this rate still give the start."""
        count, start_s, self.notices = len(self._table.columns[0].values), self._table.start_s, []
        for clock in self._clocks[:1] if count else ():
            first_s, last_s = clock.seconds[:1][0], clock.seconds[-1:][0]
            if np.isclose((last_s - first_s) * rate_hz, count - 1, 0.01, 1):
                start_s = float(first_s) if clock.is_plain else start_s
            elif measured_hz:
                self.notices.append(
                    f"its times give {measured_hz:g} Hz, and are ignored in favour of "
                    + f"{rate_hz:g} Hz."
                    + f" --fs {measured_hz:g} chooses the other." * (not self._given_hz)
                )
            elif clock.is_plain:
                self.notices.append(
                    f"its times give no rate, so they are ignored and {rate_hz:g} Hz is used."
                )
        rows, self.origin_s = Timing.unbroken(rate_hz, count, start_s), start_s
        return {
            at: blanks.within(rows, self._table.columns[at], self.notices) for at in self._listed
        }
