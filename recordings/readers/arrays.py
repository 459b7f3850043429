"""Named arrays, as NumPy, MATLAB and HDF5 save them, as a recording."""

import logging
import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from auricle.recordings import limits
from auricle.recordings.errors import reading_errors
from auricle.recordings.names import is_acceleration, seconds_per_unit, usual_role
from auricle.recordings.recording import Channel, Recording
from auricle.recordings.samples import Stored
from auricle.recordings.table import Column, Table
from auricle.recordings.timebase.channels import to_recording, together
from auricle.recordings.timebase.clocks import time_columns
from auricle.recordings.timebase.timing import agree
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError

_RATE = r"fs|sr|srate|sfreq|rate|(sample|sampling)_?(rate|freq|frequency)"
_NAMES = {"labels", "names", "channels", "channel_names", "ch_names", "columns"}
_OWN_UNITS = ".units"
_AT_ONCE = 1 << 20
Columns = list[Column]


class Array(Protocol):
    """In memory or in a file."""

    @property
    def shape(self) -> tuple[int, ...]: ...
    @property
    def dtype(self) -> np.dtype[Any]: ...
    def __getitem__(self, index: Any) -> Any: ...


def from_arrays(path: Path, arrays: Mapping[str, Array], rate_hz: float | None) -> Recording:
    """A field of a structure is named ``outer.inner``. A matrix has time along its longer side."""
    rates: Mapping[str, float | None] = {} if rate_hz else _rates(path, arrays)
    rates = dict.fromkeys(_timed_apart(arrays), rate_hz) | dict(rates)
    words = {
        name: [str(word).strip() for word in each[...].astype(str).flat]
        for name, each in arrays.items()
        if each.dtype.kind in "US" and math.prod(each.shape) <= limits.MAX_CHANNELS
    }
    groups = defaultdict[str | None, Columns](list)
    for name, array in arrays.items():
        # The rate of `a.ecg` is `a.ecg_fs`, or else `a.fs`, or else `fs`.
        owners = [owner for owner in rates if f"{name.casefold()}.".startswith(owner)]
        about = _describing(name, words, arrays)
        groups[max(owners, key=len, default=None)] += _columns(path, name, array, about)

    found, axes = [], list[Columns]()
    for owner, columns in groups.items():
        named = [each for each in columns if usual_role(each.name)]
        if not columns or (owner is None and rates and not named):
            axes += _axes_apart(columns, ())
            continue
        lengths = [len(c.values) for c in named] or [max(len(c.values) for c in columns)]
        tables = [
            [c for c in columns if len(c.values) == length] for length in dict.fromkeys(lengths)
        ]
        axes += _axes_apart(columns, lengths)
        own_hz = rate_hz if owner is None else rates[owner]
        found += _by_length(path, tables, own_hz, is_given=rate_hz is not None)
    if not found:
        raise InputError(f"{path} holds no vector or matrix of real numbers; save the samples so")
    found += [each for table in axes if (each := _timed_axes(path, table, arrays, found[0]))]
    if len({round(each.start_s, 4) for each in found}) == 1:
        return replace(found[0], channels=tuple(c for each in found for c in each.channels))
    first_end_s = min(each.start_s + each.channels[0].duration_s for each in found)
    if max(each.start_s for each in found) >= first_end_s:
        raise InputError(f"{path}: its signals share no stretch of time; put them on one clock")
    return together(path, found)


def _axes_apart(columns: Columns, lengths: Sequence[int]) -> list[Columns]:
    """A table for each other length that an accelerometer's arrays have, with any times."""
    own = dict.fromkeys(len(each.values) for each in columns if is_acceleration(each.name))
    tables = (
        [c for c in columns if len(c.values) == length] for length in own if length not in lengths
    )
    return [[c for c in table if is_acceleration(c.name) or time_columns([c])] for table in tables]


