"""What each of the rate tracker's windows shows by itself. Arrays have a row for each window."""

from itertools import accumulate
from typing import NamedTuple

import numpy as np

from auricle.golden.digital.hub.motion import FIRST_MEASURED, MEASURE_EVERY, Traces, traces
from auricle.golden.digital.hub.spectrum import powers
from auricle.spec.arrays import Bools, Ints
from auricle.spec.hub import networks
from auricle.spec.hub import tracker as spec

TRACKED = np.arange(spec.SLOWEST_BIN, spec.BINS)


class Clues(NamedTuple):
    """In the networks' order. ``of_bins`` and ``lines`` have a column for each tracked bin."""

    of_bins: Ints
    of_scene: Ints
    lines: Ints
    """How far a bin has stood over its feet, both now and lately."""
    cadence: Ints
    """The position of the strongest motion, or 0 if it is faint."""
    roughness: Ints


def logarithm(values: Ints) -> Ints:
    """In eighths of a bit, by the top four bits. Under 16 it is the value itself."""
    shifts = np.maximum(np.frexp(values)[1] - 4, 0)
    return np.asarray((values >> shifts) + 8 * shifts, np.int64)


def around(spectrum: Ints, peaks: Ints, reach: int) -> Ints:
    padded = np.pad(spectrum, ((0, 0), (reach, reach)))
    return np.take_along_axis(padded, peaks[:, None] + np.arange(2 * reach + 1), axis=1)


def centres(spectrum: Ints, peaks: Ints) -> Ints:
    """The position of the centre of mass about each of those bins."""
    masses = around(spectrum, peaks, spec.REACH).cumsum(axis=1) >> 2
    offsets: Ints = (masses.sum(axis=1) << spec.POSITION_SHIFT) // np.maximum(masses[:, -1], 1)
    return (peaks + spec.REACH + 1 << spec.POSITION_SHIFT) - offsets


