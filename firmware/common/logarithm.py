"""Logarithms in eighths of a bit, by the top four bits. Under 16 they are the value itself."""

from auricle.firmware.language import Array, State

_SMALL = 256


class Logarithms(State):
    """In the RAM, where they take none of the ROM's room and are quicker to read."""

    of_small = Array(_SMALL)


def prepare_logarithms() -> None:
    for value in range(_SMALL):
        Logarithms.of_small[value] = value if value < 16 else Logarithms.of_small[value >> 1] + 8


def logarithm(value: int) -> int:
    eighths = 0
    while value >= _SMALL:
        value >>= 4
        eighths += 32
    return Logarithms.of_small[value] + eighths
