"""The RAM in which the BCG after each R wave is summed."""

from amaranth import Module, Mux, Signal, signed
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from auricle.hdl.ptt_processor import streams
from auricle.spec import ptt_processor as ptt


class BcgAccumulator(wiring.Component):
    """Adds a window of samples to the RAM after each ``open``, and streams the sums on ``scan``.

    The first window after reset replaces the RAM's contents, so it is never cleared.

    Members
    -------
    i
        The filtered BCG. Samples come at least 2 clocks after each other and after ``open``.
    open, scan
        Strobes, given only while no window is open. ``open`` comes at most 127 times.
    filled
        The RAM holds at least one whole window.
    o
        One sum a clock, from 2 clocks after ``scan``. Its ``lag`` counts from 1.
    """

    def __init__(self, params: ptt.PttParams) -> None:
        self._params = params
        super().__init__(
            {
                "i": In(streams.filtered(params)),
                "open": In(1),
                "scan": In(1),
                "filled": Out(1),
                "o": Out(streams.sums(params)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m, params = Module(), self._params
        m.submodules.ram = ram = Memory(
            shape=signed(params.sum_bits), depth=params.window_words, init=[]
        )
        write, read = ram.write_port(), ram.read_port()

        index = Signal(range(params.window_words + 1))
        adding, scanning = Signal(), Signal()
        m.d.comb += [
            write.en.eq(adding & self.i.valid),
            write.addr.eq(index),
            write.data.eq(Mux(self.filled, read.data, 0) + self.i.payload),
            # Never reading during a write spares synthesis the logic for a collision.
            read.en.eq((adding | scanning) & ~write.en),
            read.addr.eq(index),
            # Held at 0 between scans, so that the finder's comparators do not toggle.
            self.o.payload.value.eq(Mux(self.o.valid, read.data, 0)),
            self.o.payload.lag.eq(index),
            self.o.payload.last.eq(~scanning),
        ]
        m.d.sync += self.o.valid.eq(scanning)

        with m.If(self.open | self.scan):
            m.d.sync += [index.eq(0), adding.eq(self.open), scanning.eq(self.scan)]
        with m.Elif(write.en | scanning):
            m.d.sync += index.eq(index + 1)
            with m.If(index == params.window_words - 1):
                m.d.sync += [adding.eq(0), scanning.eq(0), self.filled.eq(self.filled | adding)]
        return m
