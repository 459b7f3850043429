"""What the front-end models are made of."""

import numpy as np
from scipy import fft

from auricle.spec.arrays import Floats, Ints


def band_noise(
    rng: np.random.Generator, count: int, rate_hz: float, band_hz: tuple[float, float], rms: float
) -> Floats:
    """Gaussian noise that is flat within ``band_hz``, absent outside it, and has ``rms`` in all."""
    hz = fft.rfftfreq(count, 1 / rate_hz)
    inside = (hz >= band_hz[0]) & (hz <= band_hz[1])
    if not inside.any():
        return np.zeros(count)
    noise = fft.irfft(fft.rfft(rng.standard_normal(count)) * inside, count)
    return np.asarray(noise * rms / np.sqrt(inside.mean()), np.float64)


def quantise(values: Floats, *, bits: int, span: float) -> Ints:
    """Signed codes of an ideal converter that covers ``span``, centred on 0, and clips."""
    half = 1 << (bits - 1)
    return np.array(np.rint(values / span * 2**bits).clip(-half, half - 1), np.int64)
