"""What the tracker is fitted on: real recordings, changed copies of them, and synthetic scenes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from auricle.analysis.replay.hub import Units, hub_inputs, ticks_in
from auricle.analysis.replay.recording_parts import Part
from auricle.golden.digital.hub.clues import Clues, clues
from auricle.golden.digital.hub.results import tracker_inputs
from auricle.golden.digital.hub.tracker import measurements
from auricle.spec.arrays import Floats, Ints
from measure.real_sets import Trial
from measure.tracker.scenes import scene

SYNTHETIC = "scenes"
_SPEEDS = {"spc": (0.8, 0.9, 1.12), "spc_test": (0.8, 0.9, 1.12)}


class Example(NamedTuple):
    """``true_bpm`` is 0 for no heart, and NaN if unknown. A changed copy is ``worth`` less."""

    set: str
    person: str
    worth: float
    clues: Clues
    true_bpm: Floats


def of_scene(seed: int) -> list[Example]:
    light, axes, true_bpm = scene(seed)
    return [Example(SYNTHETIC, str(seed), 1, clues(light, axes), true_bpm)]


def of_trial(name: str, number: int, trial: Trial) -> list[Example]:
    part = Part(0, {each.name: each for each in trial.wrist()})
    light, axes = tracker_inputs(hub_inputs(part, ticks_in(part), Units(None, 1)).samples)
    true_bpm = trial.true_rates(measurements(len(light)))
    copies = _copies(name, number, light, axes, true_bpm) if axes.any() else ()
    return [
        Example(name, trial.person or trial.name, worth, clues(*inputs), truth)
        for worth, truth, *inputs in ((1.0, true_bpm, light, axes), *copies)
    ]


def _copies(
    name: str, number: int, light: Ints, axes: Ints, true_bpm: Floats
) -> Iterator[tuple[float, Floats, Ints, Ints]]:
    """With one light, with no axes, and played faster or slower. A large set has fewer."""
    is_small = name in _SPEEDS
    if light[:, 1].any() and (is_small or number % 3 == 0):
        yield 0.5, true_bpm, np.roll(light, number, axis=1) * (1, 0), axes
    if number % 3 == 1:
        yield 0.1, true_bpm, light, 0 * axes
    for speed in _SPEEDS.get(name, ((), (0.85,), (1.1,))[number % 3]):
        places = np.arange(0, len(light) - 1, speed)
        played = (CubicSpline(np.arange(len(each)), each)(places) for each in (light, axes))
        middles = (2 + np.arange(measurements(len(places)))) * speed - 2
        truth = speed * np.interp(middles, np.arange(len(true_bpm)), true_bpm)
        new_light, new_axes = (np.rint(each).astype(np.int64) for each in played)
        yield 0.5, truth, new_light, new_axes
