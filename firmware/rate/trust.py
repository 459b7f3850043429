"""A table of reciprocals, for the tracker's divisions that are many and may be coarse."""

from auricle.firmware.common.arithmetic import over
from auricle.firmware.language import Array, State
from auricle.spec.hub import tracker as spec


class Trust(State):
    """In the RAM, where it takes none of the ROM's room and is quicker to read."""

    table = Array(spec.MOST_DOUBT + 1)


def prepare_trust() -> None:
    for doubt in range(spec.MOST_DOUBT + 1):
        Trust.table[doubt] = over(spec.HALVING_DOUBT, doubt + spec.HALVING_DOUBT, 15) - 1


def trusted(value: int, doubt: int) -> int:
    """``value / (1 + doubt / HALVING_DOUBT)``."""
    return value * Trust.table[min(doubt, spec.MOST_DOUBT)] >> 15
