"""The three readers and the I2C controller, at their pins."""

from collections.abc import Sequence
from functools import partial

import cocotb
from cocotb.triggers import FallingEdge, RisingEdge, Timer

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.live import sensors as golden
from auricle.golden.digital.live.sensors import Scene
from auricle.hdl.live.sensors import Sensors
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.sim.benches.live.modules import (
    CLOCK_PS,
    Modules,
    plug_in,
    random_scene,
    until_the_first_tick,
)
from auricle.spec import live
from auricle.spec.live import sensors as spec


def design() -> Design:
    return convert("sensors", Sensors(), ["sync"])


async def _begin(bench: Bench) -> Modules:
    modules = await plug_in(bench)
    await until_the_first_tick()
    return modules


async def _check(bench: Bench, modules: Modules, scenes: Sequence[Scene]) -> None:
    strobed: list[int] = []

    async def watch() -> None:
        while True:
            await RisingEdge(bench.dut.sampled)
            await FallingEdge(bench.dut.clk)
            while bench.read("sampled"):
                strobed.append(bench.read("samples"))
                await FallingEdge(bench.dut.clk)

    cocotb.start_soon(watch())
    for tick, (scene, fields) in enumerate(zip(scenes, golden.samples(scenes), strict=True)):
        strobed.clear()
        bench.dut.swapped.value = int(scene.swapped)
        await modules.tick(scene)
        found, check = bench.read("samples"), bench.tally.value
        check(f"samples at each strobe, tick {tick}", strobed, [found])
        for field, low in live.SAMPLES.layout:
            expected = fields.get(field.name, 0) % (1 << field.width)
            check(f"{field.name}, tick {tick}", found >> low & (1 << field.width) - 1, expected)
        for line in ("scl", "sda"):
            check(f"{line} pulled after tick {tick}", bench.read(f"i2c__{line}_low"), 0)
        for name, chip, settings in (
            ("light", modules.light, spec.MAX30102_SETTINGS),
            ("axes", modules.axes, spec.LIS3DH_SETTINGS),
        ):
            for register, value in settings.items() if fields[name] else ():
                check(f"{register.name}, tick {tick}", chip.registers.get(register), value)


@bench_test
async def samples_from_all_three(bench: Bench) -> None:
    scene = partial(random_scene, bench.rng)
    scenes = [
        scene(),
        scene(spec.MOST_WAITING, adc=(1023, 511, 511), axes=(-2048, 2047, -1)),
        scene(spec.MOST_WAITING + 1, adc=(5, 512, 0)),
        scene(0, adc=(6, 0, 512)),
        scene(2, swapped=True),
    ]
    await _check(bench, await _begin(bench), scenes)


@bench_test
async def chips_come_and_go(bench: Bench) -> None:
    scene = partial(random_scene, bench.rng, sa0=1)
    scenes = [Scene(), scene(), scene(), scene(power_dipped=True), scene(adc=None), scene()]
    scenes += [scene(40), scene(lights=None), scene(axes=None), scene(sa0=0), scene(2, sa0=0)]
    await _check(bench, await _begin(bench), scenes)


@bench_test
async def a_line_is_held_low(bench: Bench) -> None:
    scene = partial(random_scene, bench.rng)
    scenes = [scene(), scene(held_low="scl"), scene(held_low="sda"), scene(), scene()]
    await _check(bench, await _begin(bench), scenes)


@bench_test
async def a_target_is_cut_off_or_stretches_the_clock(bench: Bench) -> None:
    """The one that was cut off still owes its acknowledge and eight zeros."""
    modules = await plug_in(bench)
    scl, sda = modules.lines.values()
    for line, is_low in ((scl, True), (sda, True), (scl, False)):
        line.pull("cut off", is_low)
        await Timer(CLOCK_PS, "ps")
    await until_the_first_tick()

    async def let_go() -> None:
        for _ in range(9):
            await FallingEdge(scl.level)
        sda.pull("cut off", False)

    cocotb.start_soon(let_go())
    for target in modules.targets:
        target.stretch_clocks = 50
    await _check(bench, modules, [random_scene(bench.rng) for _ in range(2)])


LONG_TESTS = (chips_come_and_go,)
