"""What a chart of the hub's rates shows: them, the reference, and the PPG's spectrum behind."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy

from auricle.analysis.result import Result
from auricle.recordings.rate_reference import STEP_S, WINDOW_S, RateReference
from auricle.recordings.recording import Channel
from auricle.spec.arrays import Bools, Floats

BPM = np.arange(30.0, 221, 2)
_MOST_COLUMNS, _MOST_RATES = 1000, 4000
_ENOUGH_HZ = 25


class RateChart(NamedTuple):
    """Each rate is at the end of its window, and so is each column of ``spectra``.

    ``spectra`` has a row for each of ``BPM``, and each column's darkest shade is 1. A long
    recording has only every nth rate, and columns ``step_s`` apart. NaN is unknown.
    """

    time_s: Floats
    bpm: Floats
    confident: Bools
    reference_bpm: Floats | None
    reference_name: str
    spectra: Floats | None
    step_s: float

    @property
    def span_s(self) -> tuple[float, float]:
        return self.time_s[0] - STEP_S / 2, self.time_s[-1] + STEP_S / 2

    @property
    def span_bpm(self) -> tuple[float, float]:
        known = self.bpm[~np.isnan(self.bpm)]
        return min(BPM[0], known.min(initial=math.inf) - 5), max(BPM[-1], known.max(initial=0) + 5)


def rate_chart(result: Result, rates: Sequence[Mapping[str, Any]]) -> RateChart | None:
    if not rates:
        return None
    shown = rates[:: math.ceil(len(rates) / _MOST_RATES)]
    time_s, bpm = (np.array([rate[key] for rate in shown], float) for key in ("time_s", "bpm"))
    readings = result.host.readings.get("heart_rate_bpm")
    light = next((result.signals[r] for r in ("ppg", "ir", "red") if r in result.signals), None)
    every = math.ceil(len(rates) / _MOST_COLUMNS)
    starts_s = range(0, STEP_S * len(rates), STEP_S * every)
    return RateChart(
        time_s,
        bpm,
        np.array([rate["confident"] for rate in shown], bool),
        RateReference("", "readings", *readings).over(time_s) if readings else None,
        "Truth" if result.synthetic else "Reference",
        np.column_stack([_spectrum(light, at_s) for at_s in starts_s]) if light else None,
        STEP_S * every,
    )


def _spectrum(light: Channel, start_s: float) -> Floats:
    """Of one window, which is all that is read."""
    values = light.samples[
        round(start_s * light.rate_hz) : round((start_s + WINDOW_S) * light.rate_hz)
    ]
    known = np.abs(values) < 1e100
    if known.sum() < WINDOW_S * light.rate_hz / 2 or not np.ptp(values[known]):
        return np.zeros(len(BPM))
    values = np.interp(np.arange(len(values)), np.flatnonzero(known), values[known])
    group = max(int(light.rate_hz / _ENOUGH_HZ), 1)
    means = values[: len(values) // group * group].reshape(-1, group).mean(axis=1)
    # Differences weaken the slow drift that would otherwise outshine the pulse.
    tapered = scipy.signal.detrend(np.diff(means)) * scipy.signal.windows.tukey(len(means) - 1, 0.5)
    band_hz = BPM[[0, -1]] / 60
    found = scipy.signal.zoom_fft(
        tapered, band_hz, len(BPM), fs=light.rate_hz / group, endpoint=True
    )
    amplitudes = np.abs(found) / np.sqrt(BPM)
    # The power lifts a pulse that is several times weaker than the steps into sight.
    return np.asarray((amplitudes / (amplitudes.max() or 1)) ** 0.6, np.float64)
