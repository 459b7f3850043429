"""Recordings that were stopped and begun again in one file, each block under its own heading."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from auricle.recordings.names import seconds_per_unit
from auricle.recordings.readers.text.metadata import Metadata
from auricle.recordings.samples import Samples, joined, stepped, view
from auricle.recordings.table import Table
from auricle.spec.errors import InputError

_UNKNOWN_GAP_S, _LONGEST_GAP_S = 1.0, 3600
Block = tuple[int, int, Metadata]
"""Its first row, the line of its heading, and what that says."""


def in_turn(table: Table, blocks: Sequence[Block], remarks: list[str]) -> Table:
    """Times that begin again are moved on. Without times, a missing sample parts the blocks."""
    first, count = blocks[0][2], len(table.columns[0].values)
    for _, line, own in blocks:
        for what, now, before in (
            ("another sample rate", own.rates_hz, first.rates_hz),
            ("other channels", own.names(), first.names()),
            ("other units", own.units(), first.units()),
        ):
            if now and now != before:
                raise InputError(
                    f"{table.path}, line {line}: a block with {what} begins; split the file there"
                )
    units_s = [1 if each.is_clock else seconds_per_unit(each.name) for each in table.columns]
    spans = list(enumerate(pairwise([*(row for row, *_ in blocks), count])))
    columns = []
    for column, unit_s in zip(table.columns, units_s, strict=True):
        values = _rising(column.values, unit_s, blocks, remarks) if unit_s else column.values
        if not any(units_s):
            pieces = [(n + span[0], view(values, *span)) for n, span in spans]
            values = joined(pieces, count + len(blocks) - 1)
        columns.append(column._replace(values=values))
    return table._replace(columns=columns)


def _rising(times: Samples, unit_s: float, blocks: Sequence[Block], remarks: list[str]) -> Samples:
    shifts = [0.0]
    for (_, _, before), (row, _, own) in pairwise(blocks):
        last, first = times[row - 1 : row + 1]
        later_s, shift = (own.start_s() or math.nan) - (before.start_s() or math.nan), 0.0
        if 0 < later_s + (first - last) * unit_s <= _LONGEST_GAP_S and later_s > 0:
            shift = later_s / unit_s if first <= last or not first else 0
        elif first <= last:
            shift = last - first + _UNKNOWN_GAP_S / unit_s
            remarks.append(
                "its times begin again in a later block, which is therefore put "
                f"{_UNKNOWN_GAP_S:g} s after the block before it"
            )
        shifts.append(shifts[-1] + shift)
    return stepped(times, np.array([row for row, *_ in blocks[1:]]), np.array(shifts))
