"""The three chips, read once in each of the hub's ticks."""

from amaranth import Cat, Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.register_port import register_shape
from auricle.hdl.live import i2c_bytes, mcp3008
from auricle.hdl.live.i2c_registers import I2cRegisters
from auricle.hdl.live.lis3dh import Lis3dhReader
from auricle.hdl.live.max30102 import Max30102Reader
from auricle.spec import hub, live

SAMPLES = register_shape(live.SAMPLES)


class Sensors(wiring.Component):
    """``sampled`` is a strobe. ``samples`` then hold until the next tick.

    The ECG and the light are both taken as a tick begins, which keeps the delay between them.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "i2c": Out(i2c_bytes.PINS),
                "adc": Out(mcp3008.PINS),
                "swapped": In(1),
                "samples": Out(SAMPLES),
                "sampled": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.i2c = i2c = I2cRegisters()
        m.submodules.adc = adc = mcp3008.Mcp3008Reader()
        m.submodules.light = light = Max30102Reader()
        m.submodules.axes = axes = Lis3dhReader()
        wiring.connect(m, i2c.pins, wiring.flipped(self.i2c))
        wiring.connect(m, adc.pins, wiring.flipped(self.adc))

        clocks, tick, read = Signal(range(hub.TICK_CLOCKS)), Signal(), Signal()
        m.d.sync += [tick.eq(clocks == hub.TICK_CLOCKS - 2), clocks.eq(clocks + 1)]
        with m.If(tick):
            m.d.sync += clocks.eq(0)
        m.d.comb += [adc.go.eq(tick), light.go.eq(tick), axes.go.eq(light.done)]
        m.d.comb += light.swapped.eq(self.swapped)
        # With nothing on I2C, the ADC takes the longer.
        m.d.sync += read.eq(axes.done | (read & adc.busy))
        m.d.comb += self.sampled.eq(read & ~adc.busy)

        # A reader asks for nothing out of its turn.
        m.d.comb += i2c.bus.request.eq(light.bus.request.as_value() | axes.bus.request.as_value())
        for reader in (light, axes):
            for name in ("done", "failed", "read"):
                m.d.comb += getattr(reader.bus, name).eq(getattr(i2c.bus, name))

        found = self.samples
        m.d.comb += [
            found.adc.eq(adc.answers),
            found.light.eq(light.answers),
            found.axes.eq(axes.answers),
            found.bus_stuck.eq(i2c.stuck),
            *(found[name].eq(getattr(adc, name)) for name in ("ecg", "lead_off")),
            *(
                found[name].eq(getattr(light, name))
                for name in ("no_finger", "overflow", "swapped", "red_led", "ir_led")
            ),
            Cat(found.ir_low, found.ir_high).eq(light.ir),
            Cat(found.red_low, found.red_high).eq(light.red),
            *(found[axis].eq(getattr(axes, axis)) for axis in hub.AXES),
        ]
        return m
