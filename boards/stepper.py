"""Carrying out the bridge's commands on a core's clock, reset and SPI pins."""

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.uart import BYTES, REPLIES
from auricle.spec import uart_bridge as bridge
from auricle.spec.uart_bridge import Op


class Stepper(wiring.Component):
    """A command must not come before the last one's reply has been taken.

    Members
    -------
    edge
        The core's clock may turn. Otherwise this block waits.
    clk, rst, sck, cs_n, copi, cipo, events
        The core's pins. ``sck`` pulses together with ``clk``.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "commands": In(BYTES),
                "replies": Out(REPLIES),
                "identity": In(8),
                "events": In(2),
                **dict.fromkeys(("edge", "cipo"), In(1)),
                **dict.fromkeys(("busy", "clk", "rst", "sck", "copi"), Out(1)),
                "cs_n": Out(1, init=1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        op, argument = Signal(2), Signal(bridge.OP_SHIFT)
        clocks, ending = Signal(bridge.MOST_EXPONENT + 1), Signal()
        shifting = op == Op.SHIFT
        enough = Mux(shifting, clocks[2], clocks.bit_select(argument, 1) | clocks[-1])
        m.d.comb += self.copi.eq(argument[3])
        taken = ending & self.replies.ready
        m.d.sync += ending.eq(ending & ~taken)
        with m.If(~self.busy):
            m.d.sync += clocks.eq(0)
            with m.If(self.commands.valid):
                m.d.sync += [Cat(argument, op).eq(self.commands.payload), self.busy.eq(1)]
                m.d.sync += self.rst.eq(self.commands.payload[bridge.OP_SHIFT :] == Op.RESET)
                with m.If(self.commands.payload[bridge.OP_SHIFT :] == Op.SHIFT):
                    m.d.sync += self.cs_n.eq(0)
        with m.Elif(self.edge & self.clk):
            m.d.sync += [self.clk.eq(0), self.sck.eq(0)]
            with m.If(shifting):
                m.d.sync += argument[:4].eq(Cat(self.cipo, argument))
        with m.Elif(self.edge & ~enough):
            m.d.sync += [self.clk.eq(1), self.sck.eq(shifting), clocks.eq(clocks + 1)]
        with m.Elif(self.edge):
            m.d.sync += [self.busy.eq(0), self.rst.eq(0), ending.eq(1)]
            with m.If(shifting):
                m.d.sync += self.cs_n.eq(argument[4])

        before, first, second = Signal(2), Signal(), Signal(2)
        rose = self.events & ~before
        m.d.sync += [
            before.eq(self.events),
            first.eq(first & ~taken | rose[0]),
            second.eq(Mux(taken, 0, second) + rose[1]),
        ]
        m.d.comb += [
            self.replies.valid.eq(ending),
            self.replies.payload.eq(
                Mux(op == Op.IDENTIFY, self.identity, Cat(argument[:4], first, before[0], second))
            ),
        ]
        return m
