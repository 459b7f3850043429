"""Each R wave against a template of the wearer's normal beat."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from auricle.spec import monitor
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints
from auricle.spec.hub import beats as spec


class Beat(NamedTuple):
    """Its time in marks, how ``unlike`` a normal one it is, and the energy of any QRS complex.

    It ``is_blind`` if samples were lost before it.
    """

    mark: int
    unlike: int
    energy: int = 0
    is_blind: bool = False


def shaped(codes: Ints, at: Ints, r: Ints) -> list[Beat]:
    """For the R waves in the filtered samples ``r``, which were known at the ticks ``at``."""
    wave = np.pad(codes - ptt.MID_SCALE, (spec.KEPT_TICKS, spec.SHAPE_TICKS))
    slopes = (wave - np.roll(wave, spec.SLOPE_TICKS)).clip(-spec.MOST_SLOPE, spec.MOST_SLOPE)
    stretches = sliding_window_view(slopes, spec.SHAPE_TICKS)
    intervals = np.diff(r, prepend=0).clip(max=spec.OLDEST * 2)
    are_early = 8 * intervals < 7 * np.append(0, intervals[:-1])
    marks = r * monitor.EIGHTHS - monitor.FILTER_DELAY // monitor.MARK
    firsts = spec.KEPT_TICKS + r - spec.SHAPE_LEAD
    found, template, credit = [], np.zeros(spec.SHAPE_TICKS, np.int64), 0
    for mark, first, age, is_early in np.column_stack([marks, firsts, at - r, are_early]).tolist():
        if not spec.YOUNGEST <= age <= spec.OLDEST:
            found.append(Beat(mark, spec.UNLIKE))
            continue
        tries, usual = (
            stretches[first:][: 2 * spec.REACH_TICKS + 1],
            template >> spec.TEMPLATE_SHIFT,
        )
        fits = (tries @ usual).clip(0).tolist()
        lag = fits.index(max(fits[1:-1]), 1)
        rise, fall = (max(fits[lag] - fits[lag + side], 0) for side in (-1, 1))
        energy = int(tries[lag] @ tries[lag])
        mean = (energy + int(usual @ usual)) // 2 + 1
        unlike = max(spec.UNLIKE - spec.UNLIKE * (fits[lag] + abs(rise - fall) // 8) // mean, 0)
        if unlike <= spec.MOST_UNLIKE:
            sixteenths = 16 * (lag - spec.REACH_TICKS) + 16 * rise // (rise + fall + 1) - 8
            mark += (sixteenths + 1) // 2
        if unlike <= spec.SAME_SHAPE:
            template += tries[lag] - usual
            credit = min(max(credit + (-2 if is_early else 1), 0), spec.MOST_CREDIT)
        elif credit and not is_early:
            credit -= 1
        elif not is_early:
            template, credit, unlike = (
                tries[spec.REACH_TICKS] << spec.TEMPLATE_SHIFT,
                1,
                spec.UNLIKE,
            )
        found.append(Beat(mark, unlike, energy))
    return found
