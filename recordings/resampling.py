"""Channels at a core's sample rate, with what is missing in them bridged and marked."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import scipy
from scipy import ndimage

from auricle.recordings import artefacts
from auricle.recordings.recording import Channel
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Bools, Floats

_ANTI_ALIAS = 0.4  # Of the new rate.


@dataclass(frozen=True)
class Sampled:
    """A resampled channel, less its ``median``. Where it was ``missing``, a line stands in."""

    values: Floats
    missing: Bools
    median: float = 0.0


def sample(
    channels: Mapping[str, Channel], rate_hz: float = ptt.SAMPLE_RATE_HZ
) -> dict[str, Sampled]:
    """Resample at exact times and without delay, for as long as every channel lasts."""
    duration_s = min(channel.last_s for channel in channels.values())
    count = math.floor(duration_s * rate_hz + 1e-6) + 1
    return {role: _resample(role, each, count, rate_hz) for role, each in channels.items()}


def _resample(role: str, channel: Channel, count: int, rate_hz: float) -> Sampled:
    samples = channel.samples[:]
    known = ~artefacts.lost(samples, channel.rate_hz, role)
    if not known.any():
        return Sampled(np.zeros(count), np.ones(count, bool))
    median = float(np.median(samples[known]))
    values = np.where(known, samples - median, np.nan)
    early = channel.early_s * channel.rate_hz
    positions = early + np.arange(count) * (channel.rate_hz / rate_hz)
    missing = np.zeros(count, bool)
    if not known.all():
        values[~known] = np.interp(np.flatnonzero(~known), np.flatnonzero(known), values[known])
        missing = np.interp(positions, np.arange(len(known)), ~known) > 0
        nearest = np.rint((np.flatnonzero(~known) - early) * rate_hz / channel.rate_hz)
        missing[nearest.astype(np.int64).clip(0, count - 1)] = True
    if channel.rate_hz > 1.001 * rate_hz:
        low_pass = scipy.signal.butter(8, _ANTI_ALIAS * rate_hz, fs=channel.rate_hz, output="sos")
        padding = min(len(values) - 1, round(0.1 * channel.rate_hz))
        values = scipy.signal.sosfiltfilt(low_pass, values, padlen=padding)
    return Sampled(ndimage.map_coordinates(values, [positions], mode="nearest"), missing, median)


def usual_swing(values: Floats, rate_hz: int = ptt.SAMPLE_RATE_HZ) -> float:
    """The usual range within two seconds, where there is any."""
    blocks = np.array_split(values, len(values) // (2 * rate_hz) or 1)
    ranges = np.array([np.ptp(block) for block in blocks])
    moving = ranges[ranges > 1e-9 * ranges.max()]
    return float(np.median(moving)) if len(moving) else 0.0
