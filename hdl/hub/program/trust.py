"""A table of reciprocals, for the tracker's divisions that are many and may be coarse."""

from auricle.hdl.monitor.language import Array, State
from auricle.hdl.monitor.program.arithmetic import over
from auricle.spec.hub import tracker as spec


class Trust(State):
    table = Array(spec.MOST_DOUBT + 1)


def prepare_trust() -> None:
    for doubt in range(spec.MOST_DOUBT + 1):
        Trust.table[doubt] = over(spec.HALVING_DOUBT, doubt + spec.HALVING_DOUBT, 15) - 1


def trusted(value: int, doubt: int) -> int:
    """``value / (1 + doubt / HALVING_DOUBT)``."""
    if doubt > spec.MOST_DOUBT:
        doubt = spec.MOST_DOUBT
    return value * Trust.table[doubt] >> 15
