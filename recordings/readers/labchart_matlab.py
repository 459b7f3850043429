"""LabChart's MATLAB export, which lays every channel of every block end to end in one vector.

A block is what was recorded between one start and the next stop.
"""

import logging
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from auricle.recordings import limits
from auricle.recordings.clock_times import DAY_S
from auricle.recordings.errors import UnknownRateError, reading_errors
from auricle.recordings.readers.arrays import Array
from auricle.recordings.recording import Channel, Recording
from auricle.recordings.samples import Samples, Stored, joined
from auricle.spec.arrays import Floats

VARIABLES = {"data", "datastart", "dataend"}
_VOLTS = {"V": 1.0, "mV": 1e-3, "uV": 1e-6, "\N{MICRO SIGN}V": 1e-6}


def recording(
    path: Path, arrays: Mapping[str, Array], rate_hz: float | None, *, is_transposed: bool
) -> Recording:
    """Version 7.3 stores a matrix transposed, and SciPy drops a side whose length is one."""
    titles, unit_names = _words(arrays, "titles"), _words(arrays, "unittext")
    cells = math.prod(arrays["datastart"].shape)
    limits.check_size(path, 8 * cells, limits.MAX_WHOLE_BYTES // 8, "export fewer blocks")
    shape = arrays["datastart"].shape[:: -1 if is_transposed else 1]
    if len(shape) != 2:
        blocks = math.prod(arrays["tickrate"].shape) if "tickrate" in arrays else 1
        shape = (len(titles), -1) if titles else (-1, blocks)

    def table(name: str, default: float = math.nan) -> Floats:
        """With a row for each channel and a column for each block."""
        values = np.asarray(arrays[name][...] if name in arrays else default, np.float64)
        values = values.T if is_transposed else values
        return (np.full(cells, values.item()) if values.size == 1 else values).reshape(shape)

    if "samplerate" not in arrays and rate_hz is None:
        raise UnknownRateError(f"{path}: the sample rate is unknown; give --fs HZ")
    firsts, lasts, rates_hz = (
        table("datastart"),
        table("dataend"),
        table("samplerate", rate_hz or 1),
    )
    gains, offsets, units = table("scaleunits", 1), table("scaleoffset", 0), table("unittextmap", 0)
    limits.check_channels(path, len(firsts))
    filled = (firsts >= 1) & (lasts >= firsts)  # A channel that was off in a block has -1.
    if not filled.any() or lasts[filled].max() > math.prod(arrays["data"].shape):
        raise ValueError("datastart and dataend do not fit the data")
    if not (np.isfinite(rates_hz) & (rates_hz > 0))[filled].all():
        raise ValueError("a channel has no sample rate")
    lengths_s = np.divide(lasts - firsts + 1, rates_hz, np.zeros(firsts.shape), where=filled)
    starts_s = _starts_s(path, arrays, lengths_s.max(axis=0))

    channels = []
    for row in np.flatnonzero(filled.any(axis=1)):
        own_hz, pieces, unit = float(rates_hz[row, filled[row]].max()), [], ""
        for block in np.flatnonzero(filled[row]):
            at = row, block
            own = unit_names[int(units[at]) - 1] if 0 < units[at] <= len(unit_names) else ""
            unit = unit or own
            gain = gains[at] * (_VOLTS[own] / _VOLTS[unit] if {own, unit} <= _VOLTS.keys() else 1)
            span = range(int(firsts[at]) - 1, int(lasts[at]))
            samples = _block(path, arrays["data"], span, offsets[at], gain)
            pieces.append(
                (round(starts_s[block] * own_hz), _faster(samples, own_hz / rates_hz[at]))
            )
        name = titles[row] if row < len(titles) else f"Channel {row + 1}"
        length = pieces[-1][0] + len(pieces[-1][1])
        channels.append(Channel(name, own_hz, joined(pieces, length), unit=unit))
    return Recording(path.name, tuple(channels)).at_rate(rate_hz)


def _words(arrays: Mapping[str, Array], name: str) -> list[str]:
    return [str(word).strip(" \0") for word in arrays[name][...].flat] if name in arrays else []


def _starts_s(path: Path, arrays: Mapping[str, Array], lengths_s: Floats) -> Floats:
    """``blocktimes`` has the date of each block, in days."""
    end_to_end: Floats = lengths_s.cumsum() - lengths_s
    if np.count_nonzero(lengths_s) == 1:
        return end_to_end
    days = np.asarray(arrays["blocktimes"][...] if "blocktimes" in arrays else (), float).ravel()
    if len(days) == len(lengths_s) and (np.diff(days) > 0).all():
        pauses_s = (days - days[0]) * DAY_S - end_to_end
        if pauses_s[-1] + lengths_s.sum() <= limits.MAX_DAYS * DAY_S:
            return end_to_end + np.maximum.accumulate(pauses_s)
    logging.getLogger("auricle").info(
        "%s: its %d blocks have no times within %d days, so they are joined end to end.",
        *(path, len(lengths_s), limits.MAX_DAYS),
    )
    return end_to_end


def _block(path: Path, data: Array, span: range, offset: float, gain: float) -> Stored:
    def read(start: int, stop: int) -> Floats:
        part = slice(span.start + start, span.start + stop)
        with reading_errors(path, "MATLAB file"), np.errstate(all="ignore"):
            raw: Any = data[tuple(part if size > 1 else 0 for size in data.shape)]
            return (np.asarray(raw, np.float64) + offset) * gain

    return Stored(len(span), read)


def _faster(samples: Stored, factor: float) -> Samples:
    """A block that was sampled more slowly than the channel's others is interpolated."""

    def read(start: int, stop: int) -> Floats:
        at = np.arange(start, stop) / factor
        held = samples[int(at[0]) : int(at[-1]) + 2]
        return np.asarray(np.interp(at - int(at[0]), np.arange(len(held)), held))

    return samples if factor == 1 else Stored(int(len(samples) * factor), read)
