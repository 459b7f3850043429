"""The filtered ECG's envelope, and its peaks."""

from amaranth import Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.carry import Comparand, limited_magnitude
from auricle.hdl.ptt_processor.slow_wave import SlowWave
from auricle.hdl.ptt_processor.streams import FILTERED, PEAKS
from auricle.spec import ptt_processor as ptt
from auricle.spec.ptt_processor import extended as spec


class Envelope(wiring.Component):
    """Sums the last 32 samples' sizes, and holds each rise until nothing has topped it for 50.

    Members
    -------
    i
        Samples at least 3 clocks apart.
    o
        Valid 2 clocks after a sample, and steady until the next. ``age`` counts back to the marker,
        which is the largest lobe under the peak. With no rise for 50 samples the height is 0.
    was_beat
        A strobe between a peak and the next sample. That peak has a say in which sign is favoured.
    """

    def __init__(self) -> None:
        super().__init__({"i": In(FILTERED), "was_beat": In(1), "o": Out(PEAKS)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        peak = self.o.payload
        size = Signal(range(ptt.FILTERED_MAX + 1))
        m.d.comb += size.eq(limited_magnitude(self.i.payload))

        # The sum gains each new size and loses the oldest, which a ring remembers.
        m.submodules.sizes = sizes = Memory(shape=len(size), depth=spec.ENVELOPE_SAMPLES, init=[])
        write, oldest = sizes.write_port(), sizes.read_port()
        index, full = Signal(range(spec.ENVELOPE_SAMPLES)), Signal()
        change = Signal(range(-ptt.FILTERED_MAX, ptt.FILTERED_MAX + 1))
        total, rising = Signal(spec.HEIGHT_BITS + spec.ENVELOPE_SHIFT), Signal()
        moved_on = Signal()
        m.d.sync += moved_on.eq(self.i.valid)
        m.d.comb += [
            write.en.eq(self.i.valid),
            write.addr.eq(index),
            write.data.eq(size),
            oldest.en.eq(moved_on & ~self.i.valid),
            oldest.addr.eq(index),
            change.eq(size - Mux(full, oldest.data, 0)),
        ]
        with m.If(self.i.valid):
            m.d.sync += [
                index.eq(index + 1),
                full.eq(full | (index == spec.ENVELOPE_SAMPLES - 1)),
                total.eq(total + change),
                rising.eq(change > 0),
            ]

        # So that the marker does not hop between R and S, a lobe of the sign that is out of favour
        # is handicapped. Until the first beat, the earlier lobe has the favour.
        lobe, lobe_age = Signal.like(size), Signal(range(spec.ENVELOPE_SAMPLES))
        down, lobe_down, marker_down = self.i.payload[-1], Signal(), Signal()
        weight, vote = Signal.like(size), Signal.like(size)
        favour_down, settled = self._favour(m, vote, down, marker_down)
        out_of_favour = Mux(settled, down != favour_down, lobe.any() & (down != lobe_down))
        handicap = Mux(settled, size >> spec.HANDICAP_SHIFT, size >> spec.VOTE_HANDICAP_SHIFT)
        m.d.comb += [
            weight.eq(size - Mux(out_of_favour, handicap, 0)),
            vote.eq(size - Mux(out_of_favour, size >> spec.VOTE_HANDICAP_SHIFT, 0)),
        ]

        # The largest lobe is kept until a larger one comes, or until it leaves the sum.
        with m.If(self.i.valid):
            m.d.sync += lobe_age.eq(lobe_age + 1)
            with m.If((weight > Comparand(lobe)) | (lobe_age == spec.ENVELOPE_SAMPLES - 1)):
                m.d.sync += [lobe.eq(weight), lobe_down.eq(down), lobe_age.eq(0)]

        # A peak that has been given out stays on the output until the next sample.
        given = Signal()
        with m.If(self.i.valid):
            m.d.sync += [peak.age.eq(peak.age + 1), given.eq(0)]
            with m.If(given):
                m.d.sync += [peak.height.eq(0), peak.swing.eq(0), peak.age.eq(1)]

        # A clock after each sample, the new sum either tops the peak or lets it wait longer.
        summed, held = Signal(), Signal(range(spec.HOLD_SAMPLES))
        height = total[spec.ENVELOPE_SHIFT :]
        m.d.sync += [summed.eq(self.i.valid), self.o.valid.eq(0)]
        topping = rising & (height > Comparand(peak.height))
        with m.If(summed):
            with m.If(topping):
                m.d.sync += [peak.height.eq(height), peak.age.eq(lobe_age), held.eq(0)]
                m.d.sync += marker_down.eq(lobe_down)
            with m.Elif(held == spec.HOLD_SAMPLES - 1):
                m.d.sync += [self.o.valid.eq(1), given.eq(1), held.eq(0)]
            with m.Else():
                m.d.sync += held.eq(held + 1)

        # The swing is the slow wave's greatest size under the hump that has the top.
        m.submodules.slow = slow = SlowWave()
        wiring.connect(m, wiring.flipped(self.i), slow.i)
        same_hump = Comparand(held) < spec.HUMP_SAMPLES
        with m.If(summed & Mux(same_hump, Comparand(slow.size) > peak.swing, topping)):
            m.d.sync += [peak.swing.eq(slow.size), peak.swings_down.eq(slow.down)]

        with m.If(summed & (peak.age == spec.HAZE_AGE)):
            fair, hazy, murky = (height > Comparand(peak.height[n:]) for n in spec.HAZE_SHIFTS)
            m.d.sync += [
                peak.haze.clean.eq(~fair),
                peak.haze.hazy.eq(hazy),
                peak.haze.murky.eq(murky),
            ]
        return m

    def _favour(
        self, m: Module, size: Value, down: Value, marker_down: Value
    ) -> tuple[Value, Value]:
        """Whether it is downward, and whether the first beat's marker has set it yet.

        After that each beat's largest lobe votes, since the marker would only agree.
        """
        largest, largest_down = Signal.like(size), Signal()
        with m.If(self.o.valid):
            m.d.sync += largest.eq(0)
        with m.Elif(self.i.valid & (size > Comparand(largest))):
            m.d.sync += [largest.eq(size), largest_down.eq(down)]

        favour_down, settled, dissent = Signal(), Signal(), Signal(range(spec.MAX_DISSENT + 1))
        with m.If(self.was_beat):
            with m.If(~settled):
                m.d.sync += [settled.eq(1), favour_down.eq(marker_down)]
            with m.Elif(largest_down == favour_down):
                m.d.sync += dissent.eq(Mux(dissent < 2, 0, dissent - 2))
            with m.Elif(dissent < spec.MAX_DISSENT):
                m.d.sync += dissent.eq(dissent + 1)
            with m.Else():
                m.d.sync += [favour_down.eq(~favour_down), dissent.eq(0)]
        return favour_down, settled
