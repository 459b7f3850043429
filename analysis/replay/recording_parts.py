"""A long recording is replayed in parts, so that the memory needed does not grow with it."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from auricle.host.ptt_processor.extended_scaling import FLUSH
from auricle.recordings.recording import Channel
from auricle.recordings.roles import OPTICAL
from auricle.recordings.samples import view
from auricle.sim.compiled.waves import Waves
from auricle.spec.ptt_processor import SAMPLE_RATE_HZ as RATE_HZ

WHOLE_S, WHOLE_SAMPLES = 35 * 60, 8_000_000
PART_S, PART_SAMPLES = 640, 1_000_000
_SHARE_WITH_LIGHT = 0.4  # Of PART_S: the PPG core's check keeps every slot's pins.
_FEWEST_WINDOWS, _FEWEST_BLANK = 4, 12


class Part(NamedTuple):
    """The cores start afresh on each. Its windows start ``stride`` samples apart, if that is given.

    Only those in ``kept`` count: the cores settle in the earlier ones, and see on into the later.
    """

    start_s: float
    signals: dict[str, Channel]
    stride: int | None = None
    kept: slice = slice(None)
    waves: Waves | None = None

    @property
    def kept_from_s(self) -> float:
        return self.start_s + (self.kept.start or 0) * (self.stride or 0) / RATE_HZ

    def in_memory(self) -> "Part":
        read = {role: replace(each, samples=each.samples[:]) for role, each in self.signals.items()}
        return self._replace(signals=read)

    @property
    def electrical(self) -> dict[str, Channel]:
        return {role: each for role, each in self.signals.items() if role not in OPTICAL}

    @property
    def optical(self) -> dict[str, Channel]:
        return {role: each for role, each in self.signals.items() if role in OPTICAL}


def cut(
    signals: Mapping[str, Channel],
    start_s: float,
    *,
    window_s: int,
    settling_s: int,
    for_hub: bool = False,
) -> list[Part]:
    """Each part's kept windows begin where the last one's end.

    Unless they are ``for_hub``, whose rates keep to a grid, the last part's are shorter, and end
    with the recording. For the hub, the middle of a long gap makes parts of its own.
    """
    last_s = min(channel.last_s for channel in signals.values())
    fastest_hz = max(channel.rate_hz for channel in signals.values())
    total, stride = math.floor(last_s * RATE_HZ + 1e-6) + 1, window_s * RATE_HZ
    windows, settling = math.ceil((total + FLUSH) / stride), math.ceil(settling_s / window_s)
    gaps = _middles_of_gaps(signals, window_s, settling + 1) if for_hub else []
    if last_s <= WHOLE_S and last_s * fastest_hz <= WHOLE_SAMPLES and not gaps:
        return [Part(start_s, dict(signals))]
    part_s = PART_S * (1 if for_hub or signals.keys().isdisjoint(OPTICAL) else _SHARE_WITH_LIGHT)
    part_s = min(part_s, PART_SAMPLES / sum(channel.rate_hz for channel in signals.values()))
    most = max(part_s // window_s, 2 * settling, _FEWEST_WINDOWS)
    edges = [0]
    for first, stop in pairwise([0, *gaps, windows]):
        even = np.linspace(first, stop, math.ceil((stop - first) / most) + 1)
        edges += even[1:].round().astype(int).tolist()

    parts = []
    for first, stop in pairwise(edges):
        begin, count, lead = first * stride, stop - first, settling * bool(first)
        own = stride if stop < windows or for_hub else math.ceil((total + FLUSH - begin) / count)
        begin_s, end_s = (begin - lead * own) / RATE_HZ, (stop + 0.5) * window_s
        within = {role: _within(channel, begin_s, end_s) for role, channel in signals.items()}
        parts.append(Part(start_s + begin_s, within, own, slice(lead, lead + count)))
    return parts


def _middles_of_gaps(signals: Mapping[str, Channel], window_s: int, margin: int) -> list[int]:
    """The first window and the stop of each, ``margin`` windows inside those with no sample."""
    is_blank = np.ones(math.floor(min(each.last_s for each in signals.values()) / window_s), bool)
    for channel in signals.values():
        length = channel.rate_hz * window_s
        step = math.ceil(_FEWEST_BLANK * length)
        for first in range(0, len(channel.samples), step) if is_blank.any() else ():
            known = (
                first + np.flatnonzero(~np.isnan(channel.samples[first : first + step]))
            ) / length
            is_blank[known[known < len(is_blank)].astype(int)] = False
    gaps = np.flatnonzero(np.diff(is_blank, prepend=False, append=False)).reshape(-1, 2)
    middles = gaps + np.array([margin, -1])
    edges: list[int] = middles[np.diff(middles)[:, 0] >= _FEWEST_BLANK].ravel().tolist()
    return edges


def _within(channel: Channel, begin_s: float, end_s: float) -> Channel:
    first, stop = math.floor(begin_s * channel.rate_hz), math.ceil(end_s * channel.rate_hz)
    early_s = max(begin_s - first / channel.rate_hz, 0)
    return replace(channel, samples=view(channel.samples, first, stop), early_s=early_s)
