"""A wrist in motion: its acceleration, and what that does to the light. Sizes are ours."""

from typing import NamedTuple

import numpy as np
import scipy

from auricle.golden.analog.imperfections import band_noise
from auricle.spec.arrays import Floats

# Where gravity points with the arm at rest, and with the elbow bent for running.
_RESTING, _RUNNING = (0.35, 0.55, 0.76), (-0.25, 0.92, 0.3)
_AXIS_PHASES = (0.9, 0.0, -1.3)
_SWAY_BAND_HZ, _CADENCE_JITTER, _SIZE_JITTER = (0.03, 0.4), 0.012, 0.1
_NOISE_BAND_HZ, _NOISE_G, _GRIP_BAND_HZ = (0.3, 12.0), 0.003, (0.3, 3.0)
# For red and infrared: the fraction of the light in a g of each axis, and the lag in seconds.
_COUPLINGS = (((0.016, 0.030, -0.010), 0.035), ((0.026, 0.024, 0.012), 0.055))


class Movement(NamedTuple):
    """What the wrist does at a vigour of 1.

    Each of the ``lines`` has its cycles in one step or repetition, its phase, and its g along each
    axis. The axes see those and the jostle. They do not see the last two, which are fractions of
    the light: the ``pressure`` on the strap with each repetition, and the tendons' random ``grip``.
    """

    lines: tuple[tuple[float, float, tuple[float, float, float]], ...]
    jostle_g: float
    pressure: float = 0.0
    grip: float = 0.0


GAIT = Movement(
    (
        (0.5, 0.0, (0.30, 0.08, 0.10)),  # The arm swings once in two steps.
        (1.0, 0.0, (0.10, 0.32, 0.12)),
        (1.5, 0.7, (0.05, 0.03, 0.06)),
        (2.0, 1.0, (0.04, 0.12, 0.05)),
        (3.0, 2.1, (0.02, 0.04, 0.02)),
    ),
    jostle_g=0.03,
)
BURPEES = Movement(
    tuple((n, n * n, (0.6 / n, 0.8 / n, 0.5 / n)) for n in range(1, 9)), 0.25, 0.02, 0.008
)
PUSH_UPS = Movement(((1, 0, (0.04, 0.06, 0.03)), (2, 1, (0.01, 0.02, 0.01))), 0.02, 0.02, 0.003)
SKIPPING = Movement(((1, 0, (0.5, 1.0, 0.4)), (2, 1.2, (0.2, 0.4, 0.2))), 0.08, 0.003, 0.002)
CYCLING = Movement(((1, 0, (0.05, 0.03, 0.04)), (2, 1, (0.03, 0.05, 0.02))), 0.12, 0.003, 0.002)
TYPING = Movement((), 0.05, grip=0.004)


def step_phase(cadence_hz: Floats, rate_hz: float, rng: np.random.Generator) -> Floats:
    """In radians, with a turn for each step. No two steps take just the same time."""
    jitter = band_noise(rng, len(cadence_hz), rate_hz, _SWAY_BAND_HZ, _CADENCE_JITTER)
    return 2 * np.pi * np.cumsum(cadence_hz * (1 + jitter)) / rate_hz


def motion_g(
    movement: Movement, phase: Floats, vigour: Floats, rate_hz: float, rng: np.random.Generator
) -> Floats:
    """A row for each axis, without gravity. ``vigour`` is 1 in a walk and about 2.5 in a run."""
    rows = []
    for axis, lead in enumerate(_AXIS_PHASES):
        lines = sum(
            g[axis] * np.sin(cycles * phase + own + lead) for cycles, own, g in movement.lines
        )
        size = 1 + band_noise(rng, len(phase), rate_hz, _SWAY_BAND_HZ, _SIZE_JITTER)
        jostle = band_noise(rng, len(phase), rate_hz, _NOISE_BAND_HZ, movement.jostle_g)
        rows.append(vigour * (size * lines + jostle))
    return np.array(rows)


def sensed_g(motion: Floats, vigour: Floats, rate_hz: float, rng: np.random.Generator) -> Floats:
    """With gravity, and an accelerometer's noise."""
    bent = np.clip(vigour - 1, 0, 1)
    down = np.outer(_RESTING, 1 - bent) + np.outer(_RUNNING, bent)
    noise = [band_noise(rng, len(vigour), rate_hz, _NOISE_BAND_HZ, _NOISE_G) for _ in motion]
    return np.asarray(motion + down / np.linalg.norm(down, axis=0) + noise, np.float64)


def artefacts(motion: Floats, rate_hz: float) -> Floats:
    """The fractions by which red and infrared dim, as the strap and venous blood trail the arm."""
    rows = []
    for weights, lag_s in _COUPLINGS:
        kept = np.exp(-1 / (lag_s * rate_hz))
        rows.append(scipy.signal.lfilter([1 - kept], [1, -kept], np.array(weights) @ motion))
    return np.array(rows)


def strain(movement: Movement, phase: Floats, rate_hz: float, rng: np.random.Generator) -> Floats:
    """The fraction by which both lights dim at a vigour of 1, unseen by the axes."""
    pressed = movement.pressure * (np.sin(phase) + 0.15 * np.sin(2 * phase))
    return np.asarray(
        pressed + movement.grip * band_noise(rng, len(phase), rate_hz, _GRIP_BAND_HZ, 1)
    )
