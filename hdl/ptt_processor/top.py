"""The PTT processor at its pins."""

from amaranth import Module
from amaranth.lib import wiring

from auricle.hdl.common.domains import add_domains
from auricle.hdl.common.pins import core_pins, forward
from auricle.hdl.ptt_processor.extended_core import ExtendedCore
from auricle.hdl.ptt_processor.published_core import PttCore
from auricle.hdl.ptt_processor.spi_side import SpiSide
from auricle.spec import ptt_processor as ptt
from auricle.spec.buses import find_bus
from auricle.spec.parameters import check_kind
from auricle.spec.ptt_processor import extended


class PttProcessor(wiring.Component):
    """Two modules, ``spi`` and ``core``, which on a chip may have a supply each.

    Members
    -------
    clk
        The core clock: at least the parameters' ``clock_hz``.
    rst
        Active high and asynchronous; it needs no edge of either clock.
    sck, cs_n, copi, cipo
        SPI mode 0. Another ``bus`` has its own pins instead.
    data_ready, r_wave
        High for one core clock when the results are valid, and at each R wave.
    """

    def __init__(self, params: ptt.PttParams = extended.PARAMS, *, bus: str = "spi") -> None:
        self._params, self._bus = check_kind(params, ptt.PttParams), find_bus(bus)
        super().__init__(core_pins(*ptt.EVENT_PINS, bus=self._bus))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.core = core = (
            ExtendedCore() if self._params.extended else PttCore(self._params)
        )
        m.submodules.spi = spi = SpiSide(self._params, self._bus, core.signature)
        add_domains(m, self, sync=spi.core_reset)
        wiring.connect(m, spi.core, core)
        forward(m, self, spi, self._bus.signals)
        forward(m, self, core, ptt.EVENT_PINS)
        return m
