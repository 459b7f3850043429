"""The rate tracker's Fourier transform."""

import numpy as np

from auricle.spec.arrays import Ints
from auricle.spec.hub import tracker as spec


def powers(windows: Ints, bins: int = spec.BINS) -> Ints:
    """Of that many bins from 0, for each window along the last axis."""
    turns = np.outer(np.arange(spec.WINDOW), np.arange(bins))
    phases = turns * spec.PHASES // spec.POINTS
    waves = (spec.cosines()[(phases - lag) % spec.PHASES] for lag in (0, spec.PHASES // 4))
    # Floats hold these sums exactly, and multiply far faster.
    real, imaginary = (
        (windows.astype(float) @ wave).astype(np.int64) >> spec.SUM_SHIFT for wave in waves
    )
    return np.asarray((real**2 >> spec.POWER_SHIFT) + (imaginary**2 >> spec.POWER_SHIFT))
