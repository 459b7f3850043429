"""Recordings that were stopped and begun again in one file, each block under its own heading."""

import math
from pathlib import Path

import numpy as np

from auricle.recordings.columns.time_names import seconds_per_unit
from auricle.recordings.readers.text.layout import Layout
from auricle.recordings.readers.text.metadata import Metadata
from auricle.recordings.readers.text.notices import Notices
from auricle.recordings.readers.text.table import Table
from auricle.recordings.samples import Samples, Stored
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError

_UNKNOWN_GAP_S = 1.0
_LONGEST_GAP_S = 3600


class Blocks:
    def __init__(self, path: Path, layout: Layout) -> None:
        self._path, self._first = path, Metadata(layout.preamble)
        self._heading = {line.strip() for line in layout.preamble if line.strip()}
        self._rows, self._starts_s = [0], [self._first.start_s()]

    def is_heading(self, lines: list[str]) -> bool:
        return self.is_break(lines) or all(line.strip() in self._heading for line in lines)

    def is_break(self, lines: list[str]) -> bool:
        """Whether they state a rate again. Names alone may be repeated just to be seen."""
        return bool(self._first.rates_hz and Metadata(lines[:200]).rates_hz)

    def begin(self, line_number: int, lines: list[str], row: int) -> None:
        """A block begins at that row of the table, under those lines."""
        own, first = Metadata(lines[:200]), self._first
        for what, now, before in (
            ("another sample rate", own.rates_hz, first.rates_hz),
            ("other channels", own.names(), first.names()),
            ("other units", own.units(), first.units()),
        ):
            if now and now != before:
                raise InputError(
                    f"{self._path}, line {line_number}: a block with {what} begins; "
                    "split the file there"
                )
        self._rows.append(row)
        self._starts_s.append(own.start_s())

    def joined(self, table: Table, notices: Notices) -> Table:
        """Times that begin again in a block are moved on, so that they follow the last block's."""
        if len(self._rows) == 1:
            return table
        columns = [
            (name, self._rising(values, unit_s, notices) if unit_s else values)
            for name, values in table.columns
            for unit_s in [seconds_per_unit(name)]
        ]
        clock = None if table.clock is None else self._rising(table.clock, 1, notices)
        return table._replace(columns=columns, clock=clock)

    def _rising(self, times: Samples, unit_s: float, notices: Notices) -> Samples:
        rows, shifts = [row for row in self._rows if row < len(times)], [0.0]
        for at, row in enumerate(rows[1:], 1):
            last, first = times[row - 1 : row + 1]
            before_s, start_s = self._starts_s[at - 1 : at + 1]
            later_s = math.nan if before_s is None or start_s is None else start_s - before_s
            if 0 < later_s + (first - last) * unit_s <= _LONGEST_GAP_S and later_s > 0:
                shift = later_s / unit_s if first <= last or not first else 0
            elif first <= last:
                shift = last - first + _UNKNOWN_GAP_S / unit_s
                notices.remark(
                    "its times begin again in a later block, which is therefore put "
                    f"{_UNKNOWN_GAP_S:g} s after the block before it"
                )
            else:
                shift = 0
            shifts.append(shifts[-1] + shift)

        def read(start: int, stop: int) -> Floats:
            own = np.searchsorted(rows, np.arange(start, stop), "right") - 1
            return np.asarray(times[start:stop] + np.array(shifts)[own], np.float64)

        return Stored(len(times), read)
