"""Pulses, their rate and the ratio of ratios, from red and infrared light."""

from dataclasses import dataclass

import numpy as np
import scipy
from scipy import ndimage

from auricle.host.ptt_processor.units import regular
from auricle.spec.arrays import Floats, Ints

_BAND_HZ = (0.5, 10.0)
_BLOCK_S = 2.0
_SHORTEST_BEAT_S = 0.25
_EDGE_S = 0.2  # Diastole and systole lie this close to the edge.
_SHAPE_S = 0.35
_FEWEST_PULSES = 3
_LIKENESS = 0.85  # Peaks picked from noise correlate up to about 0.75 with their own mean.
_LEAST_LIKENESS = 0.6
_RATIO_SCATTER = 0.3


@dataclass(frozen=True, kw_only=True)
class Pulses:
    """A row for each pulse: its steepest edge, and the waveform and ratio of ratios around that.

    Pulses with the same ``stretch`` have no gap in the signal between them.
    """

    time_s: Floats
    shape: Floats
    ratio: Floats
    stretch: Ints


@dataclass(frozen=True, kw_only=True)
class PulseVitals:
    """What could not be measured is None or empty, and ``flags`` say why."""

    times_s: tuple[float, ...] = ()
    rate_bpm: float | None = None
    ratios: tuple[float, ...] = ()
    flags: tuple[str, ...] = ()


_NO_PULSE = PulseVitals(flags=("no_pulse",))


def rises_steeply(values: Floats, rate_hz: float, *, by: float = 1.0) -> bool:
    """Whether a PPG's fast edge points up, as monitors draw it, and not down, as light does."""
    slope = np.diff(_band_passed(values, rate_hz))
    # By quantiles, so that one artefact cannot outweigh all the beats.
    return len(slope) > 0 and bool(np.quantile(slope, [0.05, 0.95]) @ [by, 1] > 0)


def find_pulses(time_s: Floats, light: Floats, rate_hz: float) -> Pulses:
    """``light`` has evenly spaced rows of red and infrared, in any unit, with NaN where unknown."""
    known = (light > 0).all(axis=1)
    reach, edge = round(_SHAPE_S * rate_hz), round(_EDGE_S * rate_hz)
    red = ir = slope = np.zeros(len(time_s))
    if known.sum() > 2 * reach:
        # In logarithms a difference is already a fraction of the static light.
        red, ir = (
            _band_passed(np.interp(time_s, time_s[known], np.log(column)), rate_hz)
            for column in light[known].T
        )
        if not rises_steeply(ir, rate_hz):
            red, ir = -red, -ir
        slope = np.gradient(ir)

    block = round(_BLOCK_S * rate_hz)
    usual = ndimage.median_filter(ndimage.maximum_filter1d(slope, block)[::block], 5)
    height = 0.5 * usual.repeat(block)[: len(slope)]
    peaks, _ = scipy.signal.find_peaks(slope, height=height, distance=_SHORTEST_BEAT_S * rate_hz)
    peaks = peaks[ndimage.minimum_filter1d(known, 2 * reach + 1, mode="constant")[peaks]]

    around = peaks[:, np.newaxis] + np.arange(-reach, reach + 1)
    diastole = peaks - edge + ir[around[:, reach - edge : reach]].argmin(axis=1)
    systole = peaks + ir[around[:, reach : reach + edge]].argmax(axis=1)
    before, at, after = (slope[peaks + offset] for offset in (-1, 0, 1))
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = (red[systole] - red[diastole]) / (ir[systole] - ir[diastole])
        shift = np.nan_to_num((before - after) / (before - 2 * at + after) / 2)
    return Pulses(
        time_s=time_s[peaks] + shift / rate_hz,
        shape=ir[around],
        ratio=ratio,
        stretch=np.cumsum(~known, dtype=np.int64)[peaks],
    )


def pulse_vitals(pulses: Pulses, start_s: float, end_s: float, *, ratio: bool) -> PulseVitals:
    """One window's rate and, if ``ratio``, Winokur's equation 2.9 for each of its pulses."""
    rows = np.flatnonzero((pulses.time_s >= start_s) & (pulses.time_s < end_s))
    if len(rows) < _FEWEST_PULSES or np.median(alike := _likeness(pulses.shape[rows])) < _LIKENESS:
        return _NO_PULSE
    rows = rows[alike >= _LEAST_LIKENESS]
    times_s, ratios = pulses.time_s[rows], pulses.ratio[rows]
    intervals_s = np.diff(times_s)[np.diff(pulses.stretch[rows]) == 0]
    # A heartbeat that sends no pulse, or a stretch without signal, must not lower the rate.
    usual = regular(intervals_s)
    if usual.sum() < _FEWEST_PULSES - 1:
        return _NO_PULSE
    middle = float(np.median(ratios))
    steady = np.median(np.abs(ratios - middle)) < _RATIO_SCATTER * middle
    noticed = {"irregular_pulse": not usual.all(), "unsteady_ratio": ratio and not steady}
    return PulseVitals(
        times_s=tuple(times_s.tolist()),
        rate_bpm=round(60 / float(intervals_s[usual].mean()), 2),
        ratios=tuple(ratios.tolist()) if ratio and steady else (),
        flags=tuple(flag for flag, raised in noticed.items() if raised),
    )


def ratio_of_ratios(*windows: PulseVitals) -> float | None:
    """The median over their pulses."""
    ratios = [ratio for window in windows for ratio in window.ratios]
    return round(float(np.median(ratios)), 4) if ratios else None


def _likeness(shapes: Floats) -> Floats:
    """The correlation of each pulse's slope with the mean of all the others."""
    slopes = np.diff(shapes)
    slopes /= np.linalg.norm(slopes, axis=1, keepdims=True)
    others = slopes.sum(axis=0) - slopes
    return np.asarray((slopes * others).sum(axis=1) / np.linalg.norm(others, axis=1), np.float64)


def _band_passed(values: Floats, rate_hz: float) -> Floats:
    band_pass = scipy.signal.butter(2, _BAND_HZ, "bandpass", fs=rate_hz, output="sos")
    padding = min(len(values) - 1, round(_BLOCK_S * rate_hz))
    return np.asarray(scipy.signal.sosfiltfilt(band_pass, values, padlen=padding), np.float64)
