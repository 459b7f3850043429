"""The header with which OpenSignals describes the columns of its text files."""

import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from auricle.recordings.recording import Channel, Recording
from auricle.recordings.samples import Samples, blocks
from auricle.recordings.timebase.stretches import Stretches

_COUNTER = "nSeq"


class Header(NamedTuple):
    """Each column's name and its kind of sensor."""

    names: list[str]
    sensors: list[str]
    rate_hz: float


def is_announced(preamble: Sequence[str]) -> bool:
    lines = [line for line in preamble if line.strip()]
    return len(lines) > 1 and "opensignals" in lines[0].casefold() and "{" in lines[1]


def header(preamble: Sequence[str], columns: int) -> Header | None:
    """None unless the lines hold such a header, and it fits that many columns at one rate."""
    lines = [line for line in preamble if line.strip()]
    if not is_announced(lines):
        return None
    try:
        devices = sorted(_devices(lines[1:]), key=lambda each: each.get("position", 0))
        names, sensors = [], []
        for device in devices:
            kinds = dict(zip(device.get("label", ()), device.get("sensor", ()), strict=False))
            names += [str(name) for name in device["column"]]
            sensors += [str(kinds.get(name, "")) for name in device["column"]]
        (rate_hz,) = {float(device["samplingrate"]) for device in devices}
    except (ValueError, TypeError, KeyError, AttributeError):
        return None
    fits = len(names) == columns and 0 < rate_hz < math.inf
    return Header(names, sensors, rate_hz) if fits else None


def _devices(lines: Sequence[str]) -> list[dict[str, Any]]:
    """The JSON may be wrapped anywhere, even at the space in a key, so keys lose their spaces."""
    text = "".join(line.removeprefix("#").removeprefix(" ") for line in lines)
    found, _ = json.JSONDecoder().raw_decode(text.lstrip("# "))
    return [{k.replace(" ", ""): v for k, v in each.items()} for each in found.values()]


def recording(
    path: Path, found: Header, columns: Sequence[Samples], rate_hz: float | None
) -> Recording:
    """Samples that a single device's counter skips were lost on the way."""
    if found.names.count(_COUNTER) == 1:
        stretches = _unbroken(columns[found.names.index(_COUNTER)])
        columns = [stretches.spread(column) for column in columns]
    channels = (
        Channel(name, rate_hz or found.rate_hz, samples, unit="counts", sensor=sensor)
        for name, sensor, samples in zip(found.names, found.sensors, columns, strict=True)
    )
    return Recording(path.name, tuple(channels))


def _unbroken(counter: Samples) -> Stretches:
    """The counter wraps at a power of two."""
    most = max(int(np.nan_to_num(block, posinf=0).max()) for _, block in blocks(counter))
    firsts, lost = [np.zeros(1, np.int64)], [np.zeros(1)]
    for start, block in blocks(counter, overlap=1):
        steps = np.diff(block) % 2.0 ** max(most.bit_length(), 4)
        jumps = np.flatnonzero(steps > 1)
        firsts.append(start + jumps + 1)
        lost.append(steps[jumps] - 1)
    rows = np.concatenate(firsts)
    return Stretches(np.append(rows, len(counter)), rows + np.concatenate(lost).cumsum())
