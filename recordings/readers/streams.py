"""Channels with their own rates and starts, as one recording."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from auricle.recordings import limits
from auricle.recordings.recording import Channel, Recording
from auricle.recordings.samples import joined


def together(path: Path, streams: Sequence[Recording]) -> Recording:
    """From the earliest start. A later stream begins with a gap, to the nearest sample."""
    start_s, channels = min(stream.start_s for stream in streams), []
    for stream in streams:
        limits.check_duration(path, stream.start_s - start_s)
        for channel in stream.channels:
            late, samples = round((stream.start_s - start_s) * channel.rate_hz), channel.samples
            samples = joined([(late, samples)], late + len(samples)) if late else samples
            channels.append(replace(channel, samples=samples))
    return Recording(path.name, tuple(channels), start_s)


def at_rate(channels: Sequence[Channel], rate_hz: float | None) -> tuple[Channel, ...]:
    """``rate_hz`` replaces the fastest one's rate, and the others keep their share of it."""
    if rate_hz is None:
        return tuple(channels)
    fastest_hz = max(channel.rate_hz for channel in channels)
    return tuple(replace(each, rate_hz=rate_hz * (each.rate_hz / fastest_hz)) for each in channels)
