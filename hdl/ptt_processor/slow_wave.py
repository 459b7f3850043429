"""The slow part of the ECG, in which a wide beat is as large as a narrow one."""

from amaranth import Module, Mux, Signal, Value, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.carry import add_or_subtract
from auricle.hdl.ptt_processor.streams import FILTERED
from auricle.spec import ptt_processor as ptt
from auricle.spec.ptt_processor import extended as spec


class SlowWave(wiring.Component):
    """Two leaky sums in a row, which undo the band-pass below 20 Hz. Neither can overflow.

    Members
    -------
    size, down
        The second sum over 16, limited, and its sign. They follow each sample by a clock.
    """

    def __init__(self) -> None:
        super().__init__(
            {"i": In(FILTERED), "size": Out(range(spec.MAX_SWING + 1)), "down": Out(1)}
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        first = Signal(signed(ptt.FILTERED_BITS + spec.LEAK_SHIFT))
        second = Signal(signed(len(first) + spec.LEAK_SHIFT))
        with m.If(self.i.valid):
            m.d.sync += [
                first.eq(_leaked(first) + self.i.payload),
                second.eq(_leaked(second) + first),
            ]
        whole, down = second[spec.LEAK_SHIFT :], second[-1]
        size = Signal(len(whole))
        m.d.comb += [
            size.eq((whole ^ down.replicate(len(whole))) + (down & ~_rounds_up(second))),
            self.size.eq(Mux(size[len(self.size) :].any(), spec.MAX_SWING, size)),
            self.down.eq(down),
        ]
        return m


def _rounds_up(total: Value) -> Value:
    return total[-1] & total[: spec.LEAK_SHIFT].any()


def _leaked(total: Value) -> Value:
    """Less a sixteenth, which is rounded towards 0 so that either sign is alike."""
    leak = total >> spec.LEAK_SHIFT
    return add_or_subtract(total, leak, subtract=Value.cast(1), one_more=_rounds_up(total))
