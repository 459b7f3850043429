"""A short sorted list, from which medians and other ranks are read."""

from auricle.firmware.language import Array, State
from auricle.spec.monitor import pulses as spec


class Ranks(State):
    """The greatest is first. Setting ``count`` cuts the list short."""

    count = 0
    values = Array(spec.MOST_RANKED)


def rank(value: int) -> None:
    """A full list takes no more."""
    at = Ranks.count
    if at == spec.MOST_RANKED:
        return
    Ranks.count += 1
    while at:
        above = Ranks.values[at - 1]
        if above >= value:
            break
        Ranks.values[at] = above
        at -= 1
    Ranks.values[at] = value


def median(values: Array, count: int) -> int:
    """The lower one, of the first values that fill the list."""
    Ranks.count = 0
    for at in range(count):
        rank(values[at])
    return Ranks.values[Ranks.count >> 1]
