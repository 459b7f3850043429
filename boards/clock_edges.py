"""Making a core's clock from a board's."""

from fractions import Fraction

from amaranth import Module, Mux, Signal


def edges(m: Module, clock_hz: int, board_hz: int) -> Signal:
    """A strobe for each half period, exact on average."""
    share, edge = Fraction(2 * clock_hz, board_hz), Signal()
    step, turn = share.numerator, share.denominator
    phase = Signal(range(step - turn - 1, step))
    m.d.comb += edge.eq(~phase[-1] | (share == 1))
    m.d.sync += phase.eq(phase + Mux(edge, step - turn, step))
    return edge
