"""The course of one measurement."""

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.ptt_processor import streams
from auricle.spec import ptt_processor as ptt


class Control(wiring.Component):
    """From reset: pass ``samples`` pairs, let the filter drain, have the RAM searched, finish.

    Members
    -------
    i, o
        Pairs beyond the measurement's last are taken and dropped.
    window_fits
        A window that begins with the pair last passed would end within the measurement.
    filtering, filled, found
        The filter's ``busy``, the accumulator's ``filled`` and the finder's ``done``.
    scan
        One strobe, unless the RAM is empty.
    done, data_ready
        Rise together, at least a clock after the last result changed. ``done`` stays high;
        ``data_ready`` lasts one clock.
    """

    def __init__(self, params: ptt.PttParams) -> None:
        self._params = params
        super().__init__(
            {
                "i": In(streams.pairs(params)),
                "o": Out(streams.pairs(params)),
                "samples": In(params.sample_number_bits),
                "window_fits": Out(1),
                "filtering": In(1),
                "filled": In(1),
                "found": In(1),
                "scan": Out(1),
                "done": Out(1),
                "data_ready": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m, params = Module(), self._params
        passed = Signal.like(self.samples)
        left = Signal.like(self.samples)
        collecting = left != 0
        m.d.comb += [
            left.eq(self.samples - passed),
            self.window_fits.eq(left >= params.window_words - 1),
            self.o.payload.eq(self.i.payload),
            self.o.valid.eq(self.i.valid & collecting),
            self.i.ready.eq(self.o.ready | ~collecting),
        ]
        with m.If(self.o.valid & self.o.ready):
            m.d.sync += passed.eq(passed + 1)

        drained = Signal()
        with m.If(~collecting & ~self.filtering & ~drained):
            m.d.sync += drained.eq(1)
            m.d.comb += self.scan.eq(self.filled)
        finished = drained & (self.found | ~self.filled)
        m.d.sync += [self.done.eq(finished), self.data_ready.eq(finished & ~self.done)]
        return m
