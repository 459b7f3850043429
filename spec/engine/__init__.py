"""The engine's instruction set: an accumulator, an index register, and signed words in a RAM."""

from enum import IntEnum
from typing import NamedTuple

BITS = 24
FACTOR_BITS = 16
FRACTION_BITS = FACTOR_BITS - 1
PORT_BITS = 5

# An instruction is an op, above a mode, above an operand.
OP_BITS, MODE_BITS, OPERAND_BITS = 4, 2, 10
CODE_BITS = OP_BITS + MODE_BITS + OPERAND_BITS
SINGLE_WORDS = PAGE_WORDS = 1 << OPERAND_BITS
"""An operand names one of the RAM's first words, or a place in the program's present page."""
ROW_BITS = 4
"""Arrays begin on rows of 16 words, so that an operand can name any of them."""
CALL_SHIFT = 2
"""Routines begin at multiples of 4, so that a call can name any of them."""
MOST_CODE = 1 << MODE_BITS + OPERAND_BITS + CALL_SHIFT
MOST_WORDS = 1 << OPERAND_BITS + ROW_BITS


class Op(IntEnum):
    LOAD = 0
    ADD = 1
    SUBTRACT = 2
    AND = 3
    MULTIPLY = 4
    """By the operand's low 16 bits, signed."""
    SCALE = 5
    """Likewise, with those bits taken as a fraction from -1 to just under 1."""
    STORE = 6
    ADD_TO = 7
    """Adds, and stores the sum in the operand's place."""
    INDEX = 8
    POINT = 9
    """Gives the index register the accumulator plus the operand."""
    LOOK_UP = 10
    """Loads the program's own word at the operand's value, unsigned."""
    RETURN = 11
    """Jumps to the operand's value."""
    JUMP = 12
    """This and all that follow have a target in place of an operand."""
    BRANCH = 13
    """Its mode is a :class:`Condition`."""
    CALL = 14
    """Its mode is the top of the target. It loads the address to return to."""


class Mode(IntEnum):
    """Where the operand is."""

    DIRECT = 0
    INDEXED = 1
    IMMEDIATE = 2
    PORT = 3


class Condition(IntEnum):
    """Of the accumulator. The lowest bit turns one into its opposite."""

    NEGATIVE = 0
    NOT_NEGATIVE = 1
    ZERO = 2
    NOT_ZERO = 3


class Instruction(NamedTuple):
    op: Op
    mode: int
    operand: int

    @classmethod
    def decode(cls, word: int) -> "Instruction":
        op, rest = divmod(word, 1 << MODE_BITS + OPERAND_BITS)
        return cls(Op(op), *divmod(rest, 1 << OPERAND_BITS))

    def encode(self) -> int:
        return (self.op << MODE_BITS | self.mode) << OPERAND_BITS | self.operand

    def clocks(self, *, after_product: bool) -> int:
        """A read of the RAM takes a clock more, which a port and a product to come need too."""
        if self.op is Op.LOOK_UP:
            return 3
        is_stored = self.op is Op.STORE and self.mode != Mode.PORT
        is_quick = self.op >= Op.JUMP or self.mode == Mode.IMMEDIATE or is_stored
        return 1 if is_quick and not after_product else 2
