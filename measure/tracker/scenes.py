"""Synthetic light and motion at the tracker's rate, with all that could pass for a heart in them.

The real sets have no heart that stops or jumps, and no lamp or pump. These teach the tracker those.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import signal

from auricle.spec.arrays import Floats, Ints
from auricle.spec.hub import LIGHT_BITS
from auricle.spec.hub.tracker import SAMPLE_HZ

SECONDS = 80
_TIME_S = np.arange(SECONDS * SAMPLE_HZ) / SAMPLE_HZ
_ENDS_S = np.arange(8, SECONDS + 1, 2)
_LEVEL = 90_000


class Scene(NamedTuple):
    """The tracker's inputs, and the truth at each of its rates: 0 for no heart, NaN if unknown."""

    light: Ints
    axes: Ints
    true_bpm: Floats


def scene(seed: int) -> Scene:
    """One in four is plain: a clean, resting heart at any rate, with nothing beside it."""
    rng, is_plain = np.random.default_rng(seed), seed % 4 == 0
    vigour = _vigour(rng) * (rng.random() < 0.4 and not is_plain)
    beats_s = _beats_s(rng, vigour, is_plain=is_plain)
    pulse = _pulse(rng, beats_s)
    is_even = rng.random() < 0.6
    motion_mg, shaking = _motion(rng, vigour, is_even=is_even)
    other = shaking + _between(rng, 0.02, 0.6) * _wave(_around(rng, rng.uniform(8, 24), 0.1), [1])
    loudness = _between(rng, 0.0003, 0.03) if is_plain else _between(rng, 0.002, 0.4)
    # In a run nothing tells a pretender from a heart, so there are none there.
    if not (is_plain or vigour.any()) and (rng.random() < 0.7 or not len(beats_s)):
        kinds = _PRETENDERS if len(beats_s) else _WITH_NO_HEART
        other = other + kinds[rng.integers(len(kinds))](rng) * _onset(rng)
        loudness /= 3
    elif vigour.any() and not is_even:
        grip = _between(rng, 0.05, 1) * _noise(rng, 4, 2.5)
        strap = _between(rng, 0.3, 1.5) * _wave(_around(rng, rng.uniform(35, 100), 0.03), [1, 0.2])
        other = other + (vigour > 0) * (grip + strap * (len(beats_s) > 0 and rng.random() < 0.5))
    lights = [
        gain * (pulse + other * rng.uniform(0.8, 1.25))
        + loudness * (_noise(rng, 0) + _between(rng, 0.1, 10) * _noise(rng, rng.uniform(-1, 4)))
        for gain in (1, rng.uniform(0.4, 1))
    ]
    light = _LEVEL + rng.choice([-1, 1]) * _between(rng, 10, 5000) * np.column_stack(lights)
    if (sampling := rng.random()) < 0.2:
        light = signal.resample_poly(light[::2] - _LEVEL, 2, 1, padtype="line") + _LEVEL
    elif sampling < 0.27:
        hz = rng.choice([20, 25, 32])
        light = light[np.rint(np.floor(_TIME_S * hz) / hz * SAMPLE_HZ).astype(int)]
    light[:, rng.choice(2, p=(0.1, 0.9))] *= rng.random() < 0.4

    down = rng.normal(size=3)
    axes = motion_mg + 1000 * down / np.linalg.norm(down)
    axes += _between(rng, 0.5, 50) * rng.normal(size=axes.shape)
    axes *= vigour.any() or rng.random() < 0.5
    codes = np.rint(light).clip(0, (1 << LIGHT_BITS) - 1)
    return Scene(codes.astype(np.int64), np.rint(axes).astype(np.int64), _truth(beats_s))


