"""The hub's rates, each from the best of its sensors."""

from collections.abc import Sequence

import numpy as np

from auricle.golden.digital.hub import tracker
from auricle.golden.digital.hub.r_waves import Testimony
from auricle.spec import hub as spec
from auricle.spec import monitor
from auricle.spec.arrays import Ints


def due_ticks(count: int) -> Ints:
    return np.arange(spec.FIRST_RATE_TICKS, count + 1, spec.RATE_TICKS)


def words(
    of_ecg: Sequence[Testimony], lights: Ints | None, axes: Ints, of_bcg: Ints | None
) -> list[int]:
    """One for each of the ECG's. ``of_bcg`` is the latest record's rate, if that may serve."""
    bpm, sure = np.array(of_ecg, np.int64).reshape(-1, 2).T
    source = np.full(len(bpm), 1 + monitor.SOURCES.index("ecg"))
    if lights is not None:
        tracked, confident = tracker.rates(lights, axes, bpm * sure)
        better = (sure == 0) & (tracked > 0) & (confident | (bpm == 0))
        bpm, sure = np.where(better, tracked, bpm), sure | (better & confident)
        source[better] = 1 + monitor.SOURCES.index("ppg")
    elif of_bcg is not None:
        bpm, source[:] = of_bcg, 1 + monitor.SOURCES.index("bcg")
    shift = monitor.RATE_SHIFT - spec.RATE_SHIFT
    return [
        spec.RATE.encode(bpm=each >> shift, confident=is_sure, source=name) if each else 0
        for each, is_sure, name in zip(bpm.tolist(), sure.tolist(), source.tolist(), strict=True)
    ]
