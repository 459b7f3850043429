"""The three sensor modules at a design's pins. The I2C protocol is cocotbext-i2c's."""

import logging
from typing import Any

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge, RisingEdge, Timer
from cocotbext.i2c import I2cDevice

from auricle.golden.digital.live.sensors import Scene
from auricle.sim.benches.block_harness import Bench
from auricle.sim.benches.live.chips import Chip, Lis3dh, Max30102
from auricle.spec import hub, live

CLOCK_PS = 2 * round(5e11 / live.CLOCK_HZ)


class OpenDrain:
    """A line with a pull-up. The design's ``NAME_low`` pulls it down, and so may any ``Pad``."""

    def __init__(self, dut: Any, name: str) -> None:
        self.level, self._low = dut[name], dut[f"{name}_low"]
        self._pulling: set[object] = set()
        cocotb.start_soon(self._follow())

    def pull(self, who: object, is_low: bool) -> None:
        was_low = bool(self._pulling)
        (self._pulling.add if is_low else self._pulling.discard)(who)
        if was_low != bool(self._pulling):
            self.level.value = int(not self._pulling)

    async def _follow(self) -> None:
        while True:
            await self._low.value_change
            self.pull(self, bool(self._low.value))


class _Pad:
    """What cocotbext-i2c takes for the signal that a target drives."""

    def __init__(self, line: OpenDrain) -> None:
        self._line = line

    def setimmediatevalue(self, level: int) -> None:
        self._line.pull(self, not level)

    value = property(fset=setimmediatevalue)


class _Target(I2cDevice):  # type: ignore[misc]
    """The first byte of a write is the chip's pointer."""

    def __init__(self, chip: Chip, scl: OpenDrain, sda: OpenDrain) -> None:
        self._chip, self._is_first, self.stretch_clocks = chip, True, 0
        super().__init__(sda.level, _Pad(sda), scl.level, _Pad(scl))
        self.log.setLevel(logging.WARNING)

    @property
    def addr(self) -> int | None:
        return self._chip.address

    def handle_start(self) -> None:
        self._is_first = True

    async def handle_write(self, data: int) -> None:
        (self._chip.point if self._is_first else self._chip.write)(data)
        self._is_first = False
        if self.stretch_clocks:
            await Timer(self.stretch_clocks * CLOCK_PS + CLOCK_PS // 2, "ps")

    async def handle_read(self) -> int:
        return self._chip.read()


class Modules:
    """Make it with :func:`plug_in`."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self.lines = {name: OpenDrain(bench.dut, f"i2c__{name}") for name in ("scl", "sda")}
        self.light, self.axes = Max30102(), Lis3dh()
        self.targets = [_Target(chip, **self.lines) for chip in (self.light, self.axes)]
        self._codes: tuple[int, ...] | None = None
        cocotb.start_soon(self._mcp3008())

    async def tick(self, scene: Scene) -> None:
        """Show the scene for a whole tick, from just before its start."""
        self._codes = scene.adc
        self.light.address = None if scene.lights is None else 0x57
        self.axes.address = None if scene.axes is None else 0x18 + scene.sa0
        for chip in (self.light, self.axes):
            if scene.power_dipped or chip.address is None:
                chip.power_up()
        self.light.take(scene.lights or ())
        self.axes.take(scene.axes or ())
        for name, line in self.lines.items():
            line.pull(self, scene.held_low == name)
        await Timer(hub.TICK_CLOCKS * CLOCK_PS, "ps")

    async def _mcp3008(self) -> None:
        """After a start bit and four of command come a clock to sample, a null bit and the code."""
        dut, tally = self._bench.dut, self._bench.tally
        while True:
            await FallingEdge(dut.adc__cs_n)
            command = 0
            while command < 1 << 4:
                await RisingEdge(dut.adc__sck)
                command = command << 1 | int(dut.adc__copi.value)
            tally.value("the MCP3008's single-ended bit", command >> 3 & 1, 1)
            await RisingEdge(dut.adc__sck)
            for place in reversed(range(11)):
                await FallingEdge(dut.adc__sck)
                dut.adc__cipo.value = self._codes[command & 7] >> place & 1 if self._codes else 1
            tally.value("the MCP3008's cs_n at its last bit", int(dut.adc__cs_n.value), 0)
            await RisingEdge(dut.adc__cs_n)
            dut.adc__cipo.value = 1


async def plug_in(bench: Bench, **inputs: int) -> Modules:
    """Reset the design, and start its clock."""
    await bench.reset(i2c__scl=1, i2c__sda=1, adc__cipo=1, **inputs)
    Clock(bench.dut.clk, CLOCK_PS, "ps", impl="gpi").start(start_high=False)
    return Modules(bench)


async def until_the_first_tick() -> None:
    await Timer((hub.TICK_CLOCKS - 10) * CLOCK_PS, "ps")


def random_scene(rng: np.random.Generator, waiting: int = 1, **changes: Any) -> Scene:
    """All three chips, with both leads on and so many samples of light."""
    lights = rng.integers(1 << hub.LIGHT_BITS, size=(waiting, 2)).tolist()
    values: dict[str, Any] = {
        "adc": tuple(rng.integers((1024, 512, 512)).tolist()),
        "lights": tuple(map(tuple, lights)),
        "axes": tuple(rng.integers(-2048, 2048, 3).tolist()),
    }
    return Scene(**values | changes)
