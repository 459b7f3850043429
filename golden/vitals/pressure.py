"""Blood pressure from a transit time (Winokur, chapter 3). The logarithm is of seconds."""

import math
from bisect import bisect_right

import numpy as np
import scipy
from numpy.typing import ArrayLike

from auricle.golden.vitals.signals import paired
from auricle.golden.vitals.slopes import Usual, drawn_slope
from auricle.spec.errors import InputError

STEEPEST_MMHG = 200.0
"""The greatest C2 to believe."""
_LEAST_SPAN_MS = 4.0  # One of the cores' samples.
_RANGE_MMHG = (30.0, 300.0)
_CATEGORIES = (
    *("hypotension", "desired", "prehypertension"),
    *("stage 1 hypertension", "stage 2 hypertension", "hypertensive emergency"),
)
_SYSTOLIC_MMHG, _DIASTOLIC_MMHG = (90, 120, 140, 160, 180), (60, 80, 90, 100, 110)


def radius_factor(output_l_min: float, map_mmhg: float, calibrated: tuple[float, float]) -> float:
    """Equation 3.12. ``calibrated`` is the cardiac output and the pressure at calibration."""
    return math.log(output_l_min / map_mmhg) / math.log(calibrated[0] / calibrated[1])


def pressure_mmhg(
    transit_ms: float,
    c1: float,
    c2: float,
    *,
    output_l_min: float | None = None,
    calibrated: tuple[float, float] | None = None,
) -> float:
    """C1 - C2 ln(PTT) or, with a cardiac output and ``calibrated``, equation 3.13.

    The thesis feeds the last beat's pressure into the radius. Here it is the pressure at which that
    recursion comes to rest. Outside 30 to 300 mmHg the result is NaN.
    """
    if (output_l_min is None) != (calibrated is None):
        raise InputError("the radius correction needs both output_l_min and calibrated")
    if not (transit_ms > 0 and (output_l_min is None or output_l_min > 0)):
        return math.nan

    def excess(mmhg: float) -> float:
        scale = radius_factor(output_l_min, mmhg, calibrated) if output_l_min and calibrated else 1
        return c1 * scale - c2 * math.log(transit_ms / 1e3) - mmhg

    low, high = map(excess, _RANGE_MMHG)
    return float(scipy.optimize.brentq(excess, *_RANGE_MMHG)) if low >= 0 >= high else math.nan


def fit_pressure(
    transit_ms: ArrayLike,
    readings_mmhg: ArrayLike,
    factors: ArrayLike | None = None,
    *,
    usual_c2: float = 0.0,
    scatter_mmhg: float = 4.0,
) -> tuple[float, float]:
    """C1 and C2; with ``factors`` from :func:`radius_factor`, for equation 3.13.

    C2 is drawn towards ``usual_c2`` unless the delays explain more than the readings' scatter.
    A pulse cannot slow as the pressure rises, so it is kept from being negative.
    """
    scales = np.ones(np.shape(transit_ms)) if factors is None else factors
    times_ms, mmhg, scale = paired(transit_ms, readings_mmhg, scales)
    if times_ms.min() <= 0 or np.ptp(times_ms) < _LEAST_SPAN_MS:
        raise InputError(
            f"a pressure needs readings at transit times at least {_LEAST_SPAN_MS:g} ms apart; "
            "give more, such as before and after a manoeuvre"
        )
    haste = -np.log(times_ms / 1e3)
    own = np.linalg.lstsq(np.column_stack([scale, haste]), mmhg)[0][1]
    c2 = drawn_slope(own, haste, Usual(usual_c2, STEEPEST_MMHG, scatter_mmhg))
    return float(scale @ (mmhg - c2 * haste) / (scale @ scale)), c2


def pressure_category(systolic_mmhg: float, diastolic_mmhg: float) -> str:
    """Table 3.1. If the two fall in different rows, a raised one decides, and else a low one."""
    if math.isnan(systolic_mmhg + diastolic_mmhg):
        raise InputError("a category needs both pressures")
    rows = (
        bisect_right(_SYSTOLIC_MMHG, systolic_mmhg),
        bisect_right(_DIASTOLIC_MMHG, diastolic_mmhg),
    )
    return _CATEGORIES[max(rows) if max(rows) > 1 else min(rows)]
