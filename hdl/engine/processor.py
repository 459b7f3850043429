"""A small accumulator machine. It has a whole sample period for what a few adders would do."""

from collections.abc import Sequence
from functools import reduce
from operator import or_
from types import SimpleNamespace

from amaranth import Cat, Const, Module, Mux, Signal, Value, signed
from amaranth.lib import data, wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out
from amaranth.utils import ceil_log2

from auricle.firmware.language import Output
from auricle.firmware.program import Program
from auricle.hdl.common.carry import add_with_carry
from auricle.hdl.common.scratch_ram import ScratchRam
from auricle.spec import engine as spec
from auricle.spec.engine import BITS, Mode, Op

PRODUCT = "wide_product"
"""The name of the multiplier's result, by which the proof of equivalence finds it."""
FETCH = wiring.Signature(
    {"address": Out(range(spec.MOST_CODE)), "enable": Out(1), "data": In(spec.CODE_BITS)}
)
"""``data`` follows ``enable`` by one clock, and then holds."""
_INSTRUCTION = data.StructLayout(
    {"operand": spec.OPERAND_BITS, "mode": spec.MODE_BITS, "op": spec.OP_BITS}
)
_FACTORS = (BITS, spec.FACTOR_BITS)


class Processor(wiring.Component):
    """Runs ``program`` from a ROM. Without one it has ``fetch``, and all the RAM that it can name.

    Members
    -------
    port
        The port that the present instruction names, if it names one.
    reading, r_data, r_valid
        A read waits until ``r_valid``, and takes ``r_data`` with that clock.
    writing, w_data, index
        A write takes one clock, and shows the index register. Both hold for one clock more.
    """

    def __init__(self, program: Program | None) -> None:
        self._program = program
        super().__init__(
            {
                **({} if program else {"fetch": Out(FETCH)}),
                "port": Out(spec.PORT_BITS),
                "reading": Out(1),
                "r_data": In(BITS),
                "r_valid": In(1),
                "writing": Out(1),
                "w_data": Out(BITS),
                "index": Out(ceil_log2(program.words if program else spec.MOST_WORDS)),
            }
        )

    def writes(self, port: Output) -> Value:
        return self.writing & (self.port == port.number)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        fetch = _add_rom(m, self._program.code) if self._program else self.fetch
        m.submodules.words = ram = ScratchRam(width=BITS, address_bits=len(self.index))
        now, acc = _INSTRUCTION(fetch.data), self.w_data
        has_target, storing, on_port = now.op >= Op.JUMP, now.op == Op.STORE, now.mode == Mode.PORT

        # An instruction's first clock reads its operand, and the second executes it. One with
        # nothing to read executes at once, unless the last one's product has yet to come.
        fetched, second, looking = Signal(), Signal(), Signal()
        multiplying, scaling, executing, finishing = Signal(), Signal(), Signal(), Signal()
        is_quick = has_target | (now.mode == Mode.IMMEDIATE) | (storing & ~on_port)
        m.d.comb += [
            executing.eq(second | (fetched & is_quick & ~multiplying & ~scaling)),
            self.port.eq(now.operand),
            self.reading.eq(second & on_port & ~has_target & ~storing),
            self.writing.eq(second & on_port & storing),
            finishing.eq(executing & (self.r_valid | ~self.reading)),
        ]

        # The next instruction is fetched as this one finishes. A look-up fetches its word first.
        following, calling = Signal.like(fetch.address), now.op == Op.CALL
        looks_up = executing & (now.op == Op.LOOK_UP)
        holds = Mux(now.mode[1], acc == 0, acc[-1]) ^ now.mode[0]
        m.d.comb += [fetch.enable.eq(finishing | ~fetched), fetch.address.eq(following)]
        with m.If(executing & now.op.matches(Op.RETURN, Op.LOOK_UP)):
            m.d.comb += fetch.address.eq(ram.r_data)
        with m.Elif(executing & calling):
            m.d.comb += fetch.address.eq(Cat(Const(0, spec.CALL_SHIFT), now.operand, now.mode))
        with m.Elif(executing & has_target & ((now.op == Op.JUMP) | holds)):
            m.d.comb += fetch.address.eq(Cat(now.operand, following[spec.OPERAND_BITS :]))
        m.d.sync += [fetched.eq(~looks_up), looking.eq(looks_up), second.eq(~fetch.enable)]
        with m.If(fetch.enable & ~looks_up):
            m.d.sync += following.eq(fetch.address + 1)

        # To subtract is to add the operand's inverse and 1. A store passes `acc` through the AND.
        operand, result = Signal(BITS), Signal(BITS)
        is_named, subtracting = fetched & ~calling & ~storing, fetched & (now.op == Op.SUBTRACT)
        named = _one_of(
            (is_named & now.mode.matches(Mode.DIRECT, Mode.INDEXED), ram.r_data),
            (is_named & (now.mode == Mode.IMMEDIATE), now.operand),
            (is_named & on_port, self.r_data),
            (fetched & calling, following),
            (looking, fetch.data),
        )
        m.d.comb += operand.eq(named ^ (subtracting | (fetched & storing)).replicate(BITS))

        # A product has a clock to itself. Its factors' registers have no reset, so that they can be
        # those of a DSP block.
        left, right = (Signal(signed(n), reset_less=True, name=f"factor{n}") for n in _FACTORS)
        product = Signal(signed(sum(_FACTORS)), name=PRODUCT)
        m.d.comb += product.eq(left * right)
        m.d.sync += [
            multiplying.eq(finishing & (now.op == Op.MULTIPLY)),
            scaling.eq(finishing & (now.op == Op.SCALE)),
        ]
        with m.If(finishing & now.op.matches(Op.MULTIPLY, Op.SCALE)):
            m.d.sync += [left.eq(acc), right.eq(operand)]

        adding = now.op.matches(Op.ADD, Op.SUBTRACT, Op.ADD_TO, Op.POINT)
        m.d.comb += result.eq(
            _one_of(
                (executing & adding, add_with_carry(acc, operand, subtracting)),
                ((executing & now.op.matches(Op.LOAD, Op.INDEX, Op.CALL)) | looking, operand),
                (executing & now.op.matches(Op.AND, Op.STORE), acc & operand),
                (multiplying, product),
                (scaling, product >> spec.FRACTION_BITS),
            )
        )
        changing = now.op.matches(Op.LOAD, Op.ADD, Op.SUBTRACT, Op.AND, Op.ADD_TO, Op.CALL)
        with m.If((finishing & changing) | multiplying | scaling | looking):
            m.d.sync += acc.eq(result)
        with m.If(finishing & now.op.matches(Op.INDEX, Op.POINT)):
            m.d.sync += self.index.eq(result)

        row = now.operand << spec.ROW_BITS
        reads = fetched & ~second & ~is_quick & ~on_port
        m.d.comb += [
            ram.writing.eq(executing),
            ram.enable.eq(Mux(executing, now.op.matches(Op.STORE, Op.ADD_TO) & ~on_port, reads)),
            ram.address.eq(Mux(now.mode == Mode.INDEXED, row + self.index, now.operand)),
            ram.w_data.eq(result),
        ]
        return m


def _add_rom(m: Module, code: Sequence[int]) -> SimpleNamespace:
    """With the members of :data:`FETCH`."""
    m.submodules.program = rom = Memory(shape=spec.CODE_BITS, depth=len(code), init=code)
    port = rom.read_port()
    return SimpleNamespace(address=port.addr, enable=port.en, data=port.data)


def _one_of(*choices: tuple[Value, Value]) -> Value:
    """The word whose condition holds, or 0. With one adder for both signs it saves 40 LUT4."""
    return reduce(or_, (Mux(chosen, word, 0)[:BITS] for chosen, word in choices))
