"""Plain synthetic signals of 64 s, with beats at any times, for the tests of the hub's verdicts."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from auricle.analysis.run import replay
from auricle.recordings.recording import Channel, Recording
from auricle.spec.arrays import Floats

HZ = 250
TIME_S = np.arange(64 * HZ) / HZ


def noise(seed: int = 0) -> Floats:
    return np.random.default_rng(seed).standard_normal(len(TIME_S))


def beats_s(bpm: float, from_s: float = -2, to_s: float = 66, scatter: float = 0.02) -> Floats:
    steps = np.random.default_rng(round(bpm)).normal(1, scatter, 300) * 60 / bpm
    times_s = from_s + np.cumsum(steps)
    return np.asarray(times_s[times_s < to_s])


def waves(times_s: Floats, *shapes: tuple[float, float, float]) -> Floats:
    """Each shape is a height, a delay and a width."""
    found = np.zeros(len(TIME_S))
    for height, delay_s, width_s in shapes:
        for at_s in times_s + delay_s:
            near = slice(*TIME_S.searchsorted([at_s - 8 * width_s, at_s + 8 * width_s]))
            found[near] += height * np.exp(-0.5 * ((TIME_S[near] - at_s) / width_s) ** 2)
    return found


def ecg(times_s: Floats) -> Floats:
    return waves(times_s, (0.1, -0.14, 0.02), (1, 0, 0.01), (-0.2, 0.03, 0.01), (0.25, 0.2, 0.04))


def pulse(times_s: Floats, delay_s: float = 0.0, period_s: float = 0.0) -> Floats:
    """Its width suits that period, or else the usual one."""
    scale = min(period_s or float(np.median(np.diff(times_s))), 1) ** 0.6
    found = waves(times_s + delay_s, (0.35, 0.42 * scale, 0.1 * scale))
    for at_s in times_s + delay_s:
        near = slice(*TIME_S.searchsorted([at_s, at_s + 2]))
        lags = (TIME_S[near] - at_s) / (0.16 * scale)
        found[near] += (lags * np.exp(1 - lags)) ** 4
    return found


def light(blood: Floats, loudness: float = 0.01, seed: int = 0) -> Floats:
    return 50_000 - 300 * (blood + loudness * noise(seed))


def recording(every: int = 1, **signals: Floats) -> Recording:
    """With one sample in ``every``."""
    channels = (Channel(name, HZ / every, each[::every]) for name, each in signals.items())
    return Recording("r", tuple(channels))


def report(
    every: int = 1, options: Mapping[str, Any] | None = None, **signals: Floats
) -> dict[str, Any]:
    """From the golden model, unless the options name an engine."""
    given = {"engine": "golden", **(options or {})}
    return replay(recording(every, **signals), **given).as_dict()
