"""What the pulses say of the rhythm, and of V_DC."""

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.carry import Comparand
from auricle.hdl.common.register_port import struct_of
from auricle.hdl.ecg_digital.streams import EVIDENCE, PULSES
from auricle.spec import ecg_digital as ecg

SETTINGS = struct_of(ecg.REGISTERS, ("narrow", "shortest", "longest"))


class Rhythm(wiring.Component):
    """Counts regular intervals, and gathers each epoch's evidence.

    An interval is regular if it is in range and within a quarter of the one before. A rejected
    pulse breaks the run, since the beats between such pulses are paced by the rejection itself.

    Members
    -------
    i
        Taken on any clock but a ``tick``, and ignored unless ``enable`` is high.
    tick
        An epoch ends: ``evidence`` is cleared, and so is ``run`` if it had no beat.
    beat
        A beat was taken on the last clock.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "settings": In(SETTINGS),
                "i": In(PULSES),
                "enable": In(1),
                "tick": In(1),
                "run": Out(range(ecg.MAX_RUN + 1)),
                "evidence": Out(EVIDENCE),
                "beat": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        s, pulse, seen = self.settings, self.i.payload, self.evidence
        rr, before = pulse.rr, Signal.like(pulse.rr)
        # Intervals are in half clocks, and the settings in whole ones.
        too_short, too_long = rr < s.shortest << 1, rr > s.longest << 1
        quarter = before[2:]
        fall = Comparand(before) - rr
        regular = ~too_short & ~too_long & Comparand(quarter).covers(fall)
        halved = (Comparand(before[1:]) > rr) & (before <= s.longest << 1)
        # It has risen by more than three quarters.
        much_longer = fall[-1] & (Comparand(before) < (quarter - fall)[: len(fall)])
        skipped = (self.run >= ecg.LATE_RUN) & much_longer

        m.d.comb += self.i.ready.eq(~self.tick)
        m.d.sync += self.beat.eq(0)
        with m.If(self.tick):
            m.d.sync += [seen.eq(0), self.run.eq(Mux(seen.beat, self.run, 0))]
        with m.Elif(self.i.valid & self.enable & pulse.rejected):
            m.d.sync += [seen.extra.eq(1), self.run.eq(0)]
        with m.Elif(self.i.valid & self.enable):
            m.d.sync += [
                self.beat.eq(1),
                before.eq(rr),
                self.run.eq(Mux(regular, self.run + (self.run != ecg.MAX_RUN), 0)),
                seen.beat.eq(1),
                seen.wide.eq(seen.wide | (pulse.width >= s.narrow)),
                seen.early.eq(seen.early | too_short | halved),
                seen.late.eq(seen.late | skipped),
            ]
        return m
