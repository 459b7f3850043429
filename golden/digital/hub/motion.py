"""The rate tracker's traces, at 12.5 Hz: even in size, and with motion cancelled."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from auricle.spec.arrays import Bools, Ints
from auricle.spec.hub import tracker as spec

FIRST_MEASURED = spec.FIRST_MEASURED // spec.BLOCK
MEASURE_EVERY = spec.MEASURE_EVERY // spec.BLOCK
"""Both in blocks."""


class Traces(NamedTuple):
    """Each has a row for each block."""

    light: Ints
    raw_light: Ints
    """Before motion is cancelled."""
    motion: Ints
    """The three axes, and the distortion that a rectifier makes of their sum."""
    slopes: Ints
    """Of both lights together, with their drift."""
    roughness: Ints
    gains: Ints
    """Of each light, and of the axes."""
    has_axes: Bools


def traces(light: Ints, axes: Ints) -> Traces:
    """Every input is taken to have been 0 before its first sample."""
    ends = slice(spec.FIRST_MEASURED % spec.BLOCK, None, spec.BLOCK)
    triangle = np.convolve(*np.ones((2, spec.BLOCK), np.int64))
    padded = np.pad(np.hstack([light, axes]), ((len(triangle) - 1, 0), (0, 0)))
    levels = sliding_window_view(padded, len(triangle), axis=0)[ends] @ triangle
    changes = _coarse(np.diff(levels, axis=0, prepend=0))
    rough = _coarse(abs(light[ends] * triangle.sum() - levels[:, :2]))
    gravity = (abs(levels[:, 2:]).sum(axis=1) >> spec.GRAVITY_SHIFT) + spec.LEAST_GRAVITY

    first, second = (_gains(changes[:, [each]], 0 * gravity) for each in range(2))
    shared = _gains(changes[:, 2:], gravity)
    gains = np.column_stack([first, second, shared, shared, shared])
    even = _within(changes * gains >> 15, spec.MOST_SIZE)
    rectified = _within(abs(even[:, 2:].sum(axis=1)), spec.MOST_SIZE)
    steady = np.column_stack([_without_drift(each) for each in (*even.T, rectified)])
    return Traces(
        light=_cancelled(steady[:, :2], steady[:, 2:5]),
        raw_light=steady[:, :2],
        motion=steady[:, 2:],
        slopes=even[:, :2].sum(axis=1),
        roughness=_within(rough * gains[:, :2] >> 15, spec.MOST_ROUGHNESS).sum(axis=1),
        gains=gains[:, :3],
        has_axes=gravity > spec.LEAST_GRAVITY,
    )


def _within(values: Ints, most: int) -> Ints:
    return np.minimum(np.maximum(values, -most), most)


def _coarse(changes: Ints) -> Ints:
    return _within(changes >> spec.CHANGE_SHIFT, spec.MOST_CHANGE)


def _gains(changes: Ints, gravity: Ints) -> Ints:
    """What each row meets. It settles where a row's sizes, and some gravity, have a set mean."""
    gains, gain = [], spec.FIRST_GAIN
    for row, weight in zip(changes.tolist(), gravity.tolist(), strict=True):
        gains.append(gain)
        level = gain * weight >> 17
        for change in row:
            level += min(abs(gain * change >> 15), spec.MOST_SIZE)
        error = spec.MEAN_SIZE - min(level, spec.MOST_LEVEL)
        gain = min(gain + (gain * error * spec.GAIN_SPEED >> 15) + 1, spec.MOST_GAIN)
    return np.array(gains, np.int64)


def _without_drift(values: Ints) -> Ints:
    steady, total = [], 0
    for value in values.tolist():
        steady.append(value - (total >> spec.DRIFT_SHIFT))
        total += steady[-1]
    return np.array(steady, np.int64)


def _cancelled(light: Ints, axes: Ints) -> Ints:
    """Less a normalised LMS filter's prediction. Its weights leak at each measurement."""
    if not axes.any():
        return _within(light, spec.MOST_SAMPLE)
    width = axes.shape[1]
    history = np.pad(axes.ravel() << spec.TAP_SHIFT, (spec.TAPS - width, 0))
    rows = sliding_window_view(history, spec.TAPS)[::width]
    energies = ((rows * rows >> 15).sum(axis=1) >> spec.ENERGY_SHIFT) + spec.LEAST_ENERGY
    steps = spec.LEARNING // np.minimum(energies, spec.MOST_ENERGY)
    errors, weights = light.copy(), np.zeros((light.shape[1], spec.TAPS), np.int64)
    for at, taps in enumerate(rows):
        predicted = (weights * taps >> 15).sum(axis=1) >> spec.TAP_SHIFT
        if at >= FIRST_MEASURED and (at - FIRST_MEASURED) % MEASURE_EVERY == 0:
            weights = weights * spec.LEAK >> 15
        errors[at] = _within(light[at] - predicted, spec.MOST_SAMPLE)
        weights += errors[at, :, None] * (steps[at] * taps) >> 15
    return errors