def _between(rng: Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _noise(rng: Generator, slope: float, flat_to_hz: float = 0.04) -> Floats:
    """Its power falls as that power of the frequency."""
    hz = np.maximum(np.fft.rfftfreq(len(_TIME_S), 1 / SAMPLE_HZ), flat_to_hz)
    tilted = np.fft.irfft(np.fft.rfft(rng.normal(size=len(_TIME_S))) * hz ** (-slope / 2))
    return np.asarray(tilted / tilted.std())


def _around(rng: Generator, value: float, most_drift: float) -> Floats:
    """One in four keeps quite steady."""
    return value * np.exp(rng.uniform(0, most_drift) * (rng.random() < 0.75) * _noise(rng, 4))


def _turns(per_minute: Floats) -> Floats:
    return np.cumsum(per_minute) / 60 / SAMPLE_HZ


def _wave(per_minute: Floats, sizes: list[float], rng: Generator | None = None) -> Floats:
    phases = np.zeros(len(sizes)) if rng is None else rng.random(len(sizes))
    turns = np.outer(_turns(per_minute), 1 + np.arange(len(sizes))) + phases
    return np.asarray(np.sin(2 * np.pi * turns) @ sizes / 2)


def _onset(rng: Generator) -> Floats:
    return np.asarray(rng.choice([0, rng.uniform(10, 45)], p=(0.65, 0.35)) <= _TIME_S, float)


def _vigour(rng: Generator) -> Floats:
    stop_s = rng.choice([SECONDS, rng.uniform(50, SECONDS)])
    return np.asarray(_onset(rng) * (stop_s > _TIME_S) * _between(rng, 0.08, 3))


def _beats_s(rng: Generator, vigour: Floats, *, is_plain: bool) -> Floats:
    """The heart quickens with any effort. It may also jump, stop, or be out of range or absent."""
    usual = rng.choice(
        [_between(rng, 38, 125), rng.uniform(38, 212)], p=(0.2, 0.8) if is_plain else (0.7, 0.3)
    )
    effort = signal.lfilter([1], [1, 1 / (rng.uniform(12, 40) * SAMPLE_HZ) - 1], vigour)
    bpm = _around(rng, usual, 0.04)
    bpm += (
        (212 - usual) * rng.uniform(0.15, 0.9) * min(vigour.max(), 1) * effort / (effort.max() or 1)
    )
    fate, at_s = 0.5 if is_plain else rng.random(), rng.uniform(15, 45)
    if fate < (0.08 if vigour.any() else 0.2):
        bpm[at_s < _TIME_S] *= np.clip(
            rng.choice([0.5, 2, _between(rng, 0.35, 2.8)]), 38 / usual, 205 / bpm.max()
        )
    elif 0.2 <= fate < 0.24:
        bpm = np.full_like(bpm, rng.choice([rng.uniform(24, 33), rng.uniform(225, 330)]))
    breath = _wave(_around(rng, rng.uniform(8, 24), 0.1), [2])
    turns = _turns(bpm * (1 + rng.choice([0, rng.uniform(0, 0.07)], p=(0.3, 0.7)) * breath))
    scatter = rng.choice([0, 0.02, 0.2], p=(0.3, 0.63, 0.07)) * rng.uniform(0.3, 1)
    steps = np.exp(scatter * rng.normal(size=int(turns[-1]) + 20))
    beats_s = np.interp(np.cumsum(steps) - 1, turns, _TIME_S, right=np.nan)
    beats_s = beats_s[np.isfinite(beats_s)]
    if 0.24 <= fate < 0.44:
        beats_s = beats_s[(beats_s < at_s) | (beats_s > at_s + rng.uniform(10, 40))]
    return np.asarray(beats_s if fate < 0.82 else beats_s[:0])


def _pulse(rng: Generator, beats_s: Floats) -> Floats:
    """About 1 high. Each beat is a wave and its reflection, or else one turn of a few harmonics."""
    if len(beats_s) < 2:
        return 0 * _TIME_S
    lengths_s = np.diff(beats_s, append=2 * beats_s[-1] - beats_s[-2])
    stops = lengths_s > 3
    lengths_s[stops] = np.median(lengths_s)
    heights = 1 + rng.uniform(0, 0.12) * rng.normal(size=len(beats_s))
    heights[::2] *= rng.choice([1, rng.uniform(0.2, 0.8)], p=(0.93, 0.07))
    if rng.random() < 0.25:
        beat = np.maximum(beats_s.searchsorted(_TIME_S, "right") - 1, 0)
        turn = np.clip((_TIME_S - beats_s[beat]) / lengths_s[beat], 0, 1)
        second = rng.choice([rng.uniform(0.28, 0.6), rng.uniform(0.6, 1.35)], p=(0.75, 0.25))
        sizes = np.array([1, second, rng.uniform(0, 0.5) * min(second, 0.9)])
        return np.asarray(
            np.sin(2 * np.pi * (np.outer(turn, (1, 2, 3)) + rng.random(3))) @ sizes / 2
        )
    stretch = np.minimum(lengths_s, rng.uniform(0.7, 1.6)) ** rng.uniform(0.3, 1)
    since = np.maximum(_TIME_S[:, None] - beats_s, 0) / stretch
    rise, order = rng.uniform(0.11, 0.22), rng.uniform(2, 7)
    near = (since > 0) & (since < 2)
    waves = np.zeros_like(since)
    waves[near] = (since[near] / rise * np.exp(1 - since[near] / rise)) ** order
    later = (since[near] - rise - rng.uniform(0.2, 0.35)) / rng.uniform(0.07, 0.18)
    waves[near] += rng.uniform(0.1, 0.6) * np.exp(-(later**2) / 2)
    return np.asarray(waves @ heights)


def _motion(rng: Generator, vigour: Floats, *, is_even: bool) -> tuple[Floats, Floats]:
    """Three axes in mG, and what the light sees. A strap does not follow the arm linearly."""
    swings = _around(rng, rng.choice([rng.uniform(45, 95), rng.uniform(15, 60)]), 0.04)
    columns = [
        (1 if is_even else rng.random())
        * _wave(swings, list(rng.random(6) * (0.8, 1, 0.15, 0.2, 0.03, 0.04)), rng)
        + (0.03 if is_even else 0.4) * _noise(rng, 3, _between(rng, 2, 8))
        for _ in range(3)
    ]
    motion = vigour[:, None] * np.column_stack(columns)
    felt = np.roll(motion @ rng.normal(size=3), rng.integers(8))
    felt /= felt.std() or 1
    bends: tuple[Floats, ...] = (
        felt,
        felt + 0.3 * felt**2,
        felt + felt**2 + felt**3,
        abs(felt),
        np.tanh(felt),
    )
    bent = bends[rng.choice(len(bends), p=(0.4, 0.3, 0.1, 0.1, 0.1))]
    return 800 * motion, _between(rng, 0.2, 4) * bent / (bent.std() or 1)


def _hard_breathing(rng: Generator) -> Floats:
    sizes = [1, rng.uniform(0, 0.2), rng.uniform(0, 0.05)]
    return _between(rng, 0.7, 8) * _wave(_around(rng, rng.uniform(34, 68), 0.08), sizes, rng)


def _tone(rng: Generator) -> Floats:
    """Only a quick one has much of a harmonic: a slow one with that would be a pulse."""
    per_minute = rng.uniform(45, 225)
    sizes = [1, rng.uniform(0, 0.5 if per_minute > 140 else 0.15)]
    return _between(rng, 0.7, 4) * _wave(_around(rng, per_minute, 0.03), sizes, rng)


def _flicker(rng: Generator) -> Floats:
    """A lamp's rectified light, which the sampling aliases. It may be far too quick for a heart."""
    per_minute = rng.choice([rng.uniform(40, 210), rng.uniform(240, 1400)], p=(0.8, 0.2))
    turns = _turns(_around(rng, per_minute, 0.004))
    return np.asarray(_between(rng, 1, 10) * np.abs(np.sin(np.pi * turns)) ** rng.uniform(1, 2))


def _since_tick_s(rng: Generator) -> Floats:
    per_minute = _around(rng, rng.uniform(38, 200), 0.03)
    return np.asarray(_turns(per_minute) % 1 * 60 / per_minute)


def _spikes(rng: Generator) -> Floats:
    decay_s = rng.uniform(0.01, 0.08)
    return np.asarray(
        rng.choice([-1, 1]) * _between(rng, 1.5, 25) * np.exp(-_since_tick_s(rng) / decay_s)
    )


def _led_steps(rng: Generator) -> Floats:
    ramp = _since_tick_s(rng)
    return np.asarray(rng.choice([-1, 1]) * _between(rng, 1, 10) * ramp / ramp.max())


def _unseen_steps(rng: Generator) -> Floats:
    sizes = list(rng.random(4) * (0.3, 0, 0, 0.3) + (0, 1, 0, 0))
    return _between(rng, 1.5, 8) * _wave(_around(rng, rng.uniform(48, 95), 0.015), sizes, rng)


def _rough_light(rng: Generator) -> Floats:
    return _between(rng, 0.1, 5) * _noise(rng, rng.uniform(-2, 5), _between(rng, 0.02, 2))


_WITH_NO_HEART: tuple[Callable[[Generator], Floats], ...] = (
    _flicker,
    _spikes,
    _led_steps,
    _rough_light,
)
_PRETENDERS = (_hard_breathing, _tone, _unseen_steps, *_WITH_NO_HEART)


def _truth(beats_s: Floats) -> Floats:
    """It is unknown while the heart stops or starts."""
    found = []
    for end_s in _ENDS_S:
        own_s = beats_s[(beats_s >= end_s - 8) & (beats_s < end_s)]
        is_whole = len(own_s) > 2 and np.diff([end_s - 8, *own_s, end_s]).max() < 3
        found.append(60 / np.diff(own_s).mean() if is_whole else np.nan if len(own_s) else 0)
    return np.array(found)
