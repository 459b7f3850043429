"""What the monitor makes of the light. Times are in steps from the start."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from auricle.golden.digital.monitor.arithmetic import median
from auricle.golden.digital.monitor.edges import Light, Table, edges
from auricle.golden.digital.monitor.pulse_verdict import judge
from auricle.golden.digital.monitor.rhythm import Edge, rhythm
from auricle.spec import monitor
from auricle.spec.arrays import Ints
from auricle.spec.monitor import pulses as spec

_LIGHT_FLAGS = {"ppg_clipped": "clipped", "too_dark": "too_dark", "too_bright": "too_bright"}


class Window(NamedTuple):
    """What the other signals say of it."""

    still: bool
    r_waves: Ints
    rj_ms: int


class Found(NamedTuple):
    """A window's pulses, the centres of their falls, their infrared swings, and its fields."""

    times: Ints
    centres: Ints
    swings: Ints
    fields: dict[str, int]


_EMPTY = np.zeros(0, np.int64)
NONE = Found(_EMPTY, _EMPTY, _EMPTY, {})


def faults(entries: Table, light: Light) -> dict[str, Ints]:
    """For each of the record's flags that the PPG core raises, the samples at which it does."""
    return {
        flag: light.taken[spec.WARM_UP_ENTRIES :][entries[name][spec.WARM_UP_ENTRIES :] > 0]
        for flag, name in _LIGHT_FLAGS.items()
    }


def vitals(
    light: Light,
    samples: int,
    windows: Sequence[Window],
    since_j: Callable[[int, int], int],
) -> list[Found]:
    """Each window's. ``since_j`` takes a sample and a time."""
    fall, table = edges(light)
    table["sample"] = light.taken[table["frame"]]
    found, last_rate = [], 0
    for number, window in enumerate(windows):
        rows = np.flatnonzero((table["sample"] // samples == number) & window.still)
        own = {name: column[rows[: spec.MOST_EDGES]] for name, column in table.items()}
        found.append(_of_window(own, fall, samples, window, last_rate, since_j))
        last_rate = found[-1].fields.get("ppg_rate", 0)
    return found


def _of_window(
    table: Table,
    fall: Ints,
    samples: int,
    window: Window,
    last_rate: int,
    since_j: Callable[[int, int], int],
) -> Found:
    columns = [table[name].tolist() for name in Edge._fields[1:]]
    rows = [Edge(row, *each) for row, each in enumerate(zip(*columns, strict=True))]
    found = rhythm(rows, samples)
    if not found or sum(not beat.is_hole for beat in found.beats) < spec.FEWEST_PULSES - 1:
        return NONE
    kept = [pulse.row for pulse in found.pulses]
    times = table["time"][kept]
    pat = arrival_time(times, window.r_waves)
    transit = max(pat - window.rj_ms * monitor.STEP_HZ // 1000, 0) if window.rj_ms else 0
    if not len(window.r_waves):
        delays = map(since_j, table["sample"][kept].tolist(), times.tolist())
        transit = common(np.array(list(filter(None, delays))), spec.NEAR_PTT)[0]
    is_full = len(table["size"]) == spec.MOST_EDGES
    steps = samples * monitor.SAMPLE
    verdict = judge(found, fall, steps, last_rate, is_timed=bool(pat or transit), is_full=is_full)
    if not verdict:
        return NONE
    levels = int(np.count_nonzero(table["size"]))
    fields = verdict | {
        "pulses": len(times),
        "pat": pat,
        "ptt": transit,
        **_swings(table["red_ac"][kept], table["ir_ac"][kept]),
        **{name: int(table[name].sum()) // levels for name in ("red_dc", "ir_dc")},
    }
    return Found(times, _centres(fall, times), table["ir_ac"][kept], fields)


def _centres(fall: Ints, times: Ints) -> Ints:
    """Of the falls about the point that is nearest to each time."""
    firsts = (times - spec.FIRST_POINT + spec.POINT // 2) // spec.POINT - spec.CENTRE_LEAD
    places = np.arange(spec.CENTRE_POINTS)
    weights = fall[firsts[:, np.newaxis] + places].clip(0)
    fine = (weights @ places << spec.CENTRE_SHIFT) // weights.sum(axis=1).clip(1)
    return np.asarray(
        spec.FIRST_POINT + spec.POINT * firsts + (fine * spec.POINT >> spec.CENTRE_SHIFT)
    )


def _swings(red: Ints, ir: Ints) -> dict[str, int]:
    """A red that does not follow the infrared from pulse to pulse has none."""
    red_share, ir_share = (
        (each << spec.SHARE_SHIFT) // median(each) if median(each) else 0 * each
        for each in (red, ir)
    )
    together = np.abs(red_share - ir_share) < ir_share * spec.STEADY_16THS >> 4
    return {"red_ac": median(red) * bool(together.mean() > 0.5), "ir_ac": median(ir)}


def arrival_time(pulses: Ints, r_waves: Ints) -> int:
    """From the latest R waves that are early enough, or those before if that is far steadier."""
    found, scatter = common(_delays(pulses, r_waves, spec.SHORTEST_PAT), spec.NEAR_PAT)
    if found and scatter > spec.LEAST_SCATTER:
        interval = int(np.ptp(r_waves)) // max(len(r_waves) - 1, 1)
        longer, its_scatter = common(_delays(pulses, r_waves, found + interval // 2), spec.NEAR_PAT)
        found = longer if longer and 2 * its_scatter < scatter else found
    return found * (found <= spec.LONGEST_PAT)


def _delays(pulses: Ints, r_waves: Ints, least: int) -> Ints:
    delays = pulses[:, np.newaxis] - r_waves
    never = 2 * spec.LONGEST_PAT + 1
    nearest = np.where(delays >= least, delays, never).min(axis=1, initial=never)
    return np.asarray(nearest[nearest < never], np.int64)


def common(delays: Ints, reach: int) -> tuple[int, int]:
    """The mean of those near their median if two thirds are, and the mean stray of all."""
    strays = np.abs(delays - median(delays)) if len(delays) else delays
    near = delays[strays <= reach]
    if len(near) < max(spec.FEWEST_NEAR, 2 * len(delays) / 3):
        return 0, 0
    return int(near.sum()) // len(near), int(strays.clip(max=reach).sum()) // len(delays)
