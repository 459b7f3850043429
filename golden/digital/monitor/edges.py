"""The edges that the monitor finds in the PPG's light. Times are in steps from the start."""

from collections.abc import Mapping
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from auricle.spec import monitor
from auricle.spec.arrays import Bools, Ints
from auricle.spec.monitor import pulses as spec

Table = Mapping[str, Ints]


class Light(NamedTuple):
    """A row for each frame, which is ``taken`` with that sample.

    The whole light is a colour's offset, plus its sample if that is ``counted``.
    """

    samples: Table
    offsets: Table
    spoilt: Bools
    taken: Ints
    counted: bool = True


def light_of(entries: Table) -> Light:
    colours = ("red", "ir")
    due = monitor.FIRST_ENTRY + monitor.ENTRY_LAG + monitor.FRAME * np.arange(len(entries["ir"]))
    return Light(
        {name: entries[name] for name in colours},
        {
            name: (entries[f"dre_{name}"] - entries["dre_dark"]) * spec.DRE_COUNTS
            for name in colours
        },
        (entries["clipped"] | entries["changed"]) > 0,
        -(-due // monitor.SAMPLE),
    )


def edges(light: Light) -> tuple[Ints, dict[str, Ints]]:
    """Each point's fall, and a row for each edge in the order of the ``frame`` that shows it.

    A row of zeros stands for a break in the light.
    """
    frames = np.arange(len(light.spoilt))
    steady = frames - np.maximum.accumulate(np.where(light.spoilt, frames, -1))
    ends = frames[spec.POINT_FRAMES - 1 :: spec.POINT_FRAMES]
    points = {
        name: each[: len(ends) * spec.POINT_FRAMES].reshape(-1, spec.POINT_FRAMES).sum(axis=1)
        >> spec.POINT_SHIFT
        for name, each in light.samples.items()
    }
    ir = points["ir"]
    fall = np.roll(_less_drift(np.roll(ir, 2) - ir, steady[ends] >= spec.FALL_FRAMES), -1)
    height = np.roll(fall, spec.SPREAD) + fall + np.roll(fall, -spec.SPREAD)
    size = np.maximum(height, height - np.roll(height, -spec.SETTLE))
    at = np.flatnonzero(steady[ends] >= spec.EDGE_FRAMES) - spec.AFTER
    at = at[(_around(height, at, spec.REACH).argmax(axis=1) == spec.REACH) & (size[at] > 0)]

    steepest = at - spec.SPREAD + _around(fall, at, spec.SPREAD).argmax(axis=1)
    rise, drop = ((fall[steepest] - fall[steepest + side]).clip(0) for side in (-1, 1))
    fine = (steepest << spec.FINE_SHIFT) + (rise << spec.FINE_SHIFT) // (rise + drop + 1)
    found = {
        "frame": ends[at + spec.AFTER],
        "point": at,
        "height": height[at],
        "size": size[at],
        "steepest": fall[steepest],
        "time": spec.FIRST_POINT + (fine * spec.POINT >> spec.FINE_SHIFT) - spec.POINT // 2,
    }
    top = at - ir[at[:, np.newaxis] - np.arange(spec.BEFORE + 1)].argmax(axis=1)
    bottom = at + ir[at[:, np.newaxis] + np.arange(spec.AFTER + 1)].argmin(axis=1)
    for name, each in points.items():
        level = light.offsets[name][found["frame"]] + each[at] * light.counted
        found[f"{name}_ac"] = (each[top] - each[bottom]).clip(0)
        found[f"{name}_dc"] = level.clip(0) >> spec.DC_SHIFT

    breaks = 1 + np.flatnonzero(light.spoilt[1:] & (steady[:-1] >= spec.EDGE_FRAMES))
    places = np.searchsorted(found["frame"], breaks)
    return fall, {
        name: np.insert(column, places, breaks if name == "frame" else 0)
        for name, column in found.items()
    }


def _less_drift(falls: Ints, usable: Bools) -> Ints:
    sums = accumulate(
        zip(falls.tolist(), usable.tolist(), strict=True),
        lambda total, each: total + (each[0] - (total >> spec.DRIFT_SHIFT)) * each[1],
        initial=0,
    )
    return np.asarray(np.diff(list(sums)), np.int64)


def _around(values: Ints, places: Ints, reach: int) -> Ints:
    return np.asarray(values[places[:, np.newaxis] + np.arange(-reach, reach + 1)], np.int64)
