"""A small accumulator machine. It has a whole sample period for what a few adders would do."""

from enum import IntEnum
from functools import reduce
from operator import or_
from typing import NamedTuple

from amaranth import Cat, Module, Mux, Signal, Value, signed
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out
from amaranth.utils import ceil_log2

from auricle.hdl.common.banked_rom import BankedRom
from auricle.hdl.common.carry import add_with_carry
from auricle.hdl.common.scratch_ram import ScratchRam

BITS = 24
FACTOR_BITS = 16
_FACTORS = (BITS, FACTOR_BITS)
OPERAND_BITS = 10
ROW_BITS = 4
"""Arrays begin on rows of 16 words, so that an operand can name any of them."""
PORT_BITS = 4
PRODUCT = "wide_product"
"""The name of the multiplier's result, by which the proof of equivalence finds it."""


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
    INDEX = 7
    JUMP = 8
    """This and all that follow are jumps."""
    CALL = 9
    """Also loads the address to return to."""
    RETURN = 10
    """Jumps to its operand's value."""
    CALL_HIGH = 11
    """A call into the ROM's second page. Any other jump but a return stays on its own page."""
    IF_NEGATIVE = 12
    UNLESS_NEGATIVE = 13
    IF_ZERO = 14
    UNLESS_ZERO = 15


class Mode(IntEnum):
    """Where the operand is. In a jump these bits are the top of the target."""

    DIRECT = 0
    INDEXED = 1
    IMMEDIATE = 2
    PORT = 3


INSTRUCTION = data.StructLayout({"operand": OPERAND_BITS, "mode": 2, "op": 4})

PAGE_BITS: int = INSTRUCTION["op"].offset


class Program(NamedTuple):
    """The ROM's words, and how many words of RAM they use."""

    code: tuple[int, ...]
    words: int


class Processor(wiring.Component):
    """Runs ``program`` from a ROM, two clocks to an instruction, on signed words in a RAM.

    Members
    -------
    port
        The port that the present instruction names, if it names one.
    reading, r_data, r_valid
        A read waits until ``r_valid``, and takes ``r_data`` with that clock.
    writing, w_data, index
        A write takes one clock, and shows the index register.
    """

    def __init__(self, program: Program) -> None:
        self._program = program
        super().__init__(
            {
                "port": Out(PORT_BITS),
                "reading": Out(1),
                "r_data": In(BITS),
                "r_valid": In(1),
                "writing": Out(1),
                "w_data": Out(BITS),
                "index": Out(ceil_log2(program.words)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.program = fetch = BankedRom(self._program.code, width=INSTRUCTION.size)
        m.submodules.words = ram = ScratchRam(width=BITS, address_bits=len(self.index))
        now = INSTRUCTION(fetch.data)
        acc, following = self.w_data, Signal.like(fetch.address)
        begun, executing, finishing = Signal(), Signal(), Signal()

        # An instruction's first clock reads its operand, and the second executes it.
        is_jump, storing, on_port = now.op >= Op.JUMP, now.op == Op.STORE, now.mode == Mode.PORT
        operand = Signal(BITS)
        m.d.comb += [
            ram.enable.eq(~executing | (storing & ~on_port)),
            ram.address.eq(
                Mux(now.mode == Mode.INDEXED, (now.operand << ROW_BITS) + self.index, now.operand)
            ),
            ram.writing.eq(executing),
            ram.w_data.eq(acc),
            self.port.eq(now.operand),
            self.reading.eq(executing & on_port & ~is_jump & ~storing),
            self.writing.eq(executing & on_port & storing),
            finishing.eq(executing & (self.r_valid | ~self.reading)),
        ]
        # To subtract is to add the operand's inverse and 1. A call loads the way back.
        calling, subtracting = now.op.matches(Op.CALL, Op.CALL_HIGH), now.op == Op.SUBTRACT
        named = _one_of(
            (~calling & now.mode.matches(Mode.DIRECT, Mode.INDEXED), ram.r_data),
            (~calling & (now.mode == Mode.IMMEDIATE), now.operand),
            (~calling & on_port, self.r_data),
            (calling, following),
        )
        m.d.comb += operand.eq(named ^ subtracting.replicate(BITS))

        # The next instruction is fetched as this one finishes.
        negative, zero, taken = acc.as_signed() < 0, acc == 0, Signal()
        with m.Switch(now.op):
            for op, condition in (
                (Op.JUMP, 1),
                (Op.CALL, 1),
                (Op.CALL_HIGH, 1),
                (Op.IF_NEGATIVE, negative),
                (Op.UNLESS_NEGATIVE, ~negative),
                (Op.IF_ZERO, zero),
                (Op.UNLESS_ZERO, ~zero),
            ):
                with m.Case(op):
                    m.d.comb += taken.eq(condition)
        m.d.comb += [fetch.enable.eq(finishing | ~begun), fetch.address.eq(following)]
        with m.If(executing & (now.op == Op.RETURN)):
            m.d.comb += fetch.address.eq(ram.r_data)
        with m.Elif(executing & taken):
            page = Mux(calling, now.op == Op.CALL_HIGH, following >> PAGE_BITS)
            m.d.comb += fetch.address.eq(Cat(now.operand, now.mode, page))
        m.d.sync += [begun.eq(1), executing.eq(~fetch.enable)]
        with m.If(fetch.enable):
            m.d.sync += following.eq(fetch.address + 1)

        # A product has a clock to itself, since the next instruction's first has no use for `acc`.
        # Its factors' registers have no reset, so that they can be those of a DSP block.
        left, right = (Signal(signed(n), reset_less=True, name=f"factor{n}") for n in _FACTORS)
        product = Signal(signed(sum(_FACTORS)), name=PRODUCT)
        multiplying, scaling = Signal(), Signal()
        m.d.comb += product.eq(left * right)
        m.d.sync += [
            multiplying.eq(finishing & (now.op == Op.MULTIPLY)),
            scaling.eq(finishing & (now.op == Op.SCALE)),
        ]
        with m.If(finishing & now.op.matches(Op.MULTIPLY, Op.SCALE)):
            m.d.sync += [left.eq(acc), right.eq(operand)]
        with m.If(finishing & (now.op == Op.INDEX)):
            m.d.sync += self.index.eq(operand)

        adding = executing & now.op.matches(Op.ADD, Op.SUBTRACT)
        result = _one_of(
            (adding, add_with_carry(acc, operand, subtracting)),
            (executing & ((now.op == Op.LOAD) | calling), operand),
            (executing & (now.op == Op.AND), acc & operand),
            (multiplying, product),
            (scaling, product >> FACTOR_BITS - 1),
        )
        changing = now.op.matches(Op.LOAD, Op.ADD, Op.SUBTRACT, Op.AND) | calling
        with m.If((finishing & changing) | multiplying | scaling):
            m.d.sync += acc.eq(result)
        return m


def _one_of(*choices: tuple[Value, Value]) -> Value:
    """The word whose condition holds, or 0. With one adder for both signs it saves 40 LUT4."""
    return reduce(or_, (Mux(chosen, word, 0)[:BITS] for chosen, word in choices))