def _timed_axes(
    path: Path, table: Columns, arrays: Mapping[str, Array], signals: Recording
) -> Recording | None:
    """By their own times or rate, or else by lasting as long as the signals. Never an error."""
    name, values, *_ = next(each for each in table if is_acceleration(each.name))
    say, rate_hz = logging.getLogger("auricle").info, None
    try:
        if not time_columns(table):
            beside = {key: each for key, each in arrays.items() if re.search("(?i)acc", key)}
            stated = set(_rates(path, beside).values())
            rate_hz = stated.pop() if len(stated) == 1 else None
            if not rate_hz:
                rate_hz = _spanning_hz(len(values), signals.channels[0])
                say(
                    "%s: %r has no rate, and is taken to have %g Hz, so that it lasts as long as "
                    "%r. If it has another, save that beside it, as acc_fs.",
                    *(path, name, rate_hz, signals.channels[0].name),
                )
        found = _read(path, table, rate_hz, signals.start_s)
        if abs(found.start_s - signals.start_s) >= min(
            each.channels[0].duration_s for each in (found, signals)
        ):
            raise InputError("its times are on another clock than the signals'")
    except InputError as error:
        say("%s: leaving out %r: %s.", path, name, error)
        return None
    return found


def _spanning_hz(count: int, signal: Channel) -> float:
    exact_hz = count / signal.duration_s
    for rate_hz in (signal.rate_hz, round(exact_hz)):
        if math.isclose(rate_hz, exact_hz, rel_tol=0.02 if rate_hz == signal.rate_hz else 0.005):
            return rate_hz
    raise InputError(f"it differs in length from {signal.name!r}; save its rate as acc_fs")


def _by_length(
    path: Path, tables: list[Columns], rate_hz: float | None, *, is_given: bool
) -> list[Recording]:
    """Signals that differ in length need times of their own. One may have the rate instead."""
    if len(tables) == 1:
        return [_read(path, tables[0], rate_hz)]
    untimed = [table for table in tables if not time_columns(table)]
    if len(untimed) > bool(rate_hz):
        named = (repr(c.name) for table in tables for c in table if usual_role(c.name))
        raise InputError(
            f"{path}: {' and '.join(named)} differ in length; "
            "save each one's rate beside it, as NAME_fs"
        )
    found = [
        _read(path, table, rate_hz if untimed and table is untimed[0] else None) for table in tables
    ]
    if is_given and not any(agree(each.channels[0].rate_hz, rate_hz) for each in found):
        raise InputError(
            f"{path}: its signals have times of their own, and none gives {rate_hz:g} Hz; "
            "leave out --fs"
        )
    return found


def _read(path: Path, columns: Columns, rate_hz: float | None, start_s: float = 0) -> Recording:
    limits.check_duration(path, len(columns[0].values) / (rate_hz or math.inf))
    table = Table(path, columns, lambda row: f"{path}, sample {row}", start_s=start_s)
    return to_recording(table, rate_hz)


def stated_rate(fields: Mapping[str, Any]) -> float | None:
    """The sample rate among a file's attributes, if they give just one."""
    found = set()
    for key, value in fields.items():
        if re.fullmatch(rf"({_RATE}|samples_per_second)(_hz)?_?", re.sub(r"\W+", "_", key.lower())):
            with suppress(TypeError, ValueError):
                number = value.lower().removesuffix("hz") if isinstance(value, str) else value
                found.add(float(number))
    return hz if len(found) == 1 and 0 < (hz := found.pop()) < math.inf else None


def _timed_apart(arrays: Mapping[str, Array]) -> list[str]:
    """The starts of the names of structures with their own times, if those differ in length."""
    lengths = {}
    for name, array in arrays.items():
        outer, dot, inner = name.casefold().rpartition(".")
        if dot and seconds_per_unit(inner) and math.prod(array.shape) > 1:
            lengths[outer + dot] = math.prod(array.shape)
    named = [outer for outer in lengths if any(_is_signal_of(outer, name) for name in arrays)]
    return named if len({lengths[outer] for outer in named}) > 1 else []


