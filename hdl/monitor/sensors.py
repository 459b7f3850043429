"""The three cores on the time base, and the words that they give the vitals."""

from amaranth import DomainRenamer, EnableInserter, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.carry import Comparand
from auricle.hdl.common.domains import held_domain
from auricle.hdl.common.entry_fifo import entry_words
from auricle.hdl.common.pins import forward
from auricle.hdl.common.register_port import register_shape, struct_of
from auricle.hdl.ecg_digital.controller import ASIC_PINS, Controller
from auricle.hdl.engine import ptt_link
from auricle.hdl.monitor.time_base import TimeBase
from auricle.hdl.monitor.vitals import RESULTS, WORDS
from auricle.hdl.ppg_core.engine import ANALOG_PINS, Engine
from auricle.hdl.ptt_processor.extended_core import ExtendedCore
from auricle.hdl.ptt_processor.streams import BEAT_WORDS, PAIR
from auricle.spec import ecg_digital as ecg
from auricle.spec import monitor
from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt
from auricle.spec.registers import WORD_BITS

PINS = {**ANALOG_PINS, **ASIC_PINS, "asic_clk": Out(1), "sample": Out(1)}
SETTINGS = struct_of(monitor.REGISTERS, monitor.SETTINGS)


class Sensors(wiring.Component):
    """Runs from the moment that reset ends. ``settings`` may change only in reset.

    Members
    -------
    sample, pair, committed
        ``sample`` rises at each sample's time, and falls when the host has committed its pair. The
        pair is taken as the period ends, so the host's delay moves nothing.
    events, results
        For :class:`Vitals`.
    entries, entries_lost, beat
        The PPG core's entries with their FIFO's count, and the averaged beat.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                **PINS,
                "settings": In(SETTINGS),
                "pair": In(PAIR),
                "committed": In(1),
                "events": Out(WORDS),
                "results": Out(RESULTS),
                "entries": Out(entry_words(ppg.ENTRY.words)),
                "entries_lost": In(WORD_BITS),
                "beat": Out(BEAT_WORDS),
                "asic_status": Out(register_shape(ecg.STATUS)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.time_base = time = TimeBase()
        m.d.comb += [
            time.tick_clocks.eq(self.settings.tick_clocks),
            self.asic_clk.eq(time.asic_clk),
        ]
        self._add_ppg(m, time)
        core = self._add_ptt(m)
        missed = self._take_pairs(m, time, core)

        event = ptt_link.event_of(m, core)
        m.d.comb += [
            event.sample.flag.eq(missed),
            self.events.valid.eq(event.valid),
            self.events.payload.eq(event.word),
        ]
        self._add_asic(m, time, core, event.r_wave)
        return m

    def _add_ppg(self, m: Module, time: TimeBase) -> None:
        s = self.settings
        lit = held_domain(m, "lit", reset=~s.sensors.ppg)
        m.submodules.ppg = light = DomainRenamer(lit)(Engine())
        forward(m, self, light, ANALOG_PINS)
        wiring.connect(m, light.o, wiring.flipped(self.entries))
        fixed = monitor.ppg_settings(monitor.REGISTERS.defaults())
        fixed |= {name: s[name] for name in monitor.PPG_SETTINGS}
        fixed["slot_clocks"] = time.slot_clocks
        m.d.comb += [light.settings[name].eq(fixed[name]) for name, _ in light.settings.shape()]
        m.d.comb += light.lost.eq(self.entries_lost)

    def _add_ptt(self, m: Module) -> ExtendedCore:
        s = self.settings
        m.submodules.ptt = core = ExtendedCore(other_beats=True)
        wiring.connect(m, core.beat, wiring.flipped(self.beat))
        m.d.comb += [
            core.samples.eq(ptt_link.window_samples(s.samples)),
            core.repeat.eq(1),
            core.use_other.eq(s.sensors.asic),
            core.i.payload.ecg.eq(Mux(s.sensors.ecg, self.pair.ecg, ptt.MID_SCALE)),
            core.i.payload.bcg.eq(Mux(s.sensors.bcg, self.pair.bcg, ptt.MID_SCALE)),
            *(self.results[name].eq(getattr(core, name)) for name, _ in RESULTS),
        ]
        return core

    def _take_pairs(self, m: Module, time: TimeBase, core: ExtendedCore) -> Signal:
        """Ask for a pair each period. The result is high if none came, or more than one."""
        sensors, begun, missed = self.settings.sensors, Signal(), Signal()
        with m.If(core.i.ready):
            m.d.sync += core.i.valid.eq(0)
        with m.If(time.sampling):
            m.d.sync += [self.sample.eq(1), begun.eq(1), core.i.valid.eq(begun)]
        with m.Elif(self.committed):
            m.d.sync += self.sample.eq(0)

        needs_pairs = sensors.bcg | (sensors.ecg & ~sensors.asic)
        none_came, unasked = self.sample & time.sampling, ~self.sample & self.committed
        with m.If(needs_pairs & (none_came | unasked)):
            m.d.sync += missed.eq(1)
        with m.Elif(core.bcg.valid):
            m.d.sync += missed.eq(0)
        return missed

    def _add_asic(self, m: Module, time: TimeBase, core: ExtendedCore, r_wave: Signal) -> None:
        s = self.settings
        m.submodules.ecg = asic = EnableInserter(time.asic_step & s.sensors.asic)(Controller())
        forward(m, self, asic, ASIC_PINS)
        fixed = ecg.REGISTERS.defaults() | {name: s[name] for name in monitor.ASIC_SETTINGS}
        m.d.comb += [asic.settings[name].eq(fixed[name]) for name in ecg.SETTINGS]
        m.d.comb += self.asic_status.eq(asic.readings.status)

        # A beat is passed on a fixed time after its midpoint, so its age is a constant. `waited`
        # is in half clocks, and takes in the debouncer's delay.
        waiting, due, unlocked, eighth = Signal(), Signal(), Signal(), Signal.like(time.eighth)
        waited = asic.since_beat[: monitor.ASIC_WAIT.bit_length()] + (s.glitch << 1)
        with m.If(time.sampling):
            m.d.sync += due.eq(0)
        with m.If(asic.r_wave):
            m.d.sync += [waiting.eq(1), unlocked.eq(~asic.readings.status.locked)]
        with m.Elif(waiting & (Comparand(waited) >= monitor.ASIC_WAIT)):
            m.d.sync += [waiting.eq(0), due.eq(1), eighth.eq(time.eighth)]
        m.d.comb += [
            core.other.valid.eq(due & time.sampling),
            core.other.payload.age.eq(monitor.ASIC_AGE),
        ]
        with m.If(s.sensors.asic):
            m.d.comb += [r_wave.eighth.eq(eighth), r_wave.flag.eq(unlocked)]
