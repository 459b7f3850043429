"""From a recording's PPG channels to light whose pulse suits the monitor's front end throughout."""

from collections.abc import Mapping

import numpy as np
from scipy import ndimage

from auricle.host.ppg_core.scaling import RATE_HZ, Light, ratio_flags
from auricle.recordings import resampling
from auricle.recordings.recording import Channel
from auricle.spec.arrays import Floats

_SWING = 0.01
_MOST_EXCURSION = 0.016  # Any more would make the front end change its codes.
_BASELINE_S = 0.4
_HOP = RATE_HZ // 4
_BEAT_HOPS, _USUAL_HOPS = 9, 33
_MOST_GAIN = 1000  # Over the recording's usual gain, so that rounding errors stay small.
_MOST_SLOPE = 3  # Of the usual steepest.
_DARK, _GLARE = 0.1, 10  # Of the median.
_FLAT_SHARE = 0.25
_RAW_SWING = 0.03  # Of the median. A smaller pulse is likely to be raw light.
_CLEARLY = 0.1


def levelled(channels: Mapping[str, Channel]) -> Light:
    """``channels`` are ``red`` and ``ir``, or a single one, which then lights both.

    The wander is taken out, and the gain follows the pulse. A pair with its DC shares one gain,
    which keeps its ratio of ratios. The light is turned so that it falls as a pulse arrives.
    """
    sampled = list(resampling.sample(channels).values())
    flags = ratio_flags(sampled)
    if flags:
        lights = [np.ones_like(each.values) for each in sampled]
        waves = np.vstack([_even(each.values[np.newaxis]) for each in sampled])
    else:
        lights = [np.maximum(1 + each.values / each.median, 0) for each in sampled]
        waves = _even(np.log(np.clip(lights, _DARK, _GLARE)))
    ir = sampled[-1]
    is_raw = not flags or resampling.usual_swing(ir.values) < _RAW_SWING * ir.median
    inverted = _rising(waves[-1]) > _CLEARLY * is_raw
    # Darkness and glare are left as they are, for the PPG core to report.
    levels = [
        np.where((light < _DARK) | (light > _GLARE), light, 1 - wave if inverted else 1 + wave)
        for light, wave in zip(lights, waves, strict=True)
    ]
    missing = sampled[0].missing | ir.missing
    return Light(red=levels[0], ir=levels[-1], missing=missing, inverted=inverted, flags=flags)


def rises(values: Floats, *, has_dc: bool) -> bool:
    """Whether one channel rises as a pulse arrives. Raw light must show that clearly."""
    median = float(np.median(values))
    is_raw = has_dc and resampling.usual_swing(values) < _RAW_SWING * median
    return _rising(_even(values[np.newaxis] - median)[0]) > _CLEARLY * is_raw


def _even(rows: Floats) -> Floats:
    """The rows' pulses about 0. The last row sets the gain and the limits of all."""
    slopes = np.diff(rows, prepend=rows[:, :1])
    # A step is cut down first, since it would spread when the wander is taken out.
    steep = ndimage.uniform_filter1d(_without_wander(slopes[-1]), RATE_HZ // 25)
    excess = np.abs(slopes[-1]) / (_MOST_SLOPE * _usual(np.abs(steep)))
    waves = _without_wander(_without_wander(np.cumsum(slopes / np.maximum(excess, 1), axis=1)))
    waves *= _SWING / (_usual(waves[-1]) + _usual(-waves[-1]))
    excess = np.maximum(np.abs(waves).max(axis=0) / _MOST_EXCURSION, 1)
    limit = ndimage.minimum_filter1d(1 / excess, 2 * _HOP + 1)
    return np.asarray(waves * ndimage.uniform_filter1d(limit, 2 * _HOP + 1))


def _without_wander(values: Floats) -> Floats:
    """Three running means make a bell curve, which neither rings nor delays."""
    wander = values
    for _ in range(3):
        wander = ndimage.uniform_filter1d(wander, 2 * round(_BASELINE_S * RATE_HZ) + 1)
    return values - wander


def _usual(values: Floats) -> Floats:
    """The median, over the 8 s around each sample, of a beat's highest value."""
    starts = np.arange(0, len(values), _HOP)
    tops = ndimage.maximum_filter1d(np.maximum.reduceat(values, starts), _BEAT_HOPS)
    usual = ndimage.median_filter(tops, _USUAL_HOPS, mode="mirror")
    usual = np.maximum(usual, max(np.median(usual), 1e-6 * tops.max(), 1e-30) / _MOST_GAIN)
    smooth = np.exp(ndimage.uniform_filter1d(np.log(usual), _BEAT_HOPS))
    return np.asarray(np.interp(np.arange(len(values)), starts + _HOP / 2, smooth))


def _rising(wave: Floats) -> float:
    """From -1 if the fast edges all point down, to 1 if up. Lopsided stretches count most."""
    slopes = np.diff(ndimage.gaussian_filter1d(wave, RATE_HZ / 50), prepend=wave[0])
    blocks = np.array_split(slopes, len(slopes) // (4 * RATE_HZ) or 1)
    down, up = np.array([np.quantile(block, [0.04, 0.96]) for block in blocks]).T
    skews = (up + down) / np.maximum(up - down, 1e-12)
    # A sensor that came off leaves a flat line, with the filters' own tails in it.
    skews *= up - down > _FLAT_SHARE * np.quantile(up - down, 0.9)
    return float(np.sum(skews**3) / np.sum(np.abs(skews) ** 3 + _CLEARLY**3))
