"""The synthetic subject, recorded through the discrete front ends."""

import numpy as np

from auricle.golden.analog.discrete_front_ends import Accelerometer, EcgFrontEnd
from auricle.golden.manoeuvres import MANOEUVRES, REST, SPORTS, Manoeuvre
from auricle.golden.subject import MEAN_SUBJECT, RATE_HZ, Body, Subject, synthesize
from auricle.recordings.axes import AXES
from auricle.recordings.readings import Readings, Series
from auricle.recordings.recording import Channel, Recording
from auricle.spec.errors import InputError

BCG_MG = 2e3 * Accelerometer().range_g / 2 ** Accelerometer().bits
"""One of the accelerometer's codes."""
_PEP_OFFSET_MS = 60.0


def record_subject(
    subject: Subject = MEAN_SUBJECT,
    manoeuvre: Manoeuvre = REST,
    *,
    duration_s: float | None = None,
    seed: int = 0,
    ppg: bool = False,
    axes: bool = False,
) -> tuple[Recording, Body]:
    """The front ends' raw codes, and the truth behind them. The PPG is the light itself.

    ``axes`` adds the wrist's acceleration in g.
    """
    rng = np.random.default_rng(seed)
    duration_s = manoeuvre.duration_s if duration_s is None else duration_s
    body = synthesize(subject, duration_s=duration_s, rng=rng, manoeuvre=manoeuvre, axes=axes)
    codes = {
        "ecg": EcgFrontEnd().convert(body.electrodes_v, RATE_HZ, rng),
        "bcg": Accelerometer().convert(body.acceleration_g, RATE_HZ, rng),
    }
    signals = {name: each.astype(np.float64) for name, each in codes.items()}
    signals |= {"red": body.red, "ir": body.ir} if ppg else {}
    channels = tuple(Channel(name, RATE_HZ, samples) for name, samples in signals.items())
    if axes and body.wrist_g is not None:
        rows = zip(AXES, body.wrist_g, strict=True)
        channels += tuple(Channel(name, RATE_HZ, row, "g") for name, row in rows)
    return Recording("synthetic", channels, synthetic=True), body


def put_through(name: str | None, axes: bool = False) -> tuple[Recording, Readings]:
    """The mean subject, with every sensor, in that manoeuvre or at rest; and the truth.

    The axes come if they are asked for, or if the manoeuvre has a cadence.
    """
    known = MANOEUVRES | SPORTS
    if name is not None and name not in known:
        raise InputError(f"no manoeuvre {name!r}; choose from {', '.join(known)}")
    manoeuvre = known.get(name or "", REST)
    axes = axes or bool(manoeuvre.cadence)
    recording, body = record_subject(MEAN_SUBJECT, manoeuvre, ppg=True, axes=axes)
    return recording, truth(body)


def truth(body: Body) -> Readings:
    times_s = body.r_peaks_s
    each_beat = {
        **{name: getattr(body, name) for name in ("rj_ms", "ptt_ms", "map_mmhg", "spo2_percent")},
        "pep_ms": body.rj_ms - _PEP_OFFSET_MS,
    }
    # A rate at even times averages to the beats over the time that they took.
    even_s = np.arange(times_s[0], times_s[-1], 0.1)
    rate_bpm = 60 / np.diff(times_s)[np.searchsorted(times_s, even_s, "right") - 1]
    series = {name: Series(times_s, values) for name, values in each_beat.items()}
    return {"heart_rate_bpm": Series(even_s, rate_bpm), **series}
