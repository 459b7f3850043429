"""A recording's channels as a sensor would give them to the hub, from no later sample than needed.

The hub sets its own gains. So the host only fits each channel into its register, by how it begins.
"""

import math
from collections.abc import Mapping

import numpy as np
from scipy import ndimage

from auricle.recordings.artefacts import LARGEST
from auricle.recordings.recording import Channel
from auricle.spec import hub as spec
from auricle.spec.arrays import Bools, Floats, Ints
from auricle.spec.hub import gains
from auricle.spec.registers import WORD_BITS

_SEEN_TICKS = 7 * spec.TICK_HZ
SWING_CODES = 1000
_MIDDLE = 1 << WORD_BITS - 1
_LEVEL_CODES = 90_000
_MOST_SWING = 0.2  # Of the level. Beyond any perfusion, so such light has lost its DC.
_MOST_GRAVITY = 2.4
_FILTER_S, _CUT_OFF_HZ = 0.02, 0.4 * spec.TICK_HZ
_LEAST_CUBIC_HZ = 19


def at_ticks(channel: Channel, count: int) -> tuple[Floats, Bools]:
    """Its value at each tick, and whether that is missing. Through a gap the last value holds.

    A value rests on no sample that is over 110 ms later.
    """
    values = np.asarray(channel.samples[:], np.float64)
    known = np.abs(values) < LARGEST
    values = values[np.maximum.accumulate(np.where(known, np.arange(len(known)), known.argmax()))]
    values = np.where(known.any(), values, 0.0)
    origin = values[0]
    values = values - origin
    if channel.rate_hz > 1.001 * spec.TICK_HZ:
        reach = math.floor(_FILTER_S * channel.rate_hz)
        lags_s = np.arange(-reach, reach + 1) / channel.rate_hz
        taps = np.sinc(2 * _CUT_OFF_HZ * lags_s) * np.hamming(len(lags_s))
        values = np.convolve(np.pad(values, reach, "edge"), taps / taps.sum(), "valid")
    places = (channel.early_s + np.arange(count) / spec.TICK_HZ) * channel.rate_hz
    before = np.floor(places + 1e-9).astype(np.int64)
    a, b, c, d = (values.take(before + step, mode="clip") for step in (-1, 0, 1, 2))
    # Catmull and Rom's cubic, through the four samples around each tick.
    t = places - before
    curve = b + t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a))) / 2
    if channel.rate_hz < _LEAST_CUBIC_HZ:
        curve = b + t * (c - b)
    missing = np.diff(np.cumsum(~known).take(before, mode="clip"), prepend=0) > 0
    return curve + origin, missing | ~known.take(before, mode="clip")


def electrical(values: Floats) -> Ints:
    """Codes about mid-scale. The first swing takes a sixtieth of their range."""
    return _about_middle(values, WORD_BITS)


def bcg(values: Floats, unit_mg: float | None) -> Ints:
    if unit_mg is None:
        return electrical(values)
    level = np.median(_start(values))
    return codes(_MIDDLE + unit_mg * gains.CODES_PER_MG * (values - level), WORD_BITS)


def has_dc(values: Floats) -> bool:
    start = _start(values)
    return bool(_swing(start) < _MOST_SWING * np.median(start))


def light(values: Floats) -> Ints:
    """Light keeps its DC if it has one."""
    if not has_dc(values):
        return _about_middle(values, spec.LIGHT_BITS)
    scaled = values * (_LEVEL_CODES / np.median(_start(values)))
    return codes(_in_range(scaled, 1 << spec.LIGHT_BITS), spec.LIGHT_BITS)


def axes(values: Mapping[str, Floats], unit_g: float) -> dict[str, Ints]:
    """In mG. Counts about an offset show too much gravity, and are made to start from 0."""
    gravity = unit_g * math.hypot(*(np.median(each[:_SEEN_TICKS]) for each in values.values()))
    if gravity > _MOST_GRAVITY:
        values = {name: each - each[0] for name, each in values.items()}
    return {
        name: codes(_MIDDLE + 1e3 * unit_g * each, WORD_BITS) - _MIDDLE
        for name, each in values.items()
    }


def _about_middle(values: Floats, bits: int) -> Ints:
    start, middle = _start(values), 1 << bits - 1
    scaled = (values - np.median(start)) * (SWING_CODES / (_swing(start) or 1))
    return codes(middle + _in_range(scaled, middle), bits)


def _in_range(values: Floats, most: int) -> Floats:
    """As a sensor changes its range: by fours, while the last 4 s would not have fitted."""
    span = 2 * gains.BLOCK_TICKS + 1
    recent = ndimage.maximum_filter1d(np.abs(values), span, mode="nearest", origin=span // 2)
    return np.asarray(values / 4 ** np.ceil(np.log2(np.maximum(recent / most, 1)) / 2))


def _start(values: Floats) -> Floats:
    """What it does within its first 7 s. If it is flat for 5 of those, the 7 s that follow that."""
    first = max(int((values != values[0]).argmax()) - 1, 0)
    last = _SEEN_TICKS if first < _SEEN_TICKS - gains.BLOCK_TICKS else first + _SEEN_TICKS
    return values[first:last]


def _swing(values: Floats) -> float:
    blocks = np.array_split(values, len(values) // gains.BLOCK_TICKS or 1)
    return float(np.median([np.ptp(block) for block in blocks]))


def codes(values: Floats, bits: int) -> Ints:
    return np.asarray(np.rint(values).clip(0, (1 << bits) - 1), np.int64)
