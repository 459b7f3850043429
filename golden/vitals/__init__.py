"""The methods of He's (2013) and Winokur's (2014) theses, in floating point.

Signals are evenly sampled arrays with a rate in hertz. Times are in seconds from the first sample.
What cannot be measured is NaN.
"""

from auricle.golden.vitals.bcg import (
    breathing_rate_per_min,
    cardiac_output_l_min,
    ensemble,
    j_peaks_s,
    stroke_volume_ml,
)
from auricle.golden.vitals.ecg import r_peaks_s
from auricle.golden.vitals.ppg import fit_spo2, pulses_s, ratio_of_ratios, spo2_percent
from auricle.golden.vitals.pressure import (
    fit_pressure,
    pressure_category,
    pressure_mmhg,
    radius_factor,
)
from auricle.golden.vitals.timing import heart_rate_bpm, pep_ms, rj_by_correlation, transit_ms
from auricle.golden.vitals.trust import is_still, rates_agree

__all__ = [
    "breathing_rate_per_min",
    "cardiac_output_l_min",
    "ensemble",
    "fit_pressure",
    "fit_spo2",
    "heart_rate_bpm",
    "is_still",
    "j_peaks_s",
    "pep_ms",
    "pressure_category",
    "pressure_mmhg",
    "pulses_s",
    "r_peaks_s",
    "radius_factor",
    "rates_agree",
    "ratio_of_ratios",
    "rj_by_correlation",
    "spo2_percent",
    "stroke_volume_ml",
    "transit_ms",
]
