"""The PPG: when pulses arrive, and oxygen saturation (Winokur, sections 2.3 and 4.3)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from auricle.golden.vitals.signals import around, band_passed, paired, refined, tall_peaks
from auricle.golden.vitals.slopes import Usual, drawn_slope
from auricle.spec.arrays import Floats, Ints
from auricle.spec.errors import InputError

FEATURES = ("steepest", "midway", "foot", "peak")
_BAND_HZ = (0.3, 12.0)
_EDGE_S = 0.2
USUAL_SPO2 = Usual(slope=25.0, steepest=50.0, scatter=2.0)
"""The usual curve is 110 - 25 x the ratio, and an oximeter is good to about 2 points."""
LEAST_SPO2_SLOPE = 15.0


def _edges(ppg: ArrayLike, rate_hz: float) -> tuple[Floats, Floats, Ints, Ints]:
    """The PPG turned so that a pulse rises; each pulse's steepest point, foot and peak."""
    values = band_passed(ppg, rate_hz, _BAND_HZ)
    slope = np.gradient(values) if len(values) > 1 else values
    if np.quantile(slope, [0.05, 0.95]).sum() < 0:
        values, slope = -values, -slope
    reach = round(_EDGE_S * rate_hz)
    edges = tall_peaks(slope, rate_hz, 0.4)
    edges = edges[(edges >= reach) & (edges + reach < len(values))]
    feet = edges - reach + around(values, edges, reach, 0).argmin(axis=1)
    return values, refined(slope, edges), feet, edges + around(values, edges, 0, reach).argmax(1)


def pulses_s(ppg: ArrayLike, rate_hz: float, feature: str = "steepest") -> Floats:
    """That feature of each pulse, whether the PPG is light, which falls, or is drawn rising."""
    if feature not in FEATURES:
        raise InputError(f"no feature {feature!r}; choose from {', '.join(FEATURES)}")
    values, steepest, feet, peaks = _edges(ppg, rate_hz)
    if feature == "midway":
        rises = (np.maximum.accumulate(values[a : b + 1]) for a, b in zip(feet, peaks, strict=True))
        halves = [np.interp((rise[0] + rise[-1]) / 2, rise, np.arange(len(rise))) for rise in rises]
        return np.asarray((feet + np.array(halves)) / rate_hz)
    found = {"steepest": steepest, "foot": refined(-values, feet), "peak": refined(values, peaks)}
    return found[feature] / rate_hz


def ratio_of_ratios(red: ArrayLike, ir: ArrayLike, rate_hz: float) -> float:
    """Equation 2.9, as the median over the pulses. Both signals need their DC."""
    if np.shape(red) != np.shape(ir):
        raise InputError("red and infrared differ in length; give as many samples of each")
    _, _, feet, peaks = _edges(ir, rate_hz)
    swings = []
    for light in (np.asarray(each, np.float64) for each in (red, ir)):
        if not len(feet) or light.min() <= 0:
            return math.nan
        pulse = band_passed(light, rate_hz, _BAND_HZ)
        swings.append((pulse[peaks] - pulse[feet]) / (light[peaks] + light[feet]))
    return float(np.median(swings[0] / swings[1]))


def spo2_percent(ratio: float, c1: float, c2: float) -> float:
    """Equation 2.10, limited to 0 to 100."""
    return float(np.clip(c1 - c2 * ratio, 0, 100))


def fit_spo2(ratios: ArrayLike, readings_percent: ArrayLike) -> tuple[float, float]:
    """C1 and C2, which is the usual 25 unless the readings hold a real fall in saturation."""
    x, y = paired(ratios, readings_percent)
    c2 = drawn_slope(-np.polyfit(x, y, 1)[0] if np.ptp(x) > 1e-6 else 0, x, USUAL_SPO2)
    if c2 <= 0:
        raise InputError("SpO2 does not fall as the ratio rises; swap --red and --ir")
    if c2 < LEAST_SPO2_SLOPE:
        raise InputError(
            f"SpO2 falls by only {c2:.0f} for each unit of the ratio, where a sensor's falls by "
            "about 25; check the readings' times"
        )
    return float(np.mean(y + c2 * x)), float(c2)
