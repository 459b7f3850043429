"""XDF, in which Lab Streaming Layer records several streams, through pyxdf."""

import logging
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from auricle.recordings import limits
from auricle.recordings.errors import UnknownRateError, complaints, import_library, reading_errors
from auricle.recordings.names import seconds_per_unit, usual_role
from auricle.recordings.recording import Recording
from auricle.recordings.samples import Stored
from auricle.recordings.table import Column, Table
from auricle.recordings.timebase.channels import to_recording, together
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError

_SLOWEST_UNSTATED_HZ = 10
_FARTHEST_S = 86_400


def read(path: Path, rate_hz: float | None) -> Recording:
    """On the recording computer's clock. ``rate_hz`` replaces the fastest stream's rate."""
    pyxdf, notices = import_library("pyxdf"), logging.getLogger("auricle")
    limits.check_size(path, path.stat().st_size, limits.MAX_WHOLE_BYTES, "split it")

    @cache
    def load(dejitter: bool) -> list[Any]:
        if (numeric := _numeric_streams(path)) == []:
            return []
        with path.open("rb") as file:
            return list(pyxdf.load_xdf(file, numeric, dejitter_timestamps=dejitter)[0])

    with reading_errors(path, "XDF file"), complaints("pyxdf.pyxdf") as faults:
        with np.errstate(all="ignore"):
            found = [
                recording
                for at, stream in enumerate(load(False))
                if _is_signal(stream)
                and (recording := _timed(path, stream, partial(lambda i: load(True)[i], at)))
            ]
        if not found and faults:
            raise ValueError(faults[0])
    if not found:
        raise InputError(f"{path} holds no evenly sampled stream of numbers; give one that does")
    if faults:
        notices.info("%s is damaged or was cut short; reading the samples that are whole.", path)

    main = max(found, key=_importance)
    for stream in [each for each in found if abs(each.start_s - main.start_s) > _FARTHEST_S]:
        notices.info("%s: leaving out %r, whose times are on another clock.", path, stream.name)
        found = [each for each in found if each is not stream]
    return together(path, _named_apart(found)).at_rate(rate_hz)


def _numeric_streams(path: Path) -> list[int] | None:
    """For a stream of words, pyxdf would fill as much memory as a damaged count asked for."""
    pyxdf = import_library("pyxdf")
    try:
        with path.open("rb") as file:
            listed = pyxdf.resolve_streams(file)
    except Exception:
        return None  # Unlike this, the reading of all streams gets past damage, and reports it.
    return [each["stream_id"] for each in listed if each["channel_format"] != "string"]


def _field(node: Any, name: str) -> Any:
    """pyxdf gives each element of the XML as a list."""
    return (node.get(name) or [None])[0] if isinstance(node, dict) else None


def _is_signal(stream: Any) -> bool:
    """And not a stream of markers, which are words or come at no set rate."""
    info, times_s = stream["info"], stream["time_stamps"]
    is_marked = str(_field(info, "type")).casefold().startswith(("marker", "event"))
    if _field(info, "channel_format") == "string" or is_marked or len(times_s) < 2:
        return False
    is_dense = len(times_s) > _SLOWEST_UNSTATED_HZ * max(times_s[-1] - times_s[0], 1)
    return float(_field(info, "nominal_srate")) > 0 or is_dense


def _timed(path: Path, stream: Any, dejittered: Callable[[], Any]) -> Recording | None:
    """The stamps as they came show short losses, which pyxdf's straight line would smear."""
    info, values = stream["info"], stream["time_series"]
    name, width = _field(info, "name") or "unnamed", values.shape[1]
    limits.check_channels(path, width)
    listed = (_field(_field(info, "desc"), "channels") or {}).get("channel", [])
    listed = listed if len(listed) == width else [None] * width
    labels = [_field(each, "label") or _field(each, "name") for each in listed]
    labels = [own or (name if width == 1 else f"{name}[{at}]") for at, own in enumerate(labels)]
    has_roles, columns = any(map(usual_role, labels)), []
    for at, (label, own) in enumerate(zip(labels, listed, strict=True)):
        sensor = "" if has_roles else _field(own, "type") or _field(info, "type") or ""
        if not seconds_per_unit(label):
            columns.append(Column(label, _column(values, at), _field(own, "unit") or "", sensor))
    if not columns:
        return None

    def timed(times_s: Any, stated_hz: float | None = None) -> Recording:
        own, place = [Column("time_s", times_s), *columns], f"{path}, stream {name!r}, sample"
        table = Table(path, own, lambda row: f"{place} {row}", stated_hz, float(times_s[0]))
        return replace(to_recording(table, None), name=name)

    try:
        return timed(stream["time_stamps"])
    except UnknownRateError:
        if not float(_field(info, "nominal_srate")) > 0:
            logging.getLogger("auricle").info("%s: leaving out %r, which has no rate.", path, name)
            return None
        even = dejittered()
        even_hz = float(even["info"]["effective_srate"])
        stated_hz = even_hz if 0 < even_hz < np.inf else float(_field(info, "nominal_srate"))
        return timed(even["time_stamps"], stated_hz)


def _column(values: Any, at: int) -> Stored:
    def read(start: int, stop: int) -> Floats:
        with np.errstate(invalid="ignore"):
            return np.asarray(values[start:stop, at], np.float64)

    return Stored(len(values), read)


def _importance(stream: Recording) -> tuple[bool, int]:
    has_role = any(usual_role(each.name) or usual_role(each.sensor) for each in stream.channels)
    return has_role, len(stream.channels[0].samples)


def _named_apart(streams: list[Recording]) -> list[Recording]:
    """A name that several streams use gets its stream's before it."""
    uses = Counter(name for stream in streams for name in {c.name for c in stream.channels})
    return [
        replace(
            stream,
            channels=tuple(
                replace(c, name=f"{stream.name}.{c.name}", sensor=c.sensor or c.name)
                if uses[c.name] > 1
                else c
                for c in stream.channels
            ),
        )
        for stream in streams
    ]
