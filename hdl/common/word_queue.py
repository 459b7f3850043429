"""A queue in a RAM with one port."""

from amaranth import Module, Mux, Signal
from amaranth.lib import stream, wiring
from amaranth.lib.wiring import In, Out
from amaranth.utils import exact_log2

from auricle.hdl.common.scratch_ram import ScratchRam


class WordQueue(wiring.Component):
    """Holds ``depth`` - 1 words. The writer never waits, and the reader gets the other clocks.

    Members
    -------
    o
        A word is withdrawn for a clock after each write, and then offered again.
    overflowed
        High on the clock after a word too many. All that the queue held is then lost.
    """

    def __init__(self, *, width: int, depth: int) -> None:
        self._address_bits = exact_log2(depth)
        super().__init__(
            {
                "i": In(stream.Signature(width, always_ready=True)),
                "o": Out(stream.Signature(width)),
                "overflowed": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.ram = ram = ScratchRam(
            width=len(self.i.payload), address_bits=self._address_bits
        )
        head, tail = Signal(self._address_bits), Signal(self._address_bits)
        written = Signal()
        fetching = ~self.o.valid & (head != tail)
        m.d.comb += [
            ram.enable.eq(self.i.valid | fetching),
            ram.writing.eq(self.i.valid),
            ram.address.eq(Mux(self.i.valid, tail, head)),
            ram.w_data.eq(self.i.payload),
            self.o.payload.eq(ram.r_data),
            self.overflowed.eq(written & (head == tail)),
        ]
        m.d.sync += self.o.valid.eq(~self.i.valid & (fetching | (self.o.valid & ~self.o.ready)))
        m.d.sync += written.eq(self.i.valid)
        with m.If(self.i.valid):
            m.d.sync += tail.eq(tail + 1)
        with m.If(self.o.valid & self.o.ready):
            m.d.sync += head.eq(head + 1)
        return m
