"""The monitor at its pins."""

from amaranth import DomainRenamer, Module
from amaranth.lib import wiring
from amaranth.lib.wiring import Out

from auricle.hdl.common.entry_fifo import EntryFifo
from auricle.hdl.common.host_ports import bridge_for
from auricle.hdl.common.pins import core_pins, forward
from auricle.hdl.engine import readout
from auricle.hdl.monitor import sensors, vitals
from auricle.spec import monitor
from auricle.spec import ppg_core as ppg
from auricle.spec.buses import find_bus
from auricle.spec.parameters import check_kind
from auricle.spec.ppg_core import pins as ppg_pins


class Monitor(wiring.Component):
    """The registers, the sensors, the vitals and the memories that a host reads, with their resets.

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

    def __init__(
        self, params: monitor.MonitorParams = monitor.PUBLISHED, *, bus: str = "spi"
    ) -> None:
        self._params, self._bus = check_kind(params, monitor.MonitorParams), find_bus(bus)
        trims = {pin: Out(ppg_pins.WIDTHS[pin]) for pin in ppg.TRIMS}
        super().__init__({**core_pins("irq", bus=self._bus), **sensors.PINS, **trims})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        queued, running = DomainRenamer("queue"), DomainRenamer("run")
        m.submodules.bridge = bridge = DomainRenamer("link")(
            bridge_for(self._bus, self._params.registers, on_sck=(*readout.ON_SCK, "entry"))
        )
        m.submodules.sensors = cores = running(sensors.Sensors())
        m.submodules.vitals = engine = running(vitals.Vitals())
        m.submodules.entries = entries = queued(
            EntryFifo(words=ppg.ENTRY.words, depth=ppg.FIFO_ENTRIES, any_order=self._bus.parallel)
        )
        regs = bridge.regs
        forward(m, self, bridge, self._bus.signals)
        forward(m, self, cores, sensors.PINS)
        readout.add_run_control(m, self, bridge, monitor.SETTINGS)
        streams = {"record": engine.record, "marks": engine.marks, "beat": cores.beat}
        records = readout.add_readout(
            m, bridge, **streams, depth=self._params.fifo_entries, bus=self._bus
        )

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
            regs.status.value.overrun.eq(engine.overrun),
            *(
                regs.status.value[flag.name].eq(cores.asic_status[flag.name])
                for flag in monitor.STATUS.fields[:-1]
            ),
            cores.pair.ecg.eq(regs.ecg.value),
            cores.pair.bcg.eq(regs.bcg.value),
            cores.committed.eq(regs.bcg.w_stb),
            cores.entries_lost.eq(entries.lost),
            engine.frames.valid.eq(cores.entries.valid),
            engine.frames.payload.eq(cores.entries.payload.data),
            engine.results.eq(cores.results),
            engine.lost.eq(records.lost),
        ]
        m.d.comb += entries.unwatched.eq(1)
        m.d.queue += self.irq.eq(records.w_level.any())
        wiring.connect(m, cores.events, engine.events)
        wiring.connect(m, cores.entries, entries.i)
        m.d.comb += entries.read_through(bridge, regs.entry, readout.start_posted(bridge))
        return m
