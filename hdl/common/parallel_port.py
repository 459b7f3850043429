"""A register map behind a parallel bus."""

from amaranth import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.parallel_target import LANES, NUMBER_BITS, ParallelTarget, store
from auricle.hdl.common.pins import bus_signals, forward
from auricle.hdl.common.register_port import register_member
from auricle.spec.buses import Bus
from auricle.spec.registers import WORD_BITS, Access, Register, RegisterMap

_PASSED = ("address", "writing", "w_data", "lanes", "busy")


def parallel_member(register: Register) -> wiring.Member:
    return Out(wiring.Signature({**register_member(register).signature.members, "begin": Out(1)}))


class ParallelPort(wiring.Component):
    """As :class:`RegisterPort`, with ``sck`` for the bus's clock and an address for every word.

    Members
    -------
    regs.NAME.begin, regs.NAME.r_stb
        High before a read of the register's first word, and as the master takes its last word.
    r_word
        The word that is addressed, two edges before it is sampled.
    address, writing, w_data, lanes, busy
        As in :class:`ParallelTarget`.
    """

    def __init__(self, registers: RegisterMap, bus: Bus) -> None:
        self._registers, self._bus = registers, bus
        super().__init__(
            {
                **bus_signals(bus),
                "address": Out(NUMBER_BITS),
                "writing": Out(1),
                "w_data": Out(WORD_BITS),
                "lanes": Out(LANES),
                "busy": In(1),
                "r_word": Out(range(max(r.words for r in registers) + 1)),
                "regs": Out(wiring.Signature({r.name: parallel_member(r) for r in registers})),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.target = target = ParallelTarget(self._bus)
        forward(m, self, target, (*self._bus.signals, *_PASSED))
        for register in self._registers:
            port = getattr(self.regs, register.name)
            first, last = register.address, register.address + register.words - 1
            is_first, is_last = target.address == first, target.address == last
            within = (target.address >= first) & (target.address <= last)
            with m.If(within if register.words > 1 else is_first):
                m.d.comb += [target.mapped.eq(1), target.r_data.eq(port.value)]
                if register.words > 1:
                    m.d.comb += self.r_word.eq(target.address - first)
            m.d.comb += [
                port.begin.eq(target.issue & ~target.writing & is_first),
                port.r_stb.eq(target.r_stb & is_last),
            ]
            if register.writable:
                m.d.comb += port.w_stb.eq(target.issue & target.writing & is_first)
            if register.access is Access.STORED:
                with m.If(port.w_stb):
                    store(m, "sck", port.value, target.w_data, target.lanes)
        return m
