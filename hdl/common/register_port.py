"""A register map behind SPI."""

from amaranth import Module
from amaranth.hdl import ShapeLike
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.spi import SpiTarget
from auricle.spec.registers import WORD_BITS, Access, Register, RegisterMap


def register_shape(register: Register) -> ShapeLike:
    """A struct of the register's flags, or plain unsigned bits if it has none."""
    if register.flags:
        return data.StructLayout({flag.name: 1 for flag in register.flags})
    return register.width


def _member(register: Register) -> wiring.Member:
    flow = Out if register.access is Access.STORED else In
    members = {"value": flow(register_shape(register)), "r_stb": Out(1)}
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
        An output for a stored register, an input for the others.
    regs.NAME.w_stb, regs.NAME.r_stb
        High at the SCK edge that completes an access. A stored value changes on that edge.
    w_data
        The word being written, valid with a ``w_stb``.
    """

    def __init__(self, registers: RegisterMap) -> None:
        self._registers = registers
        super().__init__(
            {
                "cs_n": In(1),
                "copi": In(1),
                "cipo": Out(1),
                "w_data": Out(WORD_BITS),
                "regs": Out(wiring.Signature({r.name: _member(r) for r in registers})),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.spi = spi = SpiTarget(address_bits=self._registers.address_bits)
        m.d.comb += [
            spi.cs_n.eq(self.cs_n),
            spi.copi.eq(self.copi),
            self.cipo.eq(spi.cipo),
            self.w_data.eq(spi.w_data),
        ]
        with m.If(spi.mapped), m.Switch(spi.address):
            for register in self._registers:
                port = getattr(self.regs, register.name)
                with m.Case(register.address):
                    m.d.comb += [spi.r_data.eq(port.value), port.r_stb.eq(spi.r_stb)]
                    if register.writable:
                        m.d.comb += port.w_stb.eq(spi.w_stb)
        for register in self._registers:
            if register.access is Access.STORED:
                port = getattr(self.regs, register.name)
                with m.If(port.w_stb):
                    m.d.sck += port.value.eq(spi.w_data)
        return m
