"""The monitor at its pins."""

from amaranth import Cat, DomainRenamer, Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import Out
from amaranth.utils import exact_log2

from auricle.hdl.common.burst_ram import BurstRam
from auricle.hdl.common.domains import add_bridged_domains
from auricle.hdl.common.entry_fifo import EntryFifo
from auricle.hdl.common.pins import SPI_PINS, core_pins, forward
from auricle.hdl.common.register_bridge import RegisterBridge
from auricle.hdl.monitor import sensors, vitals
from auricle.spec import monitor
from auricle.spec import ppg_core as ppg
from auricle.spec.ppg_core import pins as ppg_pins
from auricle.spec.ptt_processor import extended as ptt_extended

_ON_SCK = ("part_id", "fifo_level", "record", "verdict", "marks", "beat", "entry")


class Monitor(wiring.Component):
    """The registers, the sensors, the vitals and the memories that SPI reads, with their resets.

    Members
    -------
    clk
        6 MHz, and at least half as fast as SCK.
    rst
        Active high and asynchronous; it turns the front ends off with no edge of either clock.
    sample
        High while the monitor waits for a pair.
    irq
        High while a record waits.
    """

    def __init__(self) -> None:
        trims = {pin: Out(ppg_pins.WIDTHS[pin]) for pin in ppg.TRIMS}
        super().__init__({**core_pins("irq"), **sensors.PINS, **trims})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        queued, running = DomainRenamer("queue"), DomainRenamer("run")
        m.submodules.bridge = bridge = DomainRenamer("link")(
            RegisterBridge(monitor.REGISTERS, on_sck=_ON_SCK)
        )
        m.submodules.sensors = cores = running(sensors.Sensors())
        m.submodules.vitals = engine = running(vitals.Vitals())
        m.submodules.records = records = queued(
            EntryFifo(words=monitor.WHOLE_RECORD.words, depth=monitor.FIFO_ENTRIES)
        )
        m.submodules.entries = entries = queued(
            EntryFifo(words=ppg.ENTRY.words, depth=ppg.FIFO_ENTRIES)
        )
        regs = bridge.regs
        forward(m, self, bridge, SPI_PINS)
        forward(m, self, cores, sensors.PINS)

        # A stop leaves the FIFOs as they are; only a start empties them.
        starting, stopped = Signal(init=1), Signal(init=1)
        start = regs.run.w_stb & bridge.w_data[0]
        stop = Cat(getattr(regs, name).w_stb for name in ("run", *monitor.SETTINGS)).any()
        wanted = Signal()
        m.d.link += [
            starting.eq(start),
            wanted.eq(start | (wanted & ~stop)),
            stopped.eq(stop | ~wanted),
        ]
        add_bridged_domains(m, self, queue=starting, run=stopped)

        settings = {name: getattr(regs, name).value for name in monitor.SETTINGS}
        trims = ppg.REGISTERS.defaults() | settings
        m.d.comb += [
            *(getattr(self, name).eq(trims[name]) for name in ppg.TRIMS),
            *(
                block.settings[name].eq(settings[name])
                for block in (cores, engine)
                for name, _ in block.settings.shape()
            ),
            regs.part_id.value.eq(monitor.PART_ID),
            regs.run.value.eq(wanted),
            regs.status.value.overrun.eq(engine.overrun),
            *(
                regs.status.value[flag.name].eq(cores.asic_status[flag.name])
                for flag in monitor.STATUS.fields[:-1]
            ),
            regs.fifo_level.value.eq(records.r_level),
            cores.pair.ecg.eq(regs.ecg.value),
            cores.pair.bcg.eq(regs.bcg.value),
            cores.committed.eq(regs.bcg.w_stb),
            cores.entries_lost.eq(entries.lost),
            engine.frames.valid.eq(cores.entries.valid),
            engine.frames.payload.eq(cores.entries.payload.data),
            engine.results.eq(cores.results),
            engine.lost.eq(records.lost),
        ]
        m.d.queue += self.irq.eq(records.w_level.any())
        wiring.connect(m, cores.events, engine.events)
        for fifo, source, register in (
            (records, engine.record, regs.record),
            (entries, cores.entries, regs.entry),
        ):
            wiring.connect(m, source, fifo.i)
            m.d.comb += fifo.read_through(
                bridge, register, bridge.posted.run & bridge.posted_data[0]
            )
        # `verdict` is the rest of the same entry, and removes nothing.
        word = bridge.r_word[: exact_log2(monitor.RECORD.words)]
        m.d.comb += [
            records.r_word.eq(Cat(word, (bridge.r_address & monitor.VERDICT.address).any())),
            regs.verdict.value.eq(records.r_data),
        ]

        m.submodules.marks = marks = running(BurstRam(monitor.REGISTERS["marks"].words))
        m.submodules.beat = beat = running(BurstRam(ptt_extended.WINDOW_WORDS))
        wiring.connect(m, engine.marks, marks.i)
        wiring.connect(m, cores.beat, beat.i)
        for ram, register in ((marks, regs.marks), (beat, regs.beat)):
            m.d.comb += [ram.r_word.eq(bridge.r_word), register.value.eq(ram.r_data)]
        return m
