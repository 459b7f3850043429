"""The bytes between a host and a board's UART bridge. Each command gets one reply."""

from collections.abc import Iterator
from enum import IntEnum

BAUD = 1_000_000
OP_SHIFT = 5
DESELECT = 0x10
MOST_EXPONENT = 19
STREAMED_EXPONENT = 5
"""A run of up to 2 ** this many clocks is over before the next byte has come."""
DESIGNS = (
    *("ptt_processor published", "ptt_processor extended"),
    *("ppg_core published", "ecg_digital published", "monitor published"),
)


class Op(IntEnum):
    SHIFT = 0
    """Four bits over SPI, with a core clock for each; then ``cs_n`` rises if ``DESELECT``."""
    RUN = 1
    """2 ** argument core clocks."""
    RESET = 2
    """The same, with ``rst`` high."""
    IDENTIFY = 3
    """The reply is ``MARK``, ``PASSED`` and the place in ``DESIGNS``."""


# Any other reply has the bits shifted in, what the first event pin did, and the second's rises.
FIRST_ROSE, FIRST_HIGH, SECOND_SHIFT = 0x10, 0x20, 6
MARK, PASSED = 0xA0, 0x08


def command(op: Op, argument: int = 0) -> int:
    return op << OP_SHIFT | argument


def shifts(word: int) -> list[int]:
    return [command(Op.SHIFT, word >> low & 15 | DESELECT * (low == 0)) for low in (12, 8, 4, 0)]


def runs(clocks: int, most_exponent: int) -> Iterator[int]:
    while clocks > 0:
        exponent = min(clocks.bit_length() - 1, most_exponent)
        clocks -= 1 << exponent
        yield command(Op.RUN, exponent)
