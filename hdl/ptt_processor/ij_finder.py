"""The search for the I and J waves in the summed beat."""

from amaranth import Module, Mux, Signal, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.ptt_processor import streams
from auricle.spec import ptt_processor as ptt


class IjFinder(wiring.Component):
    """Finds J, the maximum, and I, the nearest local minimum before it, in one pass after reset.

    The sums only climb or stay level from I to J, so I is where they last fell. Strict comparisons
    give ties to the earliest word.

    Members
    -------
    rj, ij
        In samples; 0 until found.
    highest
        The sum at J.
    done
        Rises the clock after the last sum, with the final ``rj`` and ``ij``.
    """

    def __init__(self, params: ptt.PttParams = ptt.PUBLISHED) -> None:
        super().__init__(
            {
                "i": In(streams.sums(params)),
                "rj": Out(params.interval_bits),
                "ij": Out(params.interval_bits),
                "done": Out(1),
                "highest": Out(signed(params.sum_bits)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        value, lag = self.i.payload.value, self.i.payload.lag
        highest = Signal.like(value, reset_less=True)
        m.d.comb += self.highest.eq(highest)
        previous = Signal.like(value, reset_less=True)
        begun = Signal()
        last_fall = Signal.like(lag)

        with m.If(self.i.valid):
            m.d.sync += [begun.eq(1), previous.eq(value), self.done.eq(self.i.payload.last)]
            with m.If(begun & (value < previous)):
                m.d.sync += last_fall.eq(lag)
            with m.If(~begun | (value > highest)):
                m.d.sync += [
                    highest.eq(value),
                    self.rj.eq(lag),
                    self.ij.eq(Mux(last_fall, lag - last_fall, 0)),
                ]
        return m
