"""The controller's blocks, joined: from D_OUT to entries, and back to the ASIC's register."""

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.cdc import FFSynchronizer
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.entry_fifo import entry_words
from auricle.hdl.common.pins import forward
from auricle.hdl.common.register_port import register_shape, struct_of
from auricle.hdl.ecg_digital import calibrator, loader
from auricle.hdl.ecg_digital.beat_timer import SINCE_BITS, BeatTimer
from auricle.hdl.ecg_digital.rhythm import Rhythm
from auricle.spec import ecg_digital as ecg
from auricle.spec.ecg_digital import config as ecg_config
from auricle.spec.registers import WORD_BITS

ASIC_PINS = {**loader.PINS, "d_out": In(1)}
READINGS = ("status", "level", "peak")


class Controller(wiring.Component):
    """Runs from the moment that reset ends. ``settings`` may change only in reset.

    Members
    -------
    readings
        The registers that it supplies, but for the FIFO's bits of ``status``.
    lost, o
        The FIFO's count of dropped entries, and the words for the FIFO.
    r_wave
        High for one clock at each beat, ``glitch`` + 3 clocks after its pulse ends.
    since_beat
        Half clocks from the last beat's midpoint.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                **ASIC_PINS,
                "settings": In(struct_of(ecg.REGISTERS, ecg.SETTINGS)),
                "readings": Out(struct_of(ecg.REGISTERS, READINGS)),
                "lost": In(WORD_BITS),
                "o": Out(entry_words(ecg.ENTRY.words)),
                "r_wave": Out(1),
                "since_beat": Out(SINCE_BITS),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.loader = load = loader.Loader()
        m.submodules.timer = timer = BeatTimer()
        m.submodules.rhythm = rhythm = Rhythm()
        m.submodules.calibrator = cal = calibrator.Calibrator()
        s, status = self.settings, self.readings.status
        for block in (timer, rhythm, cal):
            m.d.comb += [block.settings[name].eq(s[name]) for name, _ in block.settings.shape()]
        wiring.connect(m, timer.o, rhythm.i)
        forward(m, self, load, loader.PINS)

        # Epochs.
        elapsed = Signal(len(s.longest) + 1)
        tick = Signal(init=1)
        m.d.sync += [
            tick.eq(elapsed == s.longest + (ecg.SETTLE_CLOCKS - 1)),
            elapsed.eq(Mux(tick, 1, elapsed + 1)),
        ]
        with m.If(tick):
            m.d.sync += [cal.pulsed.eq(0), cal.rested.eq(0)]
        with m.Elif(elapsed >= ecg.SETTLE_CLOCKS):
            m.d.sync += [
                cal.pulsed.eq(cal.pulsed | timer.pulse),
                cal.rested.eq(cal.rested | ~timer.pulse),
            ]

        # The ladder's bits are needed long after its read has caught up with the level.
        m.submodules.ladder = ladder = Memory(
            shape=len(s.c_gnd) + len(s.c_vdd),
            depth=ecg_config.RUNGS,
            init=[c_gnd | c_vdd << len(s.c_gnd) for c_gnd, c_vdd in ecg_config.LADDER],
        )
        rung = ladder.read_port()
        pair = Mux(s.mode == ecg.Mode.MANUAL, Cat(s.c_gnd, s.c_vdd), rung.data)
        own = {"c_gnd": pair[: len(s.c_gnd)], "c_vdd": pair[len(s.c_gnd) :], "reverse": cal.reverse}
        word = [own[f.name] if f.name in own else s[f.name] for f in reversed(ecg_config.FIELDS)]

        # The polarity in force changes just as its first sample leaves the synchroniser.
        sample, reversed_now = Signal(), Signal()
        m.submodules.comparator = FFSynchronizer(self.d_out, sample, reset_less=False)
        with m.If(load.latched):
            m.d.sync += reversed_now.eq(cal.reverse)
        m.d.comb += [
            rung.addr.eq(cal.level),
            load.word.eq(Cat(word)),
            *(each.eq(tick) for each in (load.start, rhythm.tick, cal.tick)),
            timer.active.eq(sample ^ reversed_now),
            rhythm.enable.eq(~cal.surveying & ~load.fault),
            cal.evidence.eq(rhythm.evidence),
            cal.run.eq(rhythm.run),
            cal.fault.eq(load.fault),
            *(status[flag].eq(getattr(cal, flag)) for flag in calibrator.FLAGS),
            status.chain_fault.eq(load.fault),
            self.readings.level.eq(cal.level),
            self.readings.peak.eq(cal.peak),
            self.r_wave.eq(rhythm.beat),
            self.since_beat.eq(timer.since),
        ]

        # An entry's first word goes at once, while it still describes the beat's own epoch.
        entry, pulse = Signal(register_shape(ecg.ENTRY)), timer.o.payload
        word_number = Signal.like(self.o.payload.index)
        m.d.comb += [
            *(entry[flag].eq(status[flag]) for flag in ("reverse", "locked", "irregular")),
            *(entry[name].eq(pulse[name]) for name in ("rr", "width")),
            Cat(entry.time_low, entry.time_high).eq(pulse.time),
            entry.level.eq(cal.level),
            entry.run.eq(rhythm.run),
            entry.mode.eq(s.mode),
            entry.valid.eq(1),
            entry.lost.eq(self.lost),
            self.o.payload.index.eq(word_number),
            self.o.valid.eq(rhythm.beat | (word_number != 0)),
            self.o.payload.data.eq(entry.as_value().word_select(word_number, WORD_BITS)),
        ]
        with m.If(self.o.valid):
            m.d.sync += word_number.eq(Mux(word_number == ecg.ENTRY.words - 1, 0, word_number + 1))
        return m
