"""An SPI controller for a core in the same FPGA, at half the clock's rate."""

from amaranth import Cat, Module, Signal
from amaranth.lib import stream, wiring
from amaranth.lib.wiring import In, Out

from auricle.spec.registers import WORD_BITS

WORDS = stream.Signature(WORD_BITS)


class SpiWords(wiring.Component):
    """Each word from ``i`` gives one on ``o``, and leaves ``i`` only as that reply is taken."""

    def __init__(self) -> None:
        super().__init__(
            {"i": In(WORDS), "o": Out(WORDS), "sck": Out(1), "copi": Out(1), "cipo": In(1)}
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        word, bit = self.o.payload, Signal(range(WORD_BITS))
        m.d.comb += self.copi.eq(word[-1])
        with m.FSM():
            with m.State("idle"):
                with m.If(self.i.valid):
                    m.d.sync += word.eq(self.i.payload)
                    m.next = "shifting"
            with m.State("shifting"):
                m.d.sync += self.sck.eq(~self.sck)
                with m.If(self.sck):
                    m.d.sync += [word.eq(Cat(self.cipo, word)), bit.eq(bit + 1)]
                    with m.If(bit.all()):
                        m.next = "replying"
            with m.State("replying"):
                m.d.comb += [self.o.valid.eq(1), self.i.ready.eq(self.o.ready)]
                with m.If(self.o.ready):
                    m.next = "idle"
        return m
