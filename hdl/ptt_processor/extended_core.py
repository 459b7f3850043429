"""The core clock domain of the PTT processor's extended build."""

from amaranth import Const, Module, Mux, ResetInserter, Signal, Value, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out
from amaranth.utils import exact_log2

from auricle.hdl.common.entry_fifo import entry_words
from auricle.hdl.common.register_port import register_shape
from auricle.hdl.ptt_processor.decider import Decider
from auricle.hdl.ptt_processor.envelope import Envelope
from auricle.hdl.ptt_processor.fir import SerialFir
from auricle.hdl.ptt_processor.ij_finder import IjFinder
from auricle.hdl.ptt_processor.j_wave import JWave
from auricle.hdl.ptt_processor.screen import Screen
from auricle.hdl.ptt_processor.spikes import Spikes
from auricle.hdl.ptt_processor.streams import BEAT_WORDS, BEATS, EVIDENCE, FILTERED, PAIRS
from auricle.hdl.ptt_processor.verdict import Verdict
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
    r_times, beat
        Words for the ``r_time`` register at each R wave, and for ``beat`` as a measurement ends.
    use_other, other, found, bcg, evidence
        Only with ``other_beats``: beats from another detector, which may replace this one's, each
        before its own sample; and for another block the beats in use, the filtered BCG, and what
        the verdict counts.
    """

    def __init__(self, *, other_beats: bool = False) -> None:
        self._other_beats = other_beats
        shared = {"use_other": In(1), "other": In(BEATS), "found": Out(BEATS), "bcg": Out(FILTERED)}
        shared["evidence"] = Out(EVIDENCE)
        super().__init__(
            {
                **(shared if other_beats else {}),
                "i": In(PAIRS),
                "samples": In(ptt.SAMPLE_NUMBER_BITS),
                "repeat": In(1),
                "done": Out(1),
                "r_times": Out(entry_words(1)),
                "beat": Out(BEAT_WORDS),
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
        # The finder starts afresh for each sum, and forgets what it found in one with no heartbeat.
        heartbeat = screen.coherent & ~self.verdict.noise
        forget = screen.clearing | (screen.reporting & ~heartbeat)
        m.submodules.finder = finder = ResetInserter(forget)(IjFinder())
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
        wiring.connect(m, screen.o, finder.i)

        # Measurements end as their last pair leaves the filter.
        number, passed, stopped = Signal(spec.R_TIME_BITS), Signal.like(self.samples), Signal()
        ending = (passed == self.samples) & ~stopped
        with m.If(fir.ended):
            m.d.sync += [number.eq(number + 1), passed.eq(passed + 1)]
        saturated = Signal()
        with m.If(ending):
            m.d.sync += [passed.eq(0), stopped.eq(~self.repeat), saturated.eq(fir.saturated)]

        is_beat = found.valid & ~stopped
        r_time = Signal.like(number)
        m.d.comb += [
            decider.tick.eq(fir.ecg.valid),
            envelope.was_beat.eq(decider.o.valid & ~decider.o.payload.late),
            screen.close.eq(ending),
            fir.clear.eq(ending),
            self.status.saturation.eq(saturated),
            r_time.eq(number - found.payload.age),
        ]
        self._announce_beat(m, is_beat, r_time, late=found.payload.late)
        beats = Signal.like(self.beats)
        noise = self._judge(m, decider, beats, ending)
        self._count_beats(m, beats, is_beat, r_time, ending, disown=noise)
        self._report_bcg(m, screen, finder, heartbeat)

        # The results are whole once J has been placed.
        reported = self._place_j(m, screen, finder)
        m.d.sync += self.data_ready.eq(reported)
        with m.If(reported):
            m.d.sync += self.done.eq(1)
        with m.Elif(ending):
            m.d.sync += self.done.eq(0)
        return m

    def _announce_beat(self, m: Module, is_beat: Value, r_time: Value, *, late: Value) -> None:
        entry = Signal(register_shape(spec.REGISTERS["r_time"]))
        m.d.comb += [
            entry.sample.eq(r_time),
            entry.valid.eq(1),
            self.r_times.valid.eq(is_beat),
            self.r_times.payload.data.eq(entry),
        ]
        # A late beat may have another on the next clock. Delaying that keeps their pulses apart.
        delayed = Signal()
        m.d.sync += [delayed.eq(is_beat & ~late), self.r_wave.eq(delayed | (is_beat & late))]

    def _judge(self, m: Module, decider: Decider, beats: Value, ending: Value) -> Value:
        """The result says that what now ends was noise. Another detector gets no verdict."""
        m.submodules.verdict = verdict = Verdict()
        m.submodules.spikes = spikes = Spikes()
        own = ~self.use_other if self._other_beats else 1
        wiring.connect(m, decider.ruling, verdict.i)
        m.d.comb += [
            spikes.code.eq(self.i.payload.ecg),
            spikes.valid.eq(self.i.ready),  # It follows `valid`, which the hub does not hold.
            spikes.level.eq(decider.signal_level),
            spikes.clear.eq(decider.ruling.valid & decider.ruling.payload.beat),
            verdict.spiked.eq(spikes.seen),
            verdict.found_late.eq(decider.found_late),
            verdict.close.eq(ending),
            verdict.samples.eq(self.samples),
            verdict.beats.eq(beats),
        ]
        if self._other_beats:
            m.d.comb += self.evidence.eq(verdict.evidence)
        for name in ("confident", "noise", "irregular"):
            shown = Signal(name=name)
            with m.If(ending):
                m.d.sync += shown.eq(getattr(verdict, name) & own)
            m.d.comb += self.verdict[name].eq(shown)
        return verdict.noise & own

    def _count_beats(
        self,
        m: Module,
        beats: Signal,
        is_beat: Value,
        r_time: Value,
        ending: Value,
        *,
        disown: Value,
    ) -> None:
        """This measurement's count runs while the last one's is shown."""
        first_r, last_r = Signal.like(self.first_r), Signal.like(self.last_r)
        # With no reset of their own, these are cleared by the flip-flop and not by a LUT.
        shown_first_r = Signal.like(first_r, reset_less=True)
        shown_last_r = Signal.like(last_r, reset_less=True)
        none = (beats == 0) | disown
        with m.If(ending):
            m.d.sync += [
                beats.eq(0),
                self.beats.eq(Mux(none, 0, beats)),
                shown_first_r.eq(Mux(none, 0, first_r)),
                shown_last_r.eq(Mux(none, 0, last_r)),
            ]
        with m.Elif(is_beat & (beats != ptt.MAX_BEATS)):
            m.d.sync += [beats.eq(beats + 1), last_r.eq(r_time)]
            with m.If(beats == 0):
                m.d.sync += first_r.eq(r_time)
        m.d.comb += [
            self.first_r.eq(shown_first_r),
            self.last_r.eq(shown_last_r),
            self.status.no_beat.eq(self.beats == 0),
            self.status.beat_limit.eq(self.beats == ptt.MAX_BEATS),
        ]

    def _report_bcg(self, m: Module, screen: Screen, finder: IjFinder, heartbeat: Value) -> None:
        """The summed beat, and its I and J waves if it holds a heartbeat."""
        total = screen.o.payload
        m.d.comb += [
            self.beat.valid.eq(screen.o.valid),
            self.beat.payload.index.eq(total.lag - 1),
            self.beat.payload.data.eq(total.value >> spec.BEAT_SHIFT),
        ]
        coherent, motion = Signal(), Signal()
        with m.If(screen.reporting):
            m.d.sync += [
                self.finished.eq(self.finished + 1),
                self.summed.eq(Mux(self.verdict.noise, 0, screen.summed)),
                coherent.eq(heartbeat),
                motion.eq(screen.motion),
            ]
        height, level = finder.highest >> spec.BEAT_SHIFT, _mean_level(m, screen)
        with m.If(coherent):
            m.d.comb += [self.j_amplitude.eq(height - level), self.j_height.eq(height)]
        m.d.comb += [
            self.rj.eq(finder.rj),
            self.ij.eq(finder.ij),
            self.status.j_on_edge.eq(finder.rj.matches(1, spec.WINDOW_WORDS)),
            self.status.no_i.eq(coherent & (finder.ij == 0)),
            self.status.no_window.eq((self.beats != 0) & (self.summed == 0)),
            self.status.no_heartbeat.eq((self.summed != 0) & ~coherent),
            self.status.motion.eq(motion),
        ]

    def _place_j(self, m: Module, screen: Screen, finder: IjFinder) -> Value:
        """The result is a strobe as that ends."""
        m.submodules.j_wave = j_wave = JWave()
        total = screen.o.payload
        m.d.comb += [
            j_wave.scanning.eq(screen.o.valid),
            j_wave.slope.eq(screen.slope),
            j_wave.topping.eq((total.lag == 1) | (total.value > finder.highest)),
            j_wave.start.eq(screen.reporting),
            j_wave.rj.eq(finder.rj),
            j_wave.found.eq(finder.rj.any() & ~self.status.j_on_edge),
            self.rj_ms.eq(j_wave.rj_ms),
            self.verdict.rj_jumped.eq(j_wave.jumped),
        ]
        return j_wave.done


def _mean_level(m: Module, screen: Screen) -> Value:
    """Of the last sum that was scanned, in the unit of ``beat``."""
    word, shift = screen.o.payload, exact_log2(len(spec.LEVEL_LAGS))
    total = Signal(signed(len(word.value) - spec.BEAT_SHIFT + shift), reset_less=True)
    counts = Const(sum(1 << lag for lag in spec.LEVEL_LAGS), 1 << len(word.lag))
    with m.If(screen.clearing):
        m.d.sync += total.eq(0)
    with m.Elif(screen.o.valid & counts.bit_select(word.lag, 1)):
        m.d.sync += total.eq(total + (word.value >> spec.BEAT_SHIFT))
    return total >> shift
