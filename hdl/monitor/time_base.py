"""The sample period and the ASIC's clock, from the tick that also makes the PPG's slot."""

from fractions import Fraction

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.spec import ecg_digital as ecg
from auricle.spec import monitor
from auricle.spec import ppg_core as ppg

_ASIC_EDGES = Fraction(2 * ecg.CLOCK_HZ, monitor.TICK_HZ)


class TimeBase(wiring.Component):
    """Tick 0 is the second clock after reset.

    Members
    -------
    slot_clocks
        For the PPG core.
    sampling, eighth
        A strobe at the start of each sample period, and how far the period has gone.
    asic_step, asic_clk
        A strobe at 1.9 kHz, and a clock that rises as it ends. Both jitter by a tick.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "tick_clocks": In(monitor.REGISTERS["tick_clocks"].width),
                "slot_clocks": Out(ppg.REGISTERS["slot_clocks"].width),
                "sampling": Out(1),
                "eighth": Out(range(monitor.EIGHTHS), init=monitor.EIGHTHS - 1),
                "asic_step": Out(1),
                "asic_clk": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        length, wait = Signal.like(self.tick_clocks), Signal.like(self.tick_clocks, init=2)
        tick, tick_is_next = wait == 1, wait == 2
        too_short = self.tick_clocks < monitor.MIN_TICK_CLOCKS
        m.d.comb += length.eq(Mux(too_short, monitor.MIN_TICK_CLOCKS, self.tick_clocks))
        m.d.sync += wait.eq(Mux(tick, length, wait - 1))
        # A table in place of a multiplier.
        with m.Switch(length):
            for clocks in range(1 << len(length)):
                with m.Case(clocks):
                    m.d.comb += self.slot_clocks.eq(clocks * monitor.SLOT_TICKS)

        last = monitor.SAMPLE_TICKS // monitor.EIGHTHS - 1
        ticks = Signal(range(last + 1), init=last)
        # The ASIC's clock has `step` edges in every `turn` ticks.
        step, turn = _ASIC_EDGES.numerator, _ASIC_EDGES.denominator
        phase = Signal(range(step - turn, step))
        edge = phase >= 0
        # The strobes reach far, so they come from flip-flops, set in the clock before a tick.
        m.d.sync += [
            self.sampling.eq(tick_is_next & (ticks == last) & self.eighth.all()),
            self.asic_step.eq(tick_is_next & edge & ~self.asic_clk),
        ]
        with m.If(tick):
            m.d.sync += [
                ticks.eq(Mux(ticks == last, 0, ticks + 1)),
                self.eighth.eq(self.eighth + (ticks == last)),
                phase.eq(phase + Mux(edge, step - turn, step)),
                self.asic_clk.eq(self.asic_clk ^ edge),
            ]
        return m
