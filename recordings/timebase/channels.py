"""A table as a recording: each column at its own times, and all from one start."""

import logging
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from auricle.recordings import limits, wrapped_counts
from auricle.recordings.names import usual_role
from auricle.recordings.recording import Channel, Recording
from auricle.recordings.samples import joined
from auricle.recordings.table import Table
from auricle.recordings.timebase.columns import ColumnTimes

_SAME_START_S, _WAIT_S = 0.05, 10


def to_recording(table: Table, rate_hz: float | None) -> Recording:
    """The times give the start, the gaps and the rate, unless ``rate_hz`` contradicts them."""
    path, times = table.path, ColumnTimes(table, rate_hz)
    timed = times.by_column()
    starts = [(table.columns[at].name, each.start_s) for at, each in timed.items()]
    start_s = _common_start(starts) if times.origin_s is None else times.origin_s
    if (cut_s := start_s - min(own_s for _, own_s in starts)) > _SAME_START_S:
        times.notices.append(f"its channels start apart, so the first {cut_s:.3g} s is left out.")
    channels = []
    for at, timing in sorted(timed.items()):
        name, values, unit, sensor, _ = table.columns[at]
        limits.check_duration(f"{path}, column {name!r}", timing.start_s - start_s)
        if at in times.signals and (bits := wrapped_counts.wrapped_bits(values)):
            values = wrapped_counts.signed(values, bits)
            times.notices.append(
                f"{name!r} wraps between 0 and {2**bits - 1}, "
                f"so it is read as signed {bits}-bit counts."
            )
        if len(samples := timing.samples(values, start_s)) or not len(values):
            channels.append(Channel(name, timing.rate_hz, samples, unit or _unit(name), sensor))
    for notice in dict.fromkeys(times.notices):
        logging.getLogger("auricle").info("%s: %s", path, notice)
    return Recording(path.name, tuple(channels), start_s, date=table.date)


def together(path: Path, streams: Sequence[Recording]) -> Recording:
    """From the earliest start. A later stream begins with a gap, to the nearest sample."""
    start_s, channels = min(stream.start_s for stream in streams), []
    for stream in streams:
        limits.check_duration(path, stream.start_s - start_s)
        for channel in stream.channels:
            late, samples = round((stream.start_s - start_s) * channel.rate_hz), channel.samples
            samples = joined([(late, samples)], late + len(samples)) if late else samples
            channels.append(replace(channel, samples=samples))
    return Recording(path.name, tuple(channels), start_s, date=streams[0].date)


def _common_start(starts: list[tuple[str, float]]) -> float:
    """A gap in an ECG or a BCG costs a window's results, so wait a little for those to begin."""
    roles = [(usual_role(name), start_s) for name, start_s in starts]
    named = [start_s for role, start_s in roles if role] or [start_s for _, start_s in roles]
    waited = [start_s for role, start_s in roles if role in ("ecg", "bcg")] or named
    return max((each for each in waited if each <= min(named) + _WAIT_S), default=min(named))


def _unit(name: str) -> str:
    found = re.search(r"[(\[] *([^\d()\[\] ][^()\[\]]*)[)\]]+$|[_ ]([mu]?V|mmHg|mG)$", name)
    return found[1] or found[2] if found else ""
