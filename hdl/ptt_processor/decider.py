"""Which of the envelope's peaks are beats."""

from enum import Enum

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.carry import add, at_least, exceeds
from auricle.hdl.ptt_processor.streams import BEATS, PEAKS
from auricle.spec.ptt_processor import extended as spec


class Step(Enum):
    IDLE = 0
    BACK = 1
    PEAK = 2
    FADE = 3


class Decider(wiring.Component):
    """Judges each peak against a threshold between running levels of signal and noise.

    When a beat is overdue, the best peak since the last one is first tried at half the threshold.
    Both trials, and the signal level's fading in silence, take turns on the same arithmetic.

    Members
    -------
    tick
        A sample has come. None may come within four clocks after a peak.
    o
        A beat found by searching back comes 2 clocks after the peak, and the peak's own after 3.
    """

    def __init__(self) -> None:
        super().__init__({"tick": In(1), "i": In(PEAKS), "o": Out(BEATS)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        step, peak = Signal(Step), self.i.payload
        signal = Signal(spec.HEIGHT_BITS, init=spec.FIRST_LEVEL)
        noise, last, best = (Signal(spec.HEIGHT_BITS, name=n) for n in ("noise", "last", "best"))
        interval = Signal(range(spec.MAX_INTERVAL + 1), init=spec.FIRST_INTERVAL)
        since = Signal(range(spec.MAX_AGE + 1), init=spec.MAX_AGE)
        best_age, overdue, silent = Signal.like(since), Signal(), Signal()
        for counter in (since, best_age):
            with m.If(self.tick & ~counter.all()):
                m.d.sync += counter.eq(counter + 1)

        back, fading = step == Step.BACK, step == Step.FADE
        not_height, gap = Signal.like(signal), Signal.like(since)
        threshold = Signal(spec.HEIGHT_BITS + 1)
        m.d.comb += [
            not_height.eq(~Mux(back, best, Mux(fading, noise, peak.height))),
            gap.eq(since - peak.age),
            threshold.eq((signal + noise)[1:] + add(noise[2:], signal[4:], 0)),
        ]
        t_wave = ~at_least(gap, spec.T_WAVE_SAMPLES) & exceeds(last, Cat(1, not_height))
        large = at_least(peak.height, spec.LEAST_HEIGHT)
        possible = large & at_least(gap, spec.REFRACTORY_SAMPLES) & ~t_wave
        above = ~exceeds(Mux(back, threshold[1:], threshold), not_height, or_equal=True)
        accept, level, moved = Signal(), Signal.like(signal), Signal.like(signal)
        m.d.comb += [
            accept.eq(above & Mux(back, overdue, (step == Step.PEAK) & possible)),
            level.eq(Mux(accept | fading, signal, noise)),
            moved.eq(_towards(level, not_height)),
        ]

        m.d.sync += self.o.valid.eq(accept)
        with m.If(self.i.valid | (step != Step.IDLE)):
            m.d.sync += step.eq(step + 1)
        with m.If(self.i.valid):
            m.d.sync += [
                overdue.eq(~exceeds(interval + interval[1:], ~gap, or_equal=True)),
                silent.eq(large & ~exceeds(interval << 1, ~gap, or_equal=True)),
            ]
        with m.If(accept | (fading & silent)):
            m.d.sync += signal.eq(moved)
        with m.If(accept):
            m.d.sync += [since.eq(Mux(back, best_age, peak.age)), self.o.payload.late.eq(back)]
        with m.If(accept | (back & overdue)):
            m.d.sync += best.eq(0)
        with m.If(accept & back):
            m.d.sync += noise.eq(noise >> 1)
        with m.Elif(accept):
            not_gap = ~gap[:-1] & ~gap[-1].replicate(len(interval))
            m.d.sync += [
                silent.eq(0),
                last.eq(peak.height),
                interval.eq(_towards(interval, not_gap)),
            ]
        with m.Elif(step == Step.PEAK):
            m.d.sync += noise.eq(moved)
            with m.If(possible & ~exceeds(best, not_height, or_equal=True)):
                m.d.sync += [best.eq(peak.height), best_age.eq(peak.age)]
        m.d.comb += self.o.payload.age.eq(since)
        return m


def _towards(level: Value, not_target: Value) -> Value:
    """An eighth of the way, rounded down."""
    total = level + not_target
    difference = Cat(~total[:-1], total[-1]).as_signed()
    return level + (difference >> spec.STEP_SHIFT)
