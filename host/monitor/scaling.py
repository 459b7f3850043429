"""What firmware does for the monitor: scale the ECG and the BCG."""

from collections.abc import Mapping

from auricle.host.ptt_processor import extended_scaling
from auricle.recordings import resampling
from auricle.spec import monitor as spec

CODES_PER_MG = 10.0
"""``still_limit`` is then 26 mG."""
_QUIET_QUANTILE = 0.25  # So much of a recording must be at rest, if its unit is unknown.
_QUIET_PEAK_CODES = 40  # As a head's J of 4 mG has, which leaves room for a chest's sharp bursts.


def plan(
    sampled: Mapping[str, resampling.Sampled], bcg_mg: float | None, stride: int | None = None
) -> extended_scaling.Stream:
    """``bcg_mg`` is the BCG's unit, if that is known."""
    return extended_scaling.plan(
        sampled,
        stride,
        most_samples=spec.MAX_SAMPLES,
        bcg_quantile=_QUIET_QUANTILE,
        bcg_peak_codes=_QUIET_PEAK_CODES,
        bcg_gain=bcg_mg and bcg_mg * CODES_PER_MG,
    )
