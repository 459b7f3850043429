"""The core clock domain of the PTT processor's extended build."""

from amaranth import Cat, Module, Mux, ResetInserter, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.entry_fifo import entry_words
from auricle.hdl.common.register_port import register_shape
from auricle.hdl.ptt_processor.decider import Decider
from auricle.hdl.ptt_processor.envelope import Envelope
from auricle.hdl.ptt_processor.fir import SerialFir
from auricle.hdl.ptt_processor.ij_finder import IjFinder
from auricle.hdl.ptt_processor.screen import Screen
from auricle.hdl.ptt_processor.streams import BEATS, FILTERED, PAIRS, SUMS
from auricle.spec import ptt_processor as ptt
from auricle.spec.ptt_processor import extended as spec


class ExtendedCore(wiring.Component):
    """After reset it makes one measurement or, with ``repeat``, one after another.

    Members
    -------
    samples, repeat
        May change only during reset.
    done
        The result registers hold still while it is high. It falls as a further measurement ends.
    r_times, sums
        Each R wave's sample number, and each finished measurement's sums.
    use_other, other, found, bcg
        Only with ``other_beats``: beats from another detector, which may replace this one's, each
        before its own sample; and the beats in use and the filtered BCG, for another block.
    """

    def __init__(self, *, other_beats: bool = False) -> None:
        self._other_beats = other_beats
        shared = {"use_other": In(1), "other": In(BEATS), "found": Out(BEATS), "bcg": Out(FILTERED)}
        super().__init__(
            {
                **(shared if other_beats else {}),
                "i": In(PAIRS),
                "samples": In(ptt.SAMPLE_NUMBER_BITS),
                "repeat": In(1),
                "done": Out(1),
                "r_times": Out(entry_words(1)),
                "sums": Out(SUMS),
                **{pin: Out(1) for pin in ptt.EVENT_PINS},
                **{name: Out(register_shape(spec.REGISTERS[name])) for name in spec.RESULTS},
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.fir = fir = SerialFir(to_even=True)
        m.submodules.envelope = envelope = Envelope()
        m.submodules.decider = decider = Decider()
        m.submodules.screen = screen = Screen()
        m.submodules.finder = finder = ResetInserter(screen.clearing)(IjFinder())
        wiring.connect(m, wiring.flipped(self.i), fir.i)
        wiring.connect(m, fir.ecg, envelope.i)
        wiring.connect(m, envelope.o, decider.i)
        found = decider.o
        if self._other_beats:
            found = self.found
            wiring.connect(m, fir.bcg, wiring.flipped(self.bcg))
            m.d.comb += [
                found.valid.eq(Mux(self.use_other, self.other.valid, decider.o.valid)),
                found.payload.eq(Mux(self.use_other, self.other.payload, decider.o.payload)),
            ]
        wiring.connect(m, found, screen.beats)
        wiring.connect(m, fir.bcg, screen.i)
        for sink in (finder.i, wiring.flipped(self.sums)):
            wiring.connect(m, screen.o, sink)

        # Measurements end as their last pair leaves the filter.
        number, passed, stopped = Signal(spec.R_TIME_BITS), Signal.like(self.samples), Signal()
        ending = (passed == self.samples) & ~stopped
        with m.If(fir.ended):
            m.d.sync += [number.eq(number + 1), passed.eq(passed + 1)]
        beat = found.valid & ~stopped
        r_time = Signal.like(number)
        m.d.comb += [
            decider.tick.eq(fir.ecg.valid),
            screen.close.eq(ending),
            fir.clear.eq(ending),
            r_time.eq(number - found.payload.age),
            self.r_times.valid.eq(beat),
            self.r_times.payload.data.eq(Cat(r_time, 1)),
        ]
        # Two beats may be found on successive clocks. The first then goes out at once.
        prompt = Signal()
        m.d.sync += [
            prompt.eq(beat & ~found.payload.late),
            self.r_wave.eq(prompt | (beat & found.payload.late)),
        ]

        first_r, last_r, beats = (Signal.like(r) for r in (self.first_r, self.last_r, self.beats))
        pairs = [(kept, Signal.like(kept, reset_less=True)) for kept in (first_r, last_r)]
        m.d.comb += [self.first_r.eq(pairs[0][1]), self.last_r.eq(pairs[1][1])]
        saturated = Signal()
        with m.If(ending):
            m.d.sync += [
                *(each.eq(0) for each in (passed, beats, self.done)),
                stopped.eq(~self.repeat),
                *(shown.eq(kept) for kept, shown in pairs),
                self.beats.eq(beats),
                saturated.eq(fir.saturated),
            ]
            with m.If(beats == 0):
                m.d.sync += [shown.eq(0) for _, shown in pairs]
        with m.Elif(beat & ~beats.all()):
            m.d.sync += [beats.eq(beats + 1), last_r.eq(r_time)]
            with m.If(beats == 0):
                m.d.sync += first_r.eq(r_time)

        baseline, coherent, motion, reported = (
            Signal.like(finder.highest),
            Signal(),
            Signal(),
            Signal(),
        )
        with m.If(screen.o.valid & (screen.o.payload.lag == 1)):
            m.d.sync += baseline.eq(screen.o.payload.value)
        with m.If(screen.reporting):
            m.d.sync += [
                self.finished.eq(self.finished + 1),
                self.summed.eq(screen.summed),
                coherent.eq(screen.coherent),
                motion.eq(screen.motion),
            ]
        m.d.sync += [reported.eq(screen.reporting), self.data_ready.eq(reported)]
        with m.If(reported):
            m.d.sync += self.done.eq(1)
        with m.If(coherent):
            m.d.comb += [
                self.rj.eq(finder.rj),
                self.ij.eq(finder.ij),
                self.j_amplitude.eq(finder.highest - baseline >> spec.BEAT_SHIFT),
                self.status.j_on_edge.eq(finder.rj.matches(1, spec.WINDOW_WORDS)),
                self.status.no_i.eq(finder.ij == 0),
            ]
        m.d.comb += [
            self.status.no_beat.eq(self.beats == 0),
            self.status.saturation.eq(saturated),
            self.status.no_window.eq((self.beats != 0) & (self.summed == 0)),
            self.status.beat_limit.eq(self.beats.all()),
            self.status.no_heartbeat.eq((self.summed != 0) & ~coherent),
            self.status.motion.eq(motion),
        ]
        return m
