"""What firmware does for the monitor: scale the signals, and turn the light the right way."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from auricle.host.ppg_core.pulses import rises_steeply
from auricle.host.ppg_core.scaling import RATE_HZ, Light
from auricle.host.ptt_processor import extended_scaling
from auricle.recordings import resampling
from auricle.spec import monitor as spec

CODES_PER_MG = 10.0
"""``still_limit`` is then 26 mG."""
_CLEARLY = 1.3  # A very fast pulse rises and falls alike.
_QUIET_QUANTILE = 0.25  # So much of a recording must be at rest, if its unit is unknown.


def plan(
    sampled: Mapping[str, resampling.Sampled], bcg_mg: float | None, stride: int | None = None
) -> extended_scaling.Stream:
    """``bcg_mg`` is the BCG's unit, if that is known."""
    return extended_scaling.plan(
        sampled,
        stride,
        most_samples=spec.MAX_SAMPLES,
        bcg_quantile=_QUIET_QUANTILE,
        bcg_gain=bcg_mg and bcg_mg * CODES_PER_MG,
    )


def falling(light: Light) -> Light:
    """The monitor looks for falls, so a pair that is drawn rising is turned over too."""
    if light.flags or not rises_steeply(light.ir, RATE_HZ, by=_CLEARLY):
        return light
    red, ir = (1 / np.maximum(level, 0.01) for level in (light.red, light.ir))
    return replace(light, red=red, ir=ir, inverted=True)
