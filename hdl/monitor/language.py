"""What the processor's programs are written in: a small part of Python, on signed 24-bit words.

There are functions without recursion, ``if``, ``while``, ``for`` over a ``range`` with step 1,
``break``, ``continue``, single comparisons joined by ``and``, ``or`` and ``not``, ``+``, ``-``,
``*``, ``&``, and shifts by a constant. Whatever depends only on constants is worked out by Python.

The right side of a ``*`` must fit 16 signed bits. The product must fit a word, unless it is at once
shifted right by 15 places or more, as in ``value * fraction >> 15``.
"""

from dataclasses import dataclass


class State:
    """Each attribute of a subclass is a word in RAM, or an :class:`Array`, with its first value."""


class Array(list[int]):
    """Words in RAM that start as zeros. A function may take one as an argument."""

    def __init__(self, length: int) -> None:
        super().__init__([0] * length)


@dataclass(frozen=True)
class Port:
    """``port[0]`` reads it. ``port[n] = value`` writes it, and shows ``n`` beside the value."""

    number: int

    def __getitem__(self, index: int) -> int:
        raise TypeError("only the processor can read a port")

    def __setitem__(self, index: int, value: int) -> None:
        raise TypeError("only the processor can write a port")
