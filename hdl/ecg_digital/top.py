"""The ECG ASIC's controller at its pins."""

from amaranth import Cat, Module, Signal
from amaranth.lib import wiring
from amaranth.lib.cdc import FFSynchronizer

from auricle.hdl.common.cdc import Restart, SlowValue
from auricle.hdl.common.domains import add_domains
from auricle.hdl.common.entry_fifo import EntryFifo
from auricle.hdl.common.pins import SPI_PINS, core_pins, forward
from auricle.hdl.common.register_port import RegisterPort
from auricle.hdl.ecg_digital.controller import ASIC_PINS, READINGS, Controller
from auricle.spec import ecg_digital as ecg


class EcgDigital(wiring.Component):
    """The register port, the controller, the FIFO, and every crossing between them.

    Members
    -------
    clk
        1.9 kHz, which also clocks the ASIC's configuration register.
    rst
        Active high and asynchronous. When it ends the controller starts, with no host needed.
    sck, cs_n, copi, cipo
        SPI mode 0, at any rate against ``clk``.
    irq
        High while a bit is set in both ``status`` and ``irq_mask``.
    """

    def __init__(self) -> None:
        super().__init__(core_pins(*ecg.EVENT_PINS) | ASIC_PINS)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.port = port = RegisterPort(ecg.REGISTERS)
        m.submodules.restart = restart = Restart(wait=False)
        m.submodules.controller = core = Controller()
        m.submodules.fifo = fifo = EntryFifo(words=ecg.ENTRY.words, depth=ecg.FIFO_ENTRIES)
        regs = port.regs
        add_domains(m, self, sync=restart.reset)
        forward(m, self, port, SPI_PINS)
        forward(m, self, core, (*ASIC_PINS, "r_wave"))
        wiring.connect(m, core.o, fifo.i)

        # A setting changes only on the edge that puts the controller into reset.
        settings = [getattr(regs, name) for name in ecg.SETTINGS]
        setting_written = Cat(each.w_stb for each in settings).any()
        start = (regs.restart.w_stb & port.w_data[0]) | setting_written
        m.d.comb += [
            restart.strobe.eq(start),
            core.settings.eq(Cat(each.value for each in settings)),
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
