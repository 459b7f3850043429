"""A register map behind SPI, for a core that keeps running while the host reads and writes."""

from collections.abc import Collection
from dataclasses import replace

from amaranth import Module, Mux, Signal, Value
from amaranth.lib import data, wiring
from amaranth.lib.cdc import FFSynchronizer
from amaranth.lib.wiring import Out

from auricle.hdl.common.cdc import Mailbox
from auricle.hdl.common.pins import forward
from auricle.hdl.common.register_port import RegisterPort, register_member
from auricle.spec.registers import WORD_BITS, Access, RegisterMap

_SHARED = ("cs_n", "copi", "cipo", "r_word", "addressing")


def unstored(registers: RegisterMap) -> RegisterMap:
    """The map for a bridge's port, which passes every write on and keeps none."""
    return RegisterMap(*(replace(r, access=Access.COMMAND) if r.writable else r for r in registers))


def write_members(registers: RegisterMap) -> dict[str, wiring.Member]:
    """What every bridge tells its core of the host's writes."""
    commands = {r.name: 1 for r in registers if r.access is Access.COMMAND}
    return {
        "w_data": Out(WORD_BITS),
        "posted": Out(data.StructLayout(commands)),
        "posted_data": Out(WORD_BITS),
        "write_lost": Out(1),
        "quiet": Out(1),
    }


class RegisterBridge(wiring.Component):
    """Presents the registers in domain ``sync``, whose clock must be at least half as fast as SCK.

    A write crosses in a mailbox and lands within four core clocks, so a stored register holds
    still by the time it can be read back. What the core supplies is copied on every clock, except
    around the moment at which SPI samples it. The core never waits for the host.

    The crossings are in domain ``link``: the core's clock, with a reset that only ever comes
    together with that of ``sck``. ``sync`` may be reset alone. The registers that are named
    ``unused`` read 0 and keep their reset values, so that synthesis drops them.

    Members
    -------
    regs
        As in :class:`RegisterPort`. Values of the registers named in ``on_sck`` and every
        ``r_stb`` are in domain ``sck``; all else is in ``sync``.
    w_data
        The word being written, valid with a ``w_stb``.
    posted.NAME, posted_data
        In ``sck``: a write to a command register has set out.
    write_lost
        In ``sck``: a write was dropped, since the one before had not yet landed.
    quiet
        Low for at least two clocks between the end of any access and the landing of a later write.
    r_address
        In ``sck``: the address, from the edge that completes it, in time for a RAM's first read.
    r_word, addressing
        In ``sck``, as in :class:`RegisterPort`.
    """

    def __init__(
        self, registers: RegisterMap, *, on_sck: Collection[str] = (), unused: Collection[str] = ()
    ) -> None:
        self._registers, self._on_sck = [r for r in registers if r.name not in unused], on_sck
        self._port = RegisterPort(unstored(registers))
        super().__init__(
            {
                **{name: self._port.signature.members[name] for name in _SHARED},
                "regs": Out(wiring.Signature({r.name: register_member(r) for r in registers})),
                "r_address": Out(registers.address_bits),
                **write_members(registers),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.port = port = self._port
        forward(m, self, port, _SHARED)

        write = data.StructLayout({"address": len(port.address), "data": WORD_BITS})
        m.submodules.mailbox = mailbox = Mailbox(write, o_domain="link")
        m.d.comb += [
            mailbox.i.payload.address.eq(port.address),
            mailbox.i.payload.data.eq(port.w_data),
            mailbox.o.ready.eq(1),
            self.r_address.eq(Mux(port.addressing, port.w_data, port.address)),
            self.w_data.eq(mailbox.o.payload.data),
            self.posted_data.eq(port.w_data),
            self.write_lost.eq(mailbox.i.valid & ~mailbox.i.ready),
        ]
        hold = Signal()
        m.submodules.hold = FFSynchronizer(port.hold, hold, o_domain="link", reset_less=False)
        m.d.comb += self.quiet.eq(~hold)

        for register in self._registers:
            ours, theirs = getattr(self.regs, register.name), getattr(port.regs, register.name)
            m.d.comb += ours.r_stb.eq(theirs.r_stb)
            if register.writable:
                with m.If(theirs.w_stb):
                    m.d.comb += mailbox.i.valid.eq(1)
                addressed = mailbox.o.payload.address == register.address
                m.d.comb += ours.w_stb.eq(mailbox.o.valid & addressed)
            if register.access is Access.COMMAND:
                m.d.comb += self.posted[register.name].eq(theirs.w_stb & mailbox.i.ready)

            shown = Value.cast(ours.value)
            if register.access is Access.STORED:
                with m.If(ours.w_stb):
                    m.d.sync += ours.value.eq(self.w_data)
            elif register.name not in self._on_sck:
                shown = Signal(register.width, name=f"{register.name}_copy")
                with m.If(~hold):
                    m.d.sync += shown.eq(ours.value)
            m.d.comb += theirs.value.eq(shown)
        return m
