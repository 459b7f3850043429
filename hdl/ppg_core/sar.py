"""The ADC's successive-approximation register."""

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.ppg_core.streams import CONVERSIONS
from auricle.spec import ppg_core as ppg


class Sar(wiring.Component):
    """Converts, a bit each clock, once ``sample`` has fallen.

    Members
    -------
    dac, comparator
        The code on trial, and whether the held voltage is at least that high. The answer is taken
        at the end of the same clock.
    o
        The code, with ``slot`` beside it, ten clocks after ``sample`` falls.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "sample": In(1),
                "slot": In(range(ppg.SLOTS)),
                "dac": Out(ppg.ADC_BITS),
                "comparator": In(1),
                "o": Out(CONVERSIONS),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        sampled = Signal()
        on_trial = Signal.like(self.dac)
        m.d.sync += [sampled.eq(self.sample), self.o.valid.eq(on_trial[0])]
        with m.If(sampled & ~self.sample):
            m.d.sync += [bits.eq(1 << (ppg.ADC_BITS - 1)) for bits in (on_trial, self.dac)]
        with m.Else():
            kept = Mux(self.comparator, self.dac, self.dac & ~on_trial)
            m.d.sync += [on_trial.eq(on_trial >> 1), self.dac.eq(kept | on_trial >> 1)]
        m.d.comb += [self.o.payload.code.eq(self.dac), self.o.payload.slot.eq(self.slot)]
        return m
