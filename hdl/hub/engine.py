"""The processor with the hub's program, and the blocks that serve it."""

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib import stream, wiring
from amaranth.lib.fifo import SyncFIFO
from amaranth.lib.wiring import In, Out

from auricle.firmware import ports
from auricle.firmware.program import Program
from auricle.hdl.common.entry_fifo import entry_words
from auricle.hdl.common.register_port import struct_of
from auricle.hdl.engine import ptt_link
from auricle.hdl.engine.processor import FETCH, Processor
from auricle.hdl.hub.spectrum import Spectrum
from auricle.hdl.ptt_processor.extended_core import ExtendedCore
from auricle.hdl.ptt_processor.streams import BEAT_WORDS
from auricle.spec import hub, monitor
from auricle.spec.registers import WORD_BITS

SETTINGS = struct_of(
    hub.REGISTERS, ("sensors", "samples", "still_limit", "axes_limit", *hub.CURVE_SETTINGS)
)
_MOST_EVENTS = 4  # Two R waves, a sample and the window's end.


class Engine(wiring.Component):
    """From the queue's words to records and rates. ``settings`` may change only in reset.

    Members
    -------
    words, rewind
        To and from the queue.
    lost, record, marks, beat
        As in the monitor.
    rate
        A word for that register.
    interval, has_room, pause
        To and from the queue of intervals, and a strobe for that event.
    fetch
        Only without a ``program``: to the memory that holds one.
    """

    def __init__(self, program: Program | None) -> None:
        self._program = program
        super().__init__(
            {
                **({} if program else {"fetch": Out(FETCH)}),
                "settings": In(SETTINGS),
                "words": In(stream.Signature(hub.LIGHT_BITS)),
                "rewind": Out(1),
                "lost": In(WORD_BITS),
                "record": Out(entry_words(monitor.WHOLE_RECORD.words)),
                "marks": Out(entry_words(monitor.REGISTERS["marks"].words)),
                "beat": Out(BEAT_WORDS),
                "rate": Out(stream.Signature(WORD_BITS, always_ready=True)),
                "interval": Out(entry_words(1)),
                "has_room": In(1),
                "pause": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.processor = cpu = Processor(self._program)
        if not self._program:
            wiring.connect(m, cpu.fetch, wiring.flipped(self.fetch))
        m.submodules.ptt = core = ExtendedCore(other_beats=True)
        m.submodules.spectrum = spectrum = Spectrum()
        m.submodules.events = events = SyncFIFO(width=WORD_BITS, depth=_MOST_EVENTS)
        s, window_ticks = self.settings, ptt_link.window_samples(self.settings.samples)

        # The filter takes a pair in two clocks, through which the accumulator holds.
        with m.If(cpu.writes(ports.ECG)):
            m.d.sync += core.i.payload.ecg.eq(cpu.w_data)
        m.d.comb += [
            core.samples.eq(window_ticks),
            core.repeat.eq(1),
            core.i.valid.eq(cpu.writes(ports.BCG)),
            core.i.payload.bcg.eq(cpu.w_data),
        ]
        wiring.connect(m, core.beat, wiring.flipped(self.beat))
        event = ptt_link.event_of(m, core)
        m.d.comb += [events.w_en.eq(event.valid), events.w_data.eq(event.word)]

        # What the verdict counted since the last pair lies above each event.
        evidence = Signal(core.evidence.shape().size)
        m.d.sync += evidence.eq(Mux(core.i.valid, 0, evidence | core.evidence.as_value()))

        values = {
            **ptt_link.result_ports(core),
            ports.EVENTS: Cat(events.r_data, evidence),
            ports.SENSORS: Cat(s.sensors.ecg, s.sensors.bcg),
            ports.HUB_SENSORS: s.sensors,
            ports.AXES_LIMIT: s.axes_limit,
            ports.STILL_LIMIT: s.still_limit,
            ports.LOST: self.lost,
            ports.ROOM: self.has_room,
            ports.SPO2_CONSTANT: s.spo2_constant,
            ports.SPO2_LINEAR: s.spo2_linear,
            ports.SPO2_SQUARE: s.spo2_square,
            ports.SAMPLES: self.words.payload,
            ports.WINDOW_TICKS: window_ticks,
        }
        with m.Switch(cpu.port):
            for port, value in values.items():
                with m.Case(port.number):
                    m.d.comb += cpu.r_data.eq(value)
            with m.Default():
                m.d.comb += cpu.r_data.eq(spectrum.r_data)
        of_events, of_words = (cpu.port == p.number for p in (ports.EVENTS, ports.SAMPLES))
        m.d.comb += [
            cpu.r_valid.eq(
                Mux(of_events, events.r_rdy, Mux(of_words, self.words.valid, spectrum.r_valid))
            ),
            events.r_en.eq(cpu.reading & of_events),
            self.words.ready.eq(cpu.reading & of_words),
            self.rewind.eq(cpu.writes(ports.REWIND)),
            self.rate.valid.eq(cpu.writes(ports.RATE)),
            self.rate.payload.eq(cpu.w_data),
            self.interval.valid.eq(cpu.writes(ports.INTERVAL)),
            self.interval.payload.data.eq(cpu.w_data),
            self.pause.eq(cpu.writes(ports.PAUSE)),
            *spectrum.follow(cpu),
        ]
        ptt_link.connect_outputs(m, cpu, record=self.record, marks=self.marks)
        return m
