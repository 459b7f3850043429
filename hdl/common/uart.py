"""Eight data bits, no parity and one stop bit."""

from amaranth import Cat, Module, Signal
from amaranth.lib import stream, wiring
from amaranth.lib.cdc import FFSynchronizer
from amaranth.lib.wiring import In, Out

BYTES = stream.Signature(8, always_ready=True)
REPLIES = stream.Signature(8)


class Uart(wiring.Component):
    """A byte without its stop bit is dropped."""

    def __init__(self, bit_clocks: int) -> None:
        self._bit_clocks = bit_clocks
        super().__init__(
            {"rx": In(1, init=1), "tx": Out(1), "received": Out(BYTES), "to_send": In(REPLIES)}
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        last = self._bit_clocks - 1
        level, wait, bit = Signal(init=1), Signal(range(last + 1)), Signal(range(11))
        m.submodules.rx = FFSynchronizer(self.rx, level, init=1)
        m.d.sync += [self.received.valid.eq(0), wait.eq(wait - 1)]
        with m.If(bit == 0):
            m.d.sync += [wait.eq(last // 2), bit.eq(~level)]
        with m.Elif(wait == 0):
            m.d.sync += [wait.eq(last), bit.eq(bit + 1)]
            with m.If(bit == 10):
                m.d.sync += [bit.eq(0), self.received.valid.eq(level)]
            with m.Elif((bit == 1) & level):
                m.d.sync += bit.eq(0)
            with m.Else():
                m.d.sync += self.received.payload.eq(Cat(self.received.payload[1:], level))

        # A last 1 follows the stop bit, and stays as the idle line.
        sending, pace = Signal(11, init=1), Signal(range(last + 1))
        m.d.comb += [self.tx.eq(sending[0]), self.to_send.ready.eq(sending[1:] == 0)]
        m.d.sync += pace.eq(pace + 1)
        with m.If(self.to_send.ready):
            m.d.sync += pace.eq(0)
            with m.If(self.to_send.valid):
                m.d.sync += sending.eq(Cat(0, self.to_send.payload, 1, 1))
        with m.Elif(pace == last):
            m.d.sync += [sending.eq(sending >> 1), pace.eq(0)]
        return m
