"""A register map behind a parallel bus, for a core that keeps running on a clock of its own."""

from collections.abc import Collection

from amaranth import Module, Mux, Signal
from amaranth.lib import data, wiring
from amaranth.lib.wiring import Out

from auricle.hdl.common.cdc import Mailbox
from auricle.hdl.common.parallel_port import ParallelPort, parallel_member
from auricle.hdl.common.parallel_target import LANES, store
from auricle.hdl.common.pins import bus_signals, forward
from auricle.hdl.common.register_bridge import unstored, write_members
from auricle.spec.buses import Bus
from auricle.spec.registers import WORD_BITS, Access, RegisterMap

REST_CLOCKS = 15
"""After a write. The cores count on 16 clocks from one to the next, as over the fastest SPI."""


class ParallelBridge(wiring.Component):
    """As :class:`RegisterBridge`, but the two clocks may have any rates.

    Each access crosses in a mailbox, and the bus waits until the core has taken it. So no write is
    ever dropped. For a read the core leaves the value in ``reply``, which then holds still until
    the next access. Only reads of the registers named in ``on_sck`` need no crossing.

    Members
    -------
    write_lost, quiet
        Always low.
    """

    def __init__(self, registers: RegisterMap, bus: Bus, *, on_sck: Collection[str] = ()) -> None:
        self._registers, self._bus, self._on_sck = registers, bus, on_sck
        self._port = ParallelPort(unstored(registers), bus)
        super().__init__(
            {
                **bus_signals(bus),
                "regs": Out(wiring.Signature({r.name: parallel_member(r) for r in registers})),
                "r_word": self._port.signature.members["r_word"],
                "r_address": self._port.signature.members["address"],
                **write_members(registers),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.port = port = self._port
        forward(m, self, port, (*self._bus.signals, "r_word"))

        crossing = [r for r in self._registers if r.writable or r.name not in self._on_sck]
        address_bits = max(r.address for r in crossing).bit_length()
        access = data.StructLayout({"address": address_bits, "lanes": LANES, "data": WORD_BITS})
        m.submodules.mailbox = mailbox = Mailbox(access, o_domain="link")
        reply = Signal(WORD_BITS)
        resting = Signal(range(REST_CLOCKS + 1))
        arrived, taken = mailbox.o.payload, mailbox.o.valid & mailbox.o.ready
        m.d.comb += [
            mailbox.i.payload.address.eq(port.address),
            mailbox.i.payload.lanes.eq(Mux(port.writing, port.lanes, 0)),
            mailbox.i.payload.data.eq(port.w_data),
            mailbox.o.ready.eq(resting == 0),
            port.busy.eq(~mailbox.i.ready),
            self.r_address.eq(port.address),
            self.w_data.eq(arrived.data),
            self.posted_data.eq(port.w_data),
        ]
        with m.If(taken & arrived.lanes.any()):
            m.d.link += resting.eq(REST_CLOCKS)
        with m.Elif(resting != 0):
            m.d.link += resting.eq(resting - 1)

        for register in self._registers:
            ours, theirs = getattr(self.regs, register.name), getattr(port.regs, register.name)
            addressed = taken & (arrived.address == register.address)
            m.d.comb += [ours.begin.eq(theirs.begin), ours.r_stb.eq(theirs.r_stb)]
            if register.writable:
                with m.If(theirs.w_stb):
                    m.d.comb += mailbox.i.valid.eq(1)
                m.d.comb += ours.w_stb.eq(addressed & arrived.lanes.any())
            if register.access is Access.COMMAND:
                m.d.comb += self.posted[register.name].eq(theirs.w_stb)
            if register.access is Access.STORED:
                with m.If(ours.w_stb):
                    store(m, "sync", ours.value, self.w_data, arrived.lanes)

            if register.name in self._on_sck:
                m.d.comb += theirs.value.eq(ours.value)
                continue
            m.d.comb += theirs.value.eq(reply)
            with m.If(theirs.begin):
                m.d.comb += mailbox.i.valid.eq(1)
            with m.If(addressed):
                m.d.link += reply.eq(ours.value)
        return m
