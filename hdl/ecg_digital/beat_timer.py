"""From the comparator's pulses to their midpoints and the intervals between beats."""

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.register_port import struct_of
from auricle.hdl.ecg_digital.streams import PULSES
from auricle.spec import ecg_digital as ecg
from auricle.spec.registers import WORD_BITS

SETTINGS = struct_of(ecg.REGISTERS, ("glitch", "widest", "shortest"))
SINCE_BITS = WORD_BITS + 2


class BeatTimer(wiring.Component):
    """Debounces, then times each pulse as it ends.

    A pulse is rejected if it is too wide, or if its midpoint comes within three quarters of the
    shortest interval after the last beat's.

    Members
    -------
    active
        The comparator, high for a beat whatever the polarity.
    pulse
        Follows ``active`` once that has held for ``glitch`` clocks, so both edges are equally late.
    o
        Valid as ``pulse`` falls. The payload holds for at least eight clocks.
    since
        Half clocks from the last beat's midpoint.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "settings": In(SETTINGS),
                "active": In(1),
                "pulse": Out(1),
                "o": Out(PULSES),
                "since": Out(SINCE_BITS, init=1 << SINCE_BITS - 1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        s, out = self.settings, self.o.payload
        differing = Signal.like(s.glitch, init=1)
        turning = (
            (self.active != self.pulse) & (differing >= s.glitch) & (differing >= ecg.MIN_GLITCH)
        )
        m.d.sync += [
            self.pulse.eq(self.pulse ^ turning),
            differing.eq(Mux((self.active != self.pulse) & ~turning, differing + 1, 1)),
        ]

        # Each of these counters stops once its top bit is set, which is past any limit.
        now = Signal(ecg.TIME_BITS - 1)
        width = Signal(ecg.WIDTH_BITS + 1, init=1)
        since = self.since
        m.d.sync += now.eq(now + 1)
        with m.If(~self.pulse):
            m.d.sync += width.eq(1)
        with m.Elif(~width[-1]):
            m.d.sync += width.eq(width + 1)

        # This pulse's midpoint lies `width` half clocks back.
        interval = Signal.like(since)
        m.d.comb += interval.eq(since - width)
        rr = Mux(interval[WORD_BITS:].any(), ecg.NO_INTERVAL, interval)
        # `shortest` is in whole clocks, so 3/2 of it in half clocks is three quarters.
        too_soon = rr < s.shortest + (s.shortest >> 1)
        rejected = (width > s.widest) | too_soon
        with m.If(self.o.ready):
            m.d.sync += self.o.valid.eq(0)
        with m.If(turning & self.pulse):
            m.d.sync += [self.o.valid.eq(1), out.rejected.eq(rejected)]
            with m.If(~rejected):
                m.d.sync += [
                    out.time.eq((now << 1) - width),
                    out.rr.eq(rr),
                    out.width.eq(width),
                ]
        beat = turning & self.pulse & ~rejected
        with m.If(beat | ~since[-1]):
            m.d.sync += since.eq(Mux(beat, width, since) + 2)
        return m
