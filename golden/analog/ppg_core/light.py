"""The light that reaches the PPG SoC's photodiodes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from auricle.spec import ppg_core as ppg
from auricle.spec.arrays import Floats

DESIGN_COUPLING = 0.004
"""Photocurrent over LED current, as Winokur estimated it."""
MEASURED_COUPLING = 1.75 * DESIGN_COUPLING

Course = Callable[[Floats], Floats]
"""A quantity's values at the given times in seconds."""


@dataclass(frozen=True, kw_only=True)
class Ambient:
    """A steady photocurrent, and flicker: the peak current at ``flicker_hz`` and its multiples."""

    steady_a: float = 0.0
    flicker_hz: float = 120.0
    flicker_a: tuple[float, ...] = ()

    def __call__(self, time_s: Floats) -> Floats:
        """The mean over an integration that is centred on each time."""
        current_a = np.full(len(time_s), self.steady_a, np.float64)
        for order, peak_a in enumerate(self.flicker_a, 1):
            hz = order * self.flicker_hz
            averaging = np.sinc(hz * ppg.INTEGRATE_CLOCKS / ppg.CLOCK_HZ)
            current_a += peak_a * averaging * np.cos(2 * np.pi * hz * time_s + order)
        return current_a


NIGHT = Ambient()
OFFICE = Ambient(steady_a=2e-6, flicker_a=(150e-9, 40e-9, 15e-9, 8e-9, 4e-9))
"""Fluorescent light on 60 Hz mains. The levels are ours."""


@dataclass(frozen=True, kw_only=True)
class Scene:
    """Each LED's coupling through the tissue, and the ambient photocurrent in amperes."""

    red: Course
    ir: Course
    ambient: Course = NIGHT


def steady(value: float) -> Course:
    return lambda time_s: np.full(len(time_s), value, np.float64)


def sampled(values: Floats, rate_hz: float) -> Course:
    """Straight lines between samples that begin at time 0. The last one lasts."""
    positions = np.arange(len(values), dtype=np.float64)
    return lambda time_s: np.interp(time_s * rate_hz, positions, values)
