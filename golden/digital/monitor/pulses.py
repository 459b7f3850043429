"""What the monitor makes of the PPG core's entries. Times are in steps from the start."""

from collections.abc import Mapping

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from auricle.spec import monitor as spec
from auricle.spec.arrays import Bools, Ints


def taken_at(entries: Ints) -> Ints:
    """The sample with which each of these entries is read."""
    return -(-(spec.FIRST_ENTRY + spec.ENTRY_LAG + entries * spec.FRAME) // spec.SAMPLE)


def edges(entries: Mapping[str, Ints]) -> dict[str, Ints]:
    """Each steepest fall of the infrared among entries with steady codes, and when it is known."""
    reach, ir = spec.PULSE_REACH, entries["ir"]
    fall = np.roll(ir, spec.SLOPE_REACH) - np.roll(ir, -spec.SLOPE_REACH)
    spoilt = entries["clipped"] | entries["changed"]
    centres = np.flatnonzero(
        (ndimage.maximum_filter1d(spoilt, 2 * reach + 1, mode="constant", cval=1) == 0) & (fall > 0)
    )
    span = reach - spec.SLOPE_REACH
    if len(centres):
        centres = centres[sliding_window_view(fall, 2 * span + 1)[centres - span].argmax(1) == span]

    away = np.arange(1, reach + 1)
    top = centres - 1 - ir[centres[:, np.newaxis] - away].argmax(axis=1)
    bottom = centres + 1 + ir[centres[:, np.newaxis] + away].argmin(axis=1)
    before, at, after = (fall[centres + offset] for offset in (-1, 0, 1))
    fraction = 32 * (at - before) // (2 * at - before - after)
    time = spec.FIRST_ENTRY + centres * spec.FRAME + fraction * spec.FRAME // 32
    found = {"sample": taken_at(centres + reach), "time": time - 31 * spec.FRAME // 64}
    for name in ("red", "ir"):
        light = entries[name]
        static = (entries[f"dre_{name}"] - entries["dre_dark"])[centres] * spec.DRE_COUNTS
        found[f"{name}_ac"] = (light[top] - light[bottom]).clip(0)
        found[f"{name}_dc"] = (static + (light[top] + light[bottom]) // 2).clip(0) >> spec.DC_SHIFT
    return found


def median(values: Ints) -> int:
    """The upper one."""
    return int(np.sort(values)[len(values) // 2])


def are_pulses(sizes: Ints) -> Bools:
    rank = min(len(sizes) // 2, spec.REFERENCE_RANK)
    return np.asarray(8 * sizes > 3 * np.sort(sizes)[::-1][rank : rank + 1])


def usual_intervals(intervals: Ints) -> Ints:
    usual = median(intervals)
    return intervals[(intervals >= usual // 2 + usual // 8) & (intervals <= 3 * usual // 2)]


def is_steady(intervals: Ints) -> bool:
    return bool(2 * np.sum(8 * np.abs(np.diff(intervals)) <= intervals[:-1]) >= len(intervals) - 1)


def arrival_times(pulses: Ints, r_waves: Ints) -> Ints:
    delays = pulses[:, np.newaxis] - r_waves
    never = spec.LONGEST_PAT + 1
    nearest = np.where(delays >= spec.SHORTEST_PAT, delays, never).min(axis=1, initial=never)
    return np.asarray(nearest[nearest < never], np.int64)


def common(delays: Ints, reach: int) -> int:
    near = delays[np.abs(delays - median(delays)) <= reach] if len(delays) else delays
    enough = len(near) >= max(spec.FEWEST_NEAR, 2 * len(delays) / 3)
    return int(near.sum()) // len(near) if enough else 0