def _is_signal_of(outer: str, name: str) -> bool:
    return name.casefold().startswith(outer) and bool(usual_role(name))


def _describing(
    name: str, words: Mapping[str, list[str]], arrays: Mapping[str, Array]
) -> dict[str, list[str]]:
    """The words that may be about one array. Its own and its structure's replace any others."""

    def nearness(key: str) -> int:
        outer = key.rpartition(".")[0]
        return len(outer) if f"{name}.".startswith(f"{outer}.") else 0

    keys = [key for key in words if key.rpartition(".")[0] not in arrays or nearness(key)]
    found = {key.rpartition(".")[2].casefold(): words[key] for key in sorted(keys, key=nearness)}
    return found | {_OWN_UNITS: words.get(f"{name}.units", [])}


def _rates(path: Path, arrays: Mapping[str, Array]) -> dict[str, float]:
    """By the start of the names that each is for."""
    rates: dict[str, float] = {}
    for name, array in arrays.items():
        if math.prod(array.shape) != 1 or array.dtype.kind not in "iuf":
            continue
        outer, dot, inner = name.casefold().rpartition(".")
        found = re.fullmatch(rf"(?:(?P<a>.+)_)?(?:{_RATE})(?:_hz|_(?P<b>.+))?", inner)
        signal = found and (found["a"] or found["b"])
        # `heart_rate` is the rate of no signal.
        if found and not (signal and inner.endswith(f"{signal}_rate")):
            hz, owner = float(array[...].item()), outer + dot + (f"{signal}." if signal else "")
            if not 0 < hz < math.inf or rates.setdefault(owner, hz) != hz:
                raise InputError(f"{path}: {name!r} is {hz:g}, which cannot be; give --fs HZ")
    return rates


def _columns(path: Path, name: str, array: Array, words: Mapping[str, list[str]]) -> Columns:
    shape, fields = array.shape, array.dtype.names
    long = sorted((axis for axis, size in enumerate(shape) if size > 1), key=lambda a: -shape[a])
    if not 0 < len(long) <= (1 if fields else 2) or 0 in shape:
        return []

    def column(number: int, field: str | None = None) -> Stored:
        step = max(_AT_ONCE // len(fields or range(width)), 1)

        def raw(start: int, stop: int) -> Any:
            at = dict(zip(long, (slice(start, stop), number), strict=False))
            values = array[tuple(at.get(axis, 0) for axis in range(len(shape)))]
            return values[field] if field else values

        def read(start: int, stop: int) -> Floats:
            with reading_errors(path), np.errstate(invalid="ignore"):
                pieces = [raw(at, min(at + step, stop)) for at in range(start, stop, step)]
                values = np.concatenate(pieces)
                if values.dtype.kind in "mM":
                    values = (values - raw(0, 1)) / np.timedelta64(1, "s")
                return values.astype(np.float64)

        return Stored(shape[long[0]], read)

    def kept(label: str, dtype: np.dtype[Any]) -> str | None:
        return "time_s" if dtype.kind in "mM" else label if dtype.kind in "iuf" else None

    width = shape[long[1]] if len(long) == 2 else 1
    if fields:
        return [Column(n, column(0, f)) for f in fields if (n := kept(f, array.dtype[f]))]
    inner = name.rpartition(".")[2]
    if not (label := kept(inner if seconds_per_unit(inner) else name, array.dtype)):
        return []
    limits.check_channels(path, width)
    labels = [label] if width == 1 else [f"{label}[{number}]" for number in range(width)]
    if width > 1 or not (usual_role(label) or seconds_per_unit(label)):
        labels = next((w for key, w in words.items() if key in _NAMES and len(w) == width), labels)
        if len(units := words.get("units", ())) == width:
            labels = [f"{each} [{unit}]" for each, unit in zip(labels, units, strict=True)]
    elif own := [unit for unit in words.get(_OWN_UNITS, ()) if unit]:
        labels = [f"{label} [{own[0]}]"]
    return [Column(each, column(number)) for number, each in enumerate(labels)]
