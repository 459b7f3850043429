"""What the monitor makes of the PPG core's entries. Times are in steps from the start."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from auricle.golden.digital.monitor.arithmetic import median, rate
from auricle.spec import monitor
from auricle.spec.arrays import Bools, Ints
from auricle.spec.monitor import pulses as spec

_LIGHT_FLAGS = {"ppg_clipped": "clipped", "too_dark": "too_dark", "too_bright": "too_bright"}


class Window(NamedTuple):
    """What the other signals say of it."""

    still: bool
    r_waves: Ints
    rj_ms: int


def vitals(
    entries: Mapping[str, Ints],
    samples: int,
    windows: Sequence[Window],
    since_j: Callable[[int, int], int],
) -> list[tuple[Ints, dict[str, int]]]:
    """Each window's pulses, and its record's fields. ``since_j`` takes a sample and a time."""
    table, faults, found = edges(entries), {}, []
    for flag, name in _LIGHT_FLAGS.items():
        raised = np.flatnonzero(entries[name])
        faults[flag] = taken_at(raised[raised >= spec.WARM_UP_ENTRIES]) // samples
    for number, window in enumerate(windows):
        rows = np.flatnonzero((table["sample"] // samples == number) & window.still)
        own = {name: column[rows[: monitor.MOST_PULSES]] for name, column in table.items()}
        times, fields = _of_window(own, window, since_j)
        found.append((times, fields | {flag: int(number in at) for flag, at in faults.items()}))
    return found


def _of_window(
    edges: Mapping[str, Ints], window: Window, since_j: Callable[[int, int], int]
) -> tuple[Ints, dict[str, int]]:
    kept = are_pulses(edges["ir_ac"])
    times = edges["time"][kept]
    if len(times) < spec.FEWEST_PULSES:
        return times[:0], {}
    pat = common(arrival_times(times, window.r_waves), spec.NEAR_PAT)
    transit = max(pat - window.rj_ms * monitor.STEP_HZ // 1000, 0) if window.rj_ms else 0
    if not len(window.r_waves):
        delays = map(since_j, edges["sample"][kept].tolist(), times.tolist())
        transit = common(np.array(list(filter(None, delays))), spec.NEAR_PTT)
    intervals = np.diff(times)
    if not (pat or transit or is_steady(intervals)):
        return times[:0], {}
    usual = usual_intervals(intervals)
    return times, {
        "pulses": len(times),
        "ppg_rate": rate(len(usual), usual.sum()),
        "irregular_pulse": int(len(usual) < len(intervals)),
        "pat": pat,
        "ptt": transit,
        **{name: median(edges[name][kept]) for name in ("red_ac", "ir_ac")},
        **{name: int(edges[name].sum()) // len(kept) for name in ("red_dc", "ir_dc")},
    }


def taken_at(entries: Ints) -> Ints:
    """The sample with which each of these entries is read."""
    return -(-(monitor.FIRST_ENTRY + monitor.ENTRY_LAG + entries * monitor.FRAME) // monitor.SAMPLE)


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
    time = monitor.FIRST_ENTRY + centres * monitor.FRAME + fraction * monitor.FRAME // 32
    found = {"sample": taken_at(centres + reach), "time": time - 31 * monitor.FRAME // 64}
    for name in ("red", "ir"):
        light = entries[name]
        static = (entries[f"dre_{name}"] - entries["dre_dark"])[centres] * spec.DRE_COUNTS
        found[f"{name}_ac"] = (light[top] - light[bottom]).clip(0)
        found[f"{name}_dc"] = (static + (light[top] + light[bottom]) // 2).clip(0) >> spec.DC_SHIFT
    return found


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
