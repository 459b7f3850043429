"""The hub at its pins."""

from collections.abc import Collection

from amaranth import Cat, DomainRenamer, Module, Mux, Signal, Value
from amaranth.lib import wiring

from auricle.firmware import hub_program
from auricle.hdl.common.entry_fifo import EntryFifo
from auricle.hdl.common.host_ports import Bridge, bridge_for
from auricle.hdl.common.pins import core_pins, forward
from auricle.hdl.common.register_port import register_shape
from auricle.hdl.engine import readout
from auricle.hdl.engine.program_ram import ProgramRam
from auricle.hdl.hub.engine import Engine
from auricle.hdl.hub.sample_queue import SampleQueue
from auricle.hdl.hub.sampler import WRITES, Sampler
from auricle.hdl.hub.watchdog import Watchdog
from auricle.spec import hub
from auricle.spec.buses import find_bus
from auricle.spec.parameters import check_kind

_ON_SCK = (*readout.ON_SCK, *hub.INPUTS, "ecg_tick", hub.PROGRAM.name, hub.INTERVAL.name)
"""The inputs always read 0, so their values need no crossing."""


class Hub(wiring.Component):
    """The registers, the sampler, its queue, the engine, and the events that call the host.

    Members
    -------
    clk
        3 MHz, or whatever ``tick_clocks`` is set for, and at least half as fast as SCK.
    rst
        Active high and asynchronous.
    sample
        Rises at each tick, and falls when the host writes a sample.
    irq
        High while an event is set that ``irq_mask`` lets through.

    A design that holds its own host may name the registers that it leaves ``unused``.
    """

    def __init__(
        self,
        params: hub.HubParams = hub.PUBLISHED,
        *,
        bus: str = "spi",
        unused: Collection[str] = (),
    ) -> None:
        self._unused = unused
        self._params, self._bus = check_kind(params, hub.HubParams), find_bus(bus)
        super().__init__(core_pins(*hub.EVENT_PINS, bus=self._bus))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        running = DomainRenamer("run")
        m.submodules.bridge = bridge = DomainRenamer("link")(
            bridge_for(self._bus, self._params.registers, on_sck=_ON_SCK, unused=self._unused)
        )
        m.submodules.sampler = sampler = running(Sampler())
        in_ram = bool(self._params.program_in_ram)
        m.submodules.samples = queue = running(SampleQueue(in_one_spram=in_ram))
        m.submodules.engine = engine = running(Engine(None if in_ram else hub_program()))
        m.submodules.host_watchdog = host = running(Watchdog())
        m.submodules.own_watchdog = own = running(Watchdog())
        regs = bridge.regs
        forward(m, self, bridge, self._bus.signals)
        if in_ram:
            is_ready = _add_program_ram(m, bridge, engine)
            readout.add_run_control(m, self, bridge, (*hub.SETTINGS, hub.LOADER.name), is_ready)
        else:
            readout.add_run_control(m, self, bridge, hub.SETTINGS)
        streams = {name: getattr(engine, name) for name in ("record", "marks", "beat")}
        records = readout.add_readout(
            m, bridge, **streams, depth=self._params.fifo_entries, bus=self._bus
        )

        self._add_intervals(m, bridge, engine)

        settings = {name: getattr(regs, name).value for name in hub.SETTINGS}
        settings["sensors"] = _in_use(m, regs.sensors.value)
        written = {name: getattr(regs, name).w_stb for name, _ in WRITES}
        written |= {name: written[name] | regs.ecg_tick.w_stb for name in ("ecg", "tick")}
        sampled = Cat(written[name] for name in hub.INPUTS).any()
        wiring.connect(m, sampler.o, queue.i)
        wiring.connect(m, queue.o, engine.words)
        m.d.comb += [
            *(
                block.settings[name].eq(settings[name])
                for block in (sampler, engine)
                for name, _ in block.settings.shape()
            ),
            *(sampler.written[name].eq(strobe) for name, strobe in written.items()),
            sampler.w_data.eq(bridge.w_data),
            queue.rewind.eq(engine.rewind),
            engine.lost.eq(records.lost),
            regs.part_id.value.eq(hub.PART_ID),
            *(dog.tick.eq(sampler.tick) for dog in (host, own)),
            host.fed.eq(sampled),
            own.fed.eq(queue.o.valid | ~queue.waiting),
        ]
        m.d.run += self.sample.eq(sampler.tick | (self.sample & ~sampled))
        with m.If(engine.rate.valid):
            m.d.queue += regs.rate.value.eq(engine.rate.payload)

        events, causes = regs.events.value, Signal.like(regs.events.value)
        m.d.comb += [
            causes.rate.eq(engine.rate.valid),
            causes.record.eq(records.w_level.any()),
            causes.unread.eq((engine.rate.valid & events.rate) | records.dropped),
            causes.silent.eq(host.expired),
            causes.behind.eq(queue.behind),
            causes.hung.eq(own.expired),
            causes.overrun.eq(queue.overrun),
            causes.pause.eq(engine.pause),
        ]
        cleared = Mux(regs.events.w_stb, bridge.w_data, 0)
        m.d.queue += [
            events.eq(causes.as_value() | (events.as_value() & ~cleared)),
            self.irq.eq((events.as_value() & regs.irq_mask.value).any()),
        ]
        return m

    def _add_intervals(self, m: Module, bridge: Bridge, engine: Engine) -> None:
        fifo = EntryFifo(words=1, depth=hub.INTERVAL_WORDS, any_order=self._bus.parallel)
        m.submodules.intervals = DomainRenamer("queue")(fifo)
        wiring.connect(m, engine.interval, fifo.i)
        m.d.comb += [
            *fifo.read_through(bridge, bridge.regs.interval, readout.start_posted(bridge)),
            fifo.unwatched.eq(1),
            engine.has_room.eq(fifo.w_level < hub.INTERVAL_WORDS),
        ]


def _add_program_ram(m: Module, bridge: Bridge, engine: Engine) -> Value:
    """It outlasts a stop. Returns whether its program may run."""
    m.submodules.program = ram = DomainRenamer("link")(ProgramRam())
    wiring.connect(m, engine.fetch, ram.fetch)
    m.d.comb += [
        ram.image.valid.eq(bridge.regs.program.w_stb),
        ram.image.payload.eq(bridge.w_data),
        ram.restart.eq(bridge.regs.loader.w_stb),
        bridge.regs.loader.value.eq(ram.state),
    ]
    return ram.ready


def _in_use(m: Module, wanted: Value) -> Signal:
    """A second light needs a first. And a tick needs a word, so the ECG's stands in for none."""
    sensors = Signal(register_shape(hub.SENSORS))
    m.d.comb += [
        sensors.eq(wanted),
        sensors.second_light.eq(wanted.second_light & wanted.light),
        sensors.ecg.eq(wanted.ecg | ~(wanted.bcg | wanted.light)),
    ]
    return sensors
