"""The processor with its program, its queues and its ports."""

from amaranth import Module, Mux
from amaranth.lib import stream, wiring
from amaranth.lib.wiring import In, Out

from auricle.firmware import monitor_program, ports
from auricle.hdl.common.entry_fifo import entry_words
from auricle.hdl.common.register_port import struct_of
from auricle.hdl.common.word_queue import WordQueue
from auricle.hdl.engine import ptt_link
from auricle.hdl.engine.processor import Processor
from auricle.spec import monitor
from auricle.spec.ptt_processor import extended as ptt_extended
from auricle.spec.registers import WORD_BITS

WORDS = stream.Signature(WORD_BITS, always_ready=True)
SETTINGS = struct_of(monitor.REGISTERS, ("sensors", "still_limit"))
RESULTS = struct_of(
    ptt_extended.REGISTERS, ("rj", "ij", "j_height", "status", "summed", "verdict", "rj_ms")
)


class Vitals(wiring.Component):
    """Makes a record of each window.

    Members
    -------
    events, frames
        Words as :mod:`auricle.spec.engine.events` lays them out, and the PPG core's. Each
        queue holds a second of them, for the start and the work at a window's end.
    results
        The PTT processor's, which must hold from a window's end until its record is out.
    lost, record, marks
        The FIFO's count of dropped records and its words; before those, the beats' times.
    overrun
        A queue overflowed. Sticky.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "settings": In(SETTINGS),
                "events": In(WORDS),
                "frames": In(WORDS),
                "results": In(RESULTS),
                "lost": In(WORD_BITS),
                "record": Out(entry_words(monitor.WHOLE_RECORD.words)),
                "marks": Out(entry_words(monitor.REGISTERS["marks"].words)),
                "overrun": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.processor = cpu = Processor(monitor_program())
        values = {
            **ptt_link.result_ports(self.results),
            ports.SENSORS: self.settings.sensors,
            ports.STILL_LIMIT: self.settings.still_limit,
            ports.LOST: self.lost,
        }
        ready = 1
        for name, port, depth in (("events", ports.EVENTS, 256), ("frames", ports.SAMPLES, 1024)):
            m.submodules[name] = queue = WordQueue(width=WORD_BITS, depth=depth)
            source, named = getattr(self, name), cpu.port == port.number
            values[port] = queue.o.payload
            ready = Mux(named, queue.o.valid, ready)
            m.d.comb += [
                queue.i.valid.eq(source.valid),
                queue.i.payload.eq(source.payload),
                queue.o.ready.eq(cpu.reading & named),
            ]
            with m.If(queue.overflowed):
                m.d.sync += self.overrun.eq(1)
        m.d.comb += cpu.r_valid.eq(ready)
        with m.Switch(cpu.port):
            for port, value in values.items():
                with m.Case(port.number):
                    m.d.comb += cpu.r_data.eq(value)
        ptt_link.connect_outputs(m, cpu, record=self.record, marks=self.marks)
        return m
