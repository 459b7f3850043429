"""The filtered ECG's envelope, and its peaks."""

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.carry import exceeds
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
        Valid 2 clocks after a sample, and steady until the next. ``age`` counts back to the largest
        lobe under the peak, whichever its sign. With no rise for 50 samples the height is 0.
    """

    def __init__(self) -> None:
        super().__init__({"i": In(FILTERED), "o": Out(PEAKS)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        size = Signal(ptt.FILTERED_BITS - 1)
        m.submodules.sizes = sizes = Memory(shape=len(size), depth=spec.ENVELOPE_SAMPLES, init=[])
        write, read = sizes.write_port(), sizes.read_port()
        index, lobe_age = (
            Signal(range(spec.ENVELOPE_SAMPLES), name=n) for n in ("index", "lobe_age")
        )
        full, rising, fresh, given = Signal(), Signal(), Signal(), Signal()
        value, peak = self.i.payload, self.o.payload
        change = Signal(range(-ptt.FILTERED_MAX, ptt.FILTERED_MAX + 1))
        m.d.comb += [
            size.eq((value ^ value[-1].replicate(len(size))) + (value[-1] & value[:-1].any())),
            change.eq(size - Mux(full, read.data, 0)),
            write.en.eq(self.i.valid),
            write.addr.eq(index),
            write.data.eq(size),
            read.en.eq(~self.i.valid),
            read.addr.eq(index),
        ]

        total, lobe = Signal(spec.HEIGHT_BITS + spec.ENVELOPE_SHIFT), Signal.like(size)
        m.d.sync += [fresh.eq(self.i.valid), self.o.valid.eq(0)]
        with m.If(self.i.valid):
            m.d.sync += [
                index.eq(index + 1),
                full.eq(full | index.all()),
                total.eq(total + change),
                rising.eq(~change[-1] & change.any()),
                lobe_age.eq(lobe_age + 1),
                peak.age.eq(peak.age + 1),
                given.eq(0),
            ]
            with m.If(exceeds(size, ~lobe) | lobe_age.all()):
                m.d.sync += [lobe.eq(size), lobe_age.eq(0)]
            with m.If(given):
                m.d.sync += [peak.height.eq(0), peak.age.eq(1)]

        held = Signal(range(spec.HOLD_SAMPLES))
        height = total[spec.ENVELOPE_SHIFT :]
        with m.If(fresh & rising & exceeds(height, ~peak.height)):
            m.d.sync += [peak.height.eq(height), peak.age.eq(lobe_age), held.eq(0)]
        with m.Elif(fresh & (held == spec.HOLD_SAMPLES - 1)):
            m.d.sync += [self.o.valid.eq(1), given.eq(1), held.eq(0)]
        with m.Elif(fresh):
            m.d.sync += held.eq(held + 1)
        return m