def clues(light: Ints, axes: Ints) -> Clues:
    """For one window or more."""
    seen = traces(light, axes)
    ends = np.arange(FIRST_MEASURED, len(seen.light), MEASURE_EVERY)
    windows = ends[:, None] + np.arange(1 - spec.WINDOW, 1)

    def of(trace: Ints, bins: int = spec.BINS) -> Ints:
        return powers(trace[windows], bins) * (np.arange(bins) >= spec.FIRST_BIN)

    first, second, is_pair = _pair(*(of(each, spec.LIGHT_BINS) for each in seen.light.T))
    lights = (first + second)[:, : spec.BINS]
    lately = accumulate(
        lights[:-1], lambda last, new: last + (new - last >> 2), initial=0 * lights[0]
    )
    shaking = np.sum([of(trace) for trace in seen.motion.T], axis=0)
    gains = (spec.FULL_MOTION << 13) // (shaking.max(axis=1, keepdims=True) + spec.FAINT_MOTION)
    strongest = shaking[:, spec.FIRST_BIN :].argmax(axis=1) + spec.FIRST_BIN
    shaking = shaking * gains >> 13
    now, before, motion = map(logarithm, (first + second, np.array(list(lately)), shaking))

    of_bins = {
        "light": _at(now, TRACKED),
        "light_at_double": _at(now, np.minimum(2 * TRACKED, spec.POINTS - 2 * TRACKED)),
        "light_at_triple": _at(now, 3 * TRACKED),
        "light_at_half": _at(now, (TRACKED + 1) // 2),
        "light_at_third": _at(now, (TRACKED + 1) // 3),
        "light_at_feet": _feet(now),
        "light_lately": _at(before, TRACKED),
        "weaker_light": _at(logarithm(np.minimum(first, second)), TRACKED),
        "both_lights": _at(logarithm(_shares(of(seen.light.sum(axis=1) >> 1))), TRACKED),
        "raw_light": _at(logarithm(_shares(of(seen.raw_light.sum(axis=1) >> 1))), TRACKED),
        "motion": _at(motion, TRACKED),
        "motion_at_double": _at(motion, 2 * TRACKED),
        "motion_at_half": _at(motion, (TRACKED + 1) // 2),
        "motion_at_two_thirds": _at(motion, (2 * TRACKED + 1) // 3),
        "motion_at_feet": _feet(motion),
        "bin": np.tile(TRACKED, (len(ends), 1)),
    }
    of_parts, roughness = _of_parts(light, seen)
    of_scene = {name: each[-len(ends) :] for name, each in of_parts.items()} | {
        "is_pair": 32 * is_pair,
        "strongest_light": of_bins["light"].max(axis=1),
        "all_motion": logarithm(shaking.sum(axis=1)),
    }
    return Clues(
        of_bins=np.stack([of_bins[name].astype(np.int16) for name in networks.BIN_CLUES], axis=-1),
        of_scene=np.column_stack([of_scene[name] for name in networks.SCENE_CLUES]),
        lines=np.minimum(*(_at(each, TRACKED) - _feet(each) for each in (now, before))),
        cadence=centres(shaking, strongest) * (motion.max(axis=1) > spec.MOVING),
        roughness=roughness[-len(ends) :],
    )


def _shares(power: Ints) -> Ints:
    gains: Ints = (spec.FULL_LIGHT << 15) // (power.sum(axis=1, keepdims=True) + spec.FAINT_LIGHT)
    return power * gains >> 15


def _pair(first: Ints, second: Ints) -> tuple[Ints, Ints, Bools]:
    """Their shares. One that has far less than the other is dead, and the other stands in."""
    first, second = _shares(first), _shares(second)
    ours, theirs = (each.sum(axis=1, keepdims=True) for each in (first, second))
    is_first_dead, is_second_dead = 2 * ours < theirs, 2 * theirs < ours
    return (
        np.where(is_first_dead, second, first),
        np.where(is_second_dead, first, second),
        ~(is_first_dead | is_second_dead)[:, 0],
    )


def _at(spectrum: Ints, bins: Ints) -> Ints:
    """It is 0 beyond its last bin."""
    return np.pad(spectrum, ((0, 0), (0, 1))).take(bins, axis=1, mode="clip")


def _feet(spectrum: Ints) -> Ints:
    below, above = (_at(spectrum, TRACKED + side * spec.FOOT_BINS) for side in (-1, 1))
    return np.asarray(np.maximum(below, above))


def _of_parts(light: Ints, seen: Traces) -> tuple[dict[str, Ints], Ints]:
    """The scene's clues at the end of each 2 s, from the first on, and its roughness."""
    last_blocks = np.arange(FIRST_MEASURED % MEASURE_EVERY, len(seen.light), MEASURE_EVERY)
    last_samples = last_blocks * spec.BLOCK + spec.FIRST_MEASURED % spec.BLOCK

    def each(ufunc: np.ufunc, values: Ints, lasts: Ints = last_samples) -> Ints:
        return np.asarray(ufunc.reduceat(values[: lasts[-1] + 1], np.append(0, lasts[:-1] + 1)))

    def twice_running(values: Ints) -> Ints:
        return np.asarray(np.minimum(values, np.append(0, values[:-1])))

    both = np.pad(light.sum(axis=1), (spec.RISE_SAMPLES, 0))
    steps = np.abs(np.diff(both))[spec.RISE_SAMPLES - 1 :]
    bends = np.abs(np.diff(both, 2))[spec.RISE_SAMPLES - 2 :].clip(max=spec.MOST_BEND)
    rises = np.abs(both[spec.RISE_SAMPLES :] - both[: -spec.RISE_SAMPLES])
    lopsided, whole = (
        _leaky(each(np.add, seen.slopes * other >> 4, last_blocks), 2, 0)
        for other in (np.abs(seen.slopes), seen.slopes)
    )
    roughness = each(np.add, seen.roughness, last_blocks)
    gain = logarithm(seen.gains[last_blocks, :2].min(axis=1))
    calm = logarithm(seen.gains[last_blocks, 2] >> 6)
    return {
        "roughness": logarithm(roughness),
        "abruptness": twice_running(
            np.minimum(
                64 * each(np.maximum, steps) // (each(np.maximum, rises) + 1), spec.MOST_ABRUPT
            )
        ),
        "crest": twice_running(
            logarithm((each(np.maximum, bends) << 10) // (each(np.add, bends) + 1))
        ),
        "skew": (np.abs(lopsided) << 7) // (whole + 64),
        "fading": (gain - (_leaky(gain, 2, gain[0] << 2) >> 2)).clip(-32, 32),
        "calm": calm,
        "calm_lately": _leaky(calm, 4, calm[0] << 4) >> 4,
        "has_axes": 32 * seen.has_axes[last_blocks],
    }, roughness


def _leaky(values: Ints, shift: int, first: int) -> Ints:
    sums = accumulate(
        values.tolist(), lambda total, new: total + new - (total >> shift), initial=first
    )
    return np.array(list(sums)[1:], np.int64)
