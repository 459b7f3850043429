"""The synthetic subject, recorded through the discrete front ends."""

import numpy as np

from auricle.golden.analog.discrete import Accelerometer, EcgFrontEnd
from auricle.golden.subject import MEAN_SUBJECT, RATE_HZ, Body, Subject, synthesize
from auricle.host.recording import Channel, Recording


def record_subject(
    subject: Subject = MEAN_SUBJECT, *, duration_s: float = 120.0, seed: int = 0, ppg: bool = False
) -> tuple[Recording, Body]:
    """The front ends' raw codes, and the truth behind them. The PPG is the light itself."""
    rng = np.random.default_rng(seed)
    body = synthesize(subject, duration_s=duration_s, rng=rng)
    codes = {
        "ecg": EcgFrontEnd().convert(body.electrodes_v, RATE_HZ, rng),
        "bcg": Accelerometer().convert(body.acceleration_g, RATE_HZ, rng),
    }
    signals = {name: each.astype(np.float64) for name, each in codes.items()}
    signals |= {"red": body.red, "ir": body.ir} if ppg else {}
    channels = tuple(Channel(name, RATE_HZ, samples) for name, samples in signals.items())
    return Recording("synthetic", channels, synthetic=True), body
