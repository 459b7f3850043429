"""RJ to the millisecond, and whether it has jumped."""

from amaranth import Cat, Module, Mux, Signal, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.spec import ptt_processor as ptt
from auricle.spec.ptt_processor import extended as spec


class JWave(wiring.Component):
    """Places J where the summed beat's slope passes through zero, by bisection.

    The slope is positive half a sample before the highest word, and not positive half a sample
    after it. It is taken to be straight between them, which makes the top a parabola.

    Members
    -------
    scanning, slope, topping
        With each word of the sum: its step from the last, and whether it is the highest so far.
    start, rj, found
        ``start`` is a strobe after the last word. From the next clock on, ``rj`` is the lag of the
        highest word or 0, and ``found`` says that this has a word on either side.
    done
        A strobe four clocks after ``start``. The other outputs are valid from the next clock.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                **{name: In(1) for name in ("scanning", "topping", "start", "found")},
                "slope": In(signed(ptt.SUM_BITS + 1)),
                "rj": In(ptt.INTERVAL_BITS),
                "done": Out(1),
                "rj_ms": Out(spec.REGISTERS["rj_ms"].width),
                "jumped": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        # The slopes at either end of the stretch that holds J. Their signs are known.
        before = Signal(ptt.SUM_BITS, reset_less=True)
        after = Signal(signed(ptt.SUM_BITS + 1), reset_less=True)
        was_topping = Signal()
        m.d.sync += was_topping.eq(self.scanning & self.topping)

        # Each bisection gives one bit of J's place, in eighths of a sample.
        turns, eighths = Signal(spec.BISECTIONS + 1), Signal(spec.BISECTIONS)
        bisecting, midway = turns[:-1].any(), Signal.like(after)
        later = midway >= 0
        m.d.comb += [midway.eq(before + after >> 1), self.done.eq(turns[-1])]
        m.d.sync += turns.eq(Cat(self.start, turns))
        newest = Mux(self.scanning, self.slope, midway)
        with m.If(Mux(self.scanning, self.topping, bisecting & later)):
            m.d.sync += before.eq(newest)
        with m.If(Mux(self.scanning, was_topping, bisecting & ~later)):
            m.d.sync += after.eq(newest)
        with m.If(bisecting):
            m.d.sync += eighths.eq(Cat(later, eighths))
        offset_ms = Mux(self.found, (eighths + 1 >> 1) - spec.SAMPLE_MS // 2, 0)
        m.d.comb += self.rj_ms.eq(self.rj * spec.SAMPLE_MS + offset_ms)

        last_rj, moved = Signal.like(self.rj), Signal(signed(len(self.rj) + 1))
        m.d.comb += moved.eq(self.rj - last_rj)
        far = (moved >= spec.JUMP_SAMPLES) | (moved <= -spec.JUMP_SAMPLES)
        with m.If(self.done):
            m.d.sync += self.jumped.eq(self.found & last_rj.any() & far)
            with m.If(self.found):
                m.d.sync += last_rj.eq(self.rj)
        return m
