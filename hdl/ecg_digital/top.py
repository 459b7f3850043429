"""The ECG ASIC's controller at its pins."""

from amaranth import Cat, Module, Signal
from amaranth.lib import wiring
from amaranth.lib.cdc import FFSynchronizer

from auricle.hdl.common.cdc import Restart, SlowValue
from auricle.hdl.common.domains import add_domains
from auricle.hdl.common.entry_fifo import EntryFifo
from auricle.hdl.common.host_ports import port_for
from auricle.hdl.common.pins import core_pins, forward
from auricle.hdl.ecg_digital.controller import ASIC_PINS, READINGS, Controller
from auricle.spec import ecg_digital as ecg
from auricle.spec.buses import find_bus
from auricle.spec.parameters import check_kind


class EcgDigital(wiring.Component):
    """The register port, the controller, the FIFO, and every crossing between them.

    Members
    -------
    clk
        1.9 kHz, which also clocks the ASIC's configuration register.
    rst
        Active high and asynchronous. When it ends the controller starts, with no host needed.
    sck, cs_n, copi, cipo
        SPI mode 0, at any rate against ``clk``. Another ``bus`` has its own pins instead.
    irq
        High while a bit is set in both ``status`` and ``irq_mask``.
    """

    def __init__(self, params: ecg.EcgParams = ecg.PUBLISHED, *, bus: str = "spi") -> None:
        self._params, self._bus = check_kind(params, ecg.EcgParams), find_bus(bus)
        super().__init__(core_pins(*ecg.EVENT_PINS, bus=self._bus) | ASIC_PINS)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.port = port = port_for(self._bus, self._params.registers)
        m.submodules.restart = restart = Restart(wait=False)
        m.submodules.controller = core = Controller()
        m.submodules.fifo = fifo = EntryFifo(
            words=ecg.ENTRY.words, depth=self._params.fifo_entries, any_order=self._bus.parallel
        )
        regs = port.regs
        add_domains(m, self, sync=restart.reset)
        forward(m, self, port, self._bus.signals)
        forward(m, self, core, (*ASIC_PINS, "r_wave"))
        wiring.connect(m, core.o, fifo.i)

        # A setting changes only on the edge that puts the controller into reset.
        settings = [getattr(regs, name) for name in ecg.SETTINGS]
        setting_written = Cat(each.w_stb for each in settings).any()
        start = (regs.restart.w_stb & port.w_data[0]) | setting_written
        # A deep FIFO widens `watermark`, which the controller does not use.
        values = (getattr(regs, name).value[: ecg.REGISTERS[name].width] for name in ecg.SETTINGS)
        m.d.comb += [
            restart.strobe.eq(start),
            core.settings.eq(Cat(values)),
            core.lost.eq(fifo.lost),
            regs.part_id.value.eq(ecg.PART_ID),
            regs.fifo_level.value.eq(fifo.r_level),
            *fifo.read_through(port, regs.entry, start),
        ]

        readings, mask = Signal.like(core.readings), Signal.like(regs.irq_mask.value)
        m.submodules.readings = shown = SlowValue(readings.shape())
        m.submodules.mask = FFSynchronizer(regs.irq_mask.value, mask, reset_less=False)
        m.d.sync += [
            readings.eq(core.readings),
            readings.status.watermark.eq(fifo.w_level >= regs.watermark.value),
            readings.status.overflow.eq(fifo.lost.any()),
            self.irq.eq((readings.status.as_value() & mask).any()),
        ]
        m.d.comb += [
            shown.i.eq(readings),
            *(getattr(regs, name).value.eq(shown.o[name]) for name in READINGS),
        ]
        return m
