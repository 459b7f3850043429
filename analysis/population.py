"""How pressure follows each delay in 25 people, as `python -m measure.pressure` prints it."""

from typing import NamedTuple

SCATTER_MMHG = {"map_mmhg": 4.0, "systolic_mmhg": 5.3, "diastolic_mmhg": 3.3}
"""The median person's standard deviation at rest, from window to window."""

SLOPES_MMHG = {
    "map_mmhg": {"ptt_ms": 2, "pat_ms": 14, "rj_ms": 0, "ij_ms": 10},
    "systolic_mmhg": {"ptt_ms": 4, "pat_ms": 15, "rj_ms": 4, "ij_ms": 11},
    "diastolic_mmhg": {"ptt_ms": 2, "pat_ms": 14, "rj_ms": 0, "ij_ms": 10},
}
"""The fall in pressure as the delay's logarithm rises by 1."""


class Population(NamedTuple):
    """For one pressure and one delay."""

    slope_mmhg: float
    scatter_mmhg: float


def population(name: str, key: str) -> Population:
    return Population(SLOPES_MMHG[name][key], SCATTER_MMHG[name])
