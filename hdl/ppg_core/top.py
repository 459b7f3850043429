"""The PPG core at its pins."""

from amaranth import DomainRenamer, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import Out

from auricle.hdl.common.domains import add_bridged_domains
from auricle.hdl.common.entry_fifo import EntryFifo
from auricle.hdl.common.host_ports import bridge_for
from auricle.hdl.common.pins import core_pins, forward
from auricle.hdl.common.register_port import register_shape
from auricle.hdl.ppg_core.engine import ANALOG_PINS, READINGS, SETTINGS, Engine
from auricle.spec import ppg_core as ppg
from auricle.spec.buses import find_bus
from auricle.spec.parameters import check_kind
from auricle.spec.ppg_core import pins as ppg_pins

_ON_SCK = ("part_id", "soft_reset", "write_lost", "fifo_level", "entry")


class PpgCore(wiring.Component):
    """The registers, the engine, the FIFO and the interrupt, with their resets.

    Members
    -------
    clk
        6 MHz, or at least half as fast as SCK.
    rst
        Active high and asynchronous; it turns the front end off with no edge of either clock.
    sck, cs_n, copi, cipo
        SPI mode 0. Another ``bus`` has its own pins instead.
    irq
        High while a bit is set in both ``events`` and ``irq_mask``.
    """

    def __init__(self, params: ppg.PpgParams = ppg.PUBLISHED, *, bus: str = "spi") -> None:
        self._params, self._bus = check_kind(params, ppg.PpgParams), find_bus(bus)
        super().__init__(
            {
                **core_pins(*ppg.EVENT_PINS, bus=self._bus),
                **ANALOG_PINS,
                **{pin: Out(ppg_pins.WIDTHS[pin]) for pin in ppg.TRIMS},
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.bridge = bridge = bridge_for(self._bus, self._params.registers, on_sck=_ON_SCK)
        m.submodules.engine = engine = DomainRenamer("run")(Engine(self._params))
        m.submodules.fifo = fifo = EntryFifo(
            words=ppg.ENTRY.words, depth=self._params.fifo_entries, any_order=self._bus.parallel
        )
        regs = bridge.regs

        # Each reset on `clk` comes from a flip-flop in the domain before it.
        resetting, stopped = Signal(init=1), Signal(init=1)
        m.d.link += resetting.eq(regs.soft_reset.w_stb & bridge.w_data[0])
        m.d.sync += stopped.eq(regs.mode.value == ppg.Mode.OFF)
        add_bridged_domains(m, self, sync=resetting, run=stopped)

        write_lost = Signal()
        m.d.sck += write_lost.eq((write_lost | bridge.write_lost) & ~fifo.clear)
        m.d.comb += [
            regs.part_id.value.eq(ppg.PART_ID),
            regs.write_lost.value.eq(write_lost),
            *(getattr(self, name).eq(getattr(regs, name).value) for name in ppg.TRIMS),
            *(engine.settings[name].eq(getattr(regs, name).value) for name in SETTINGS),
            *(getattr(regs, name).value.eq(engine.readings[name]) for name in READINGS),
        ]
        forward(m, self, bridge, self._bus.signals)
        forward(m, self, engine, ANALOG_PINS)

        wiring.connect(m, engine.o, fifo.i)
        m.d.comb += [
            # An event stays set, so the level matters only as it rises and when the host writes.
            fifo.unwatched.eq(bridge.quiet),
            engine.lost.eq(fifo.lost),
            regs.lost.value.eq(fifo.lost),
            regs.fifo_level.value.eq(fifo.r_level),
            *fifo.read_through(
                bridge, regs.entry, bridge.posted.soft_reset & bridge.posted_data[0]
            ),
        ]

        causes, events = Signal(register_shape(ppg.EVENTS)), Signal(ppg.EVENTS.width)
        m.d.comb += [
            causes.watermark.eq(fifo.w_level >= regs.watermark.value),
            causes.overflow.eq(fifo.dropped),
            causes.too_dark.eq(engine.readings.status.too_dark),
            causes.too_bright.eq(engine.readings.status.too_bright),
            regs.events.value.eq(events),
        ]
        acknowledged = Mux(regs.events.w_stb, bridge.w_data, 0)
        m.d.sync += [
            events.eq((events & ~acknowledged) | causes.as_value()),
            self.irq.eq((events & regs.irq_mask.value).any()),
        ]
        return m
