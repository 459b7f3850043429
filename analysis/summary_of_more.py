"""A whole recording's variability, fibrillation and steps, which only the hub gives."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from auricle.analysis.summary import Summed
from auricle.host.hub.units import Interval

Windows = Sequence[Mapping[str, Any]]
_NEIGHBOURS_MS = 1


def summed_more(windows: Windows, intervals: Sequence[Interval]) -> dict[str, Summed]:
    """There is variability only if the chip gave it for some window."""
    lengths_s = np.array([window["end_s"] - window["start_s"] for window in windows])

    def share(key: str, *values: object) -> float:
        """Of the time in which that key has one of those values, or any."""
        own = [w[key] in values if values else w[key] is not None for w in windows]
        return float(lengths_s[own].sum() / lengths_s.sum())

    found = dict.fromkeys(("rmssd_ms", "sdnn_ms", "fibrillation_share", "steps"), Summed(None, 0.0))
    if share("rmssd_ms"):
        good_s = sum(each.ms for each in intervals if each.good) / 1e3
        part = round(min(good_s / float(lengths_s.sum()), 1), 4)
        rmssd_ms, sdnn_ms = variability_ms(intervals)
        found |= {"rmssd_ms": Summed(rmssd_ms, part), "sdnn_ms": Summed(sdnn_ms, part)}
    if judged := share("rhythm"):
        fibrillating = round(share("rhythm", "fibrillation") / judged, 4)
        found["fibrillation_share"] = Summed(fibrillating, round(judged, 4))
    if share("steps"):
        found["steps"] = Summed(sum(window["steps"] for window in windows), 1.0)
    return found


def variability_ms(intervals: Sequence[Interval]) -> tuple[float | None, float | None]:
    """RMSSD, of the good ones that follow each other, and SDNN."""
    time_s, ms, _ = np.array([each for each in intervals if each.good]).reshape(-1, 3).T
    changes = np.diff(ms)[np.abs(1e3 * np.diff(time_s) - ms[1:]) < _NEIGHBOURS_MS]
    if not len(changes):
        return None, None
    return round(float(np.sqrt(np.mean(changes**2))), 2), round(float(ms.std(ddof=1)), 2)
