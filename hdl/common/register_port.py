"""A register map behind SPI."""

from collections.abc import Iterable

from amaranth import Module, Shape
from amaranth.hdl import ShapeLike
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.spi import SpiTarget
from auricle.spec.registers import WORD_BITS, Access, Register, RegisterMap


def register_shape(register: Register) -> ShapeLike:
    """A struct of the register's fields, or plain unsigned bits if it has none."""
    if register.fields:
        return data.StructLayout({f.name: Shape(f.width, f.signed) for f in register.fields})
    return register.width


def struct_of(registers: RegisterMap, names: Iterable[str]) -> data.StructLayout:
    return data.StructLayout({name: register_shape(registers[name]) for name in names})


def register_member(register: Register) -> wiring.Member:
    """What a port shows the core of one register."""
    flow = Out if register.access is Access.STORED else In
    shape = register_shape(register) if register.words == 1 else WORD_BITS
    reset = register.reset if flow is Out and register.reset else None
    if reset and isinstance(shape, data.Layout):
        reset = shape.from_bits(reset)
    members = {"value": flow(shape, init=reset), "r_stb": Out(1)}
    if register.writable:
        members["w_stb"] = Out(1)
    return Out(wiring.Signature(members))


class RegisterPort(wiring.Component):
    """Storage and address decoding for any :class:`RegisterMap`, wholly in domain ``sck``.

    The host can therefore write and read back at any speed, however slow the core's clock.
    Whatever passes to or from the core goes through :mod:`auricle.hdl.common.cdc` or a
    synchroniser; the 16 clocks of an address are ample to flush one before its data is read.

    Members
    -------
    regs.NAME.value
        An output for a stored register, an input for the others. Of a register with several
        words, the one that ``r_word`` numbers.
    regs.NAME.w_stb, regs.NAME.r_stb
        High at the SCK edge that completes an access. A stored value changes on that edge.
    address, w_data
        Where a write goes and what it holds, valid with a ``w_stb``.
    r_word
        The next word of a burst. It is there at least seven SCK edges before it is sampled.
    addressing, hold
        As in :class:`SpiTarget`.
    """

    def __init__(self, registers: RegisterMap) -> None:
        self._registers = registers
        super().__init__(
            {
                "cs_n": In(1),
                "copi": In(1),
                "cipo": Out(1),
                "address": Out(registers.address_bits),
                "w_data": Out(WORD_BITS),
                "r_word": Out(range(max(r.words for r in registers) + 1)),
                "addressing": Out(1),
                "hold": Out(1),
                "regs": Out(wiring.Signature({r.name: register_member(r) for r in registers})),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.spi = spi = SpiTarget(address_bits=self._registers.address_bits)
        m.d.comb += [
            spi.cs_n.eq(self.cs_n),
            spi.copi.eq(self.copi),
            self.cipo.eq(spi.cipo),
            self.address.eq(spi.address),
            self.w_data.eq(spi.w_data),
            self.addressing.eq(spi.addressing),
            self.hold.eq(spi.hold),
        ]
        with m.If(spi.addressing):
            m.d.sck += self.r_word.eq(0)
        with m.Elif(spi.r_taken):
            m.d.sck += self.r_word.eq(self.r_word + 1)
        with m.If(spi.mapped), m.Switch(spi.address):
            for register in self._registers:
                port = getattr(self.regs, register.name)
                with m.Case(register.address):
                    m.d.comb += [spi.r_data.eq(port.value), port.r_stb.eq(spi.r_stb)]
                    if register.words > 1:
                        m.d.comb += spi.r_more.eq(self.r_word != register.words)
                    if register.writable:
                        m.d.comb += port.w_stb.eq(spi.w_stb)
        for register in self._registers:
            if register.access is Access.STORED:
                port = getattr(self.regs, register.name)
                with m.If(port.w_stb):
                    m.d.sck += port.value.eq(spi.w_data)
        return m
