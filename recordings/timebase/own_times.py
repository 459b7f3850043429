"""Samples that were taken at uneven times, as a camera's are, resampled to one rate."""

import math
from collections.abc import Sequence

import numpy as np

from auricle.recordings.samples import BLOCK, Samples, Stored
from auricle.recordings.timebase.stretches import Timing, cubic
from auricle.spec.arrays import Floats

_STRIDE = 1 << 14
_BRIDGED_STEPS, _BRIDGED_S = 3.5, 0.2
_CLEARLY = 0.15


def are_true(times_s: Samples, signals: Sequence[Samples]) -> bool | None:
    """Whether the signals are smoother at these times than at even ones. None if in doubt."""
    steps_s, ratios = np.diff(times_s[:BLOCK]), []
    share = steps_s[:-1] / np.maximum(steps_s[:-1] + steps_s[1:], 1e-9)
    for rise in (np.diff(values[:BLOCK]) for values in signals):
        at_times, even = (
            np.nansum(abs(rise[:-1] - s * (rise[:-1] + rise[1:]))) for s in (share, 0.5)
        )
        # A counter of rows is straight only if even, and a second clock only at these times.
        if (rise < 0).mean() > 0.1 and 0 < even < math.inf:
            ratios.append(float(at_times / even))
    least = min(ratios, default=1)
    return None if abs(least - 1) < _CLEARLY else least < 1


def resampled_timing(times_s: Samples, step_s: float, known_hz: float | None) -> Timing:
    """At about the rate of the usual step. The samples within a long step are missing."""
    is_near = known_hz and math.isclose(known_hz * step_s, 1, rel_tol=0.25)
    rate_hz = known_hz if known_hz and is_near else float(round(1 / step_s))
    marks_s = np.concatenate([times_s[at : at + 1] for at in range(0, len(times_s), _STRIDE)])
    count = math.floor((times_s[-1:][0] - marks_s[0]) * rate_hz) + 1
    longest_s = max(min(_BRIDGED_STEPS * step_s, _BRIDGED_S), 1.9 * step_s)

    def resample(values: Samples) -> Samples:
        def read(start: int, stop: int) -> Floats:
            wanted_s = marks_s[0] + np.arange(start, stop) / rate_hz
            first, last = marks_s.searchsorted(wanted_s[[0, -1]], "right")
            near = slice(max(first - 2, 0) * _STRIDE, (last + 1) * _STRIDE)
            own_s, own = np.maximum.accumulate(times_s[near]), values[near]
            at = np.interp(wanted_s, own_s, np.arange(len(own)))
            is_gap = np.diff(own_s, append=own_s[-1])[at.astype(int)] > longest_s
            found = cubic(own, at, np.array(0), np.array(len(own) - 1))
            return np.where(is_gap & (at % 1 > 0), np.nan, found)

        return Stored(count, read)

    timing = Timing.unbroken(rate_hz, count, float(marks_s[0]))
    return timing._replace(stray_s=step_s, rule="own times", steps=(resample,))
