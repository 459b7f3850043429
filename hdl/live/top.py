"""The hub with its sensors, its UART and its LEDs."""

from amaranth import ClockSignal, Module, Mux, ResetSignal, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.uart import Uart
from auricle.hdl.hub.top import Hub
from auricle.hdl.live import i2c_bytes, mcp3008
from auricle.hdl.live.flash_boot import FlashBoot
from auricle.hdl.live.framer import Framer
from auricle.hdl.live.hub_host import HubHost
from auricle.hdl.live.sensors import Sensors
from auricle.hdl.live.spi_words import SpiWords
from auricle.spec import hub, live

_MINUTE_TICKS = 60 * hub.TICK_HZ
_UNUSED = (
    *("part_id", "fifo_level", "irq_mask", "bcg", "ecg_tick", "marks", "beat"),
    *("samples", "still_limit", "axes_limit", *hub.CURVE_SETTINGS),
)
"""The board's host never touches these, and the FPGA has no room for them."""
_LIT_BITS = 12
"""The LED is lit for the last 2 ** this of those, which is about a quarter of a beat."""


class LiveHub(wiring.Component):
    """Its clock is the hub's 3 MHz.

    Members
    -------
    hub_sck, sck
        Join the first to the second, which clocks the hub's SPI port.
    beat
        Blinks at the heart's rate, while that is confident.
    no_sensor
        High while none of the three chips answers, or the hub has no program.
    flash
        Only ``from_flash``: the SPI of the flash from which the hub's program is then copied.
    booting
        Likewise. Drive the flash's wires only while it is high, since a programmer shares them.
    """

    def __init__(self, *, from_flash: bool = False) -> None:
        self._from_flash = from_flash
        super().__init__(
            {
                **({"flash": Out(mcp3008.PINS), "booting": Out(1)} if from_flash else {}),
                "i2c": Out(i2c_bytes.PINS),
                "adc": Out(mcp3008.PINS),
                "rx": In(1, init=1),
                "sck": In(1),
                **dict.fromkeys(("tx", "hub_sck", "beat", "no_sensor"), Out(1)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.sensors = sensors = Sensors()
        m.submodules.host = host = HubHost()
        m.submodules.spi = spi = SpiWords()
        m.submodules.hub = core = Hub(
            hub.LOADABLE if self._from_flash else hub.PUBLISHED, unused=_UNUSED
        )
        m.submodules.framer = framer = Framer()
        m.submodules.uart = uart = Uart(live.CLOCK_HZ // live.BAUD)
        for source, sink in (
            (sensors.i2c, wiring.flipped(self.i2c)),
            (sensors.adc, wiring.flipped(self.adc)),
            *((host.o, framer.i), (framer.o, uart.to_send)),
        ):
            wiring.connect(m, source, sink)
        found = sensors.samples
        raw_wanted, swapped = _commanded(m, uart.received)
        m.d.comb += [
            *(core.clk.eq(ClockSignal()), core.rst.eq(ResetSignal())),
            *(core.sck.eq(self.sck), core.cs_n.eq(ResetSignal())),
            core.copi.eq(spi.copi),
            *(uart.rx.eq(self.rx), self.tx.eq(uart.tx)),
            host.samples.eq(found),
            host.sampled.eq(sensors.sampled),
            host.raw_wanted.eq(raw_wanted),
            sensors.swapped.eq(swapped),
            framer.tick.eq(host.tick),
        ]
        if self._from_flash:
            self._boot_first(m, spi, host, core.cipo)
        else:
            wiring.connect(m, host.to_hub, spi.i)
            wiring.connect(m, spi.o, host.from_hub)
            m.d.comb += [self.hub_sck.eq(spi.sck), spi.cipo.eq(core.cipo)]
        answers = found.adc | found.light | found.axes
        m.d.sync += [
            self.beat.eq(host.rate.confident & _blinking(m, sensors.sampled, host.rate.bpm)),
            self.no_sensor.eq(~answers | host.samples.bad_program),
        ]
        return m

    def _boot_first(self, m: Module, spi: SpiWords, host: HubHost, hub_cipo: Value) -> None:
        """One controller serves both. Its clock is low whenever it turns from one to the other."""
        m.submodules.boot = boot = FlashBoot()
        flash, for_hub = self.flash, boot.flash_cs_n
        m.d.comb += [
            *(flash.cs_n.eq(for_hub), flash.sck.eq(spi.sck & ~for_hub), flash.copi.eq(spi.copi)),
            *(self.hub_sck.eq(spi.sck & for_hub), spi.cipo.eq(Mux(for_hub, hub_cipo, flash.cipo))),
            *(each.payload.eq(spi.o.payload) for each in (boot.from_spi, host.from_hub)),
            *(host.samples.bad_program.eq(boot.bad), self.booting.eq(~boot.done)),
        ]
        for turn, to_spi, from_spi in (
            (~boot.done, boot.to_spi, boot.from_spi),
            (boot.done, host.to_hub, host.from_hub),
        ):
            with m.If(turn):
                m.d.comb += [
                    *(spi.i.valid.eq(to_spi.valid), spi.i.payload.eq(to_spi.payload)),
                    *(to_spi.ready.eq(spi.i.ready), from_spi.valid.eq(spi.o.valid)),
                    spi.o.ready.eq(from_spi.ready),
                ]


def _commanded(m: Module, received: wiring.PureInterface) -> tuple[Signal, Signal]:
    """Whether samples are wanted, and whether the colours are swapped, which only a start changes.

    A command is two bytes, so that a stray one does nothing.
    """
    after_sync, wanted, swapped = Signal(), Signal(), Signal()
    byte = received.payload
    with m.If(received.valid):
        m.d.sync += after_sync.eq(byte == live.SYNC)
        with m.If(after_sync & ~wanted & byte.matches(live.Command.RAW, live.Command.SWAPPED)):
            m.d.sync += [wanted.eq(1), swapped.eq(byte == live.Command.SWAPPED)]
        with m.If(after_sync & (byte == live.Command.QUIET)):
            m.d.sync += wanted.eq(0)
    return wanted, swapped


def _blinking(m: Module, tick: Value, bpm: Value) -> Value:
    """Each tick takes the rate off a minute's ticks, so they run out once in a beat."""
    left = Signal(range(-_MINUTE_TICKS, _MINUTE_TICKS))
    with m.If(left < 0):
        m.d.sync += left.eq(left + _MINUTE_TICKS)
    with m.Elif(tick):
        m.d.sync += left.eq(left - (bpm >> hub.RATE_SHIFT))
    return ~left[_LIT_BITS:].any()
