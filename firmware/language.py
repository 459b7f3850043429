"""What firmware needs beyond plain Python. docs/firmware.md says how much of Python it may use."""

from collections.abc import Iterable
from dataclasses import dataclass

from auricle.spec.engine import BITS


class State:
    """Each attribute of a subclass is a word in RAM, or an :class:`Array`, with its first value."""


class Array(list[int]):
    """Words in RAM that start as zeros. A function may take one as an argument."""

    def __init__(self, length: int) -> None:
        super().__init__([0] * length)


class Table(tuple[int, ...]):
    """Constants that lie beside the program. They may differ by up to 65,535."""

    __slots__ = ()

    def __new__(cls, values: Iterable[int]) -> "Table":
        return super().__new__(cls, map(int, values))


@dataclass(frozen=True)
class Input:
    number: int

    def read(self) -> int:
        """Waits until the port has a word."""
        raise TypeError("only the engine can read a port")


@dataclass(frozen=True)
class Output:
    number: int

    def write(self, value: int, at: int = 0) -> None:
        """``at`` numbers the word, for a port that takes several."""
        raise TypeError("only the engine can write a port")


def wrapping(value: int) -> int:
    """Marks arithmetic that is meant to overflow. Any other overflow stops the emulator."""
    half = 1 << BITS - 1
    return (value + half) % (2 * half) - half
