"""The MAX30102's reader over many ticks. Whole transfers stand in for the wires, which are slow."""

from collections.abc import Sequence
from itertools import product

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.live import sensors as golden
from auricle.golden.digital.live.sensors import Scene
from auricle.hdl.live.i2c_registers import KEPT_BYTES, REQUEST, Op
from auricle.hdl.live.max30102 import Max30102Reader
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.sim.benches.live.chips import Max30102
from auricle.sim.benches.live.modules import random_scene
from auricle.spec.live import sensors as spec

_PATIENCE_CLOCKS = 20
_DARK, _DIM, _BRIGHT = 4096, 65_536, 245_760


def design() -> Design:
    return convert("max30102", Max30102Reader(), ["sync"])


def _transfer(chip: Max30102, bits: int) -> dict[str, int]:
    """The inputs with which the bus answers that request."""
    request = REQUEST.from_bits(bits)
    if Op(request.op) is Op.NONE:
        return {"bus__done": 0}
    if request.device != chip.address:
        return {"bus__done": 1, "bus__failed": 1}
    chip.point(request.register)
    answer = {"bus__done": 1, "bus__failed": 0}
    if Op(request.op) is Op.WRITE:
        chip.write(request.value)
    elif Op(request.op) is Op.EXPECT:
        answer["bus__failed"] = chip.read() != request.value
    else:
        data = bytes(chip.read() for _ in range(request.value))
        answer["bus__read"] = int.from_bytes(data[-KEPT_BYTES:])
    return answer


async def _check(bench: Bench, scenes: Sequence[Scene]) -> None:
    chip = Max30102()
    await bench.reset()
    for tick, (scene, fields) in enumerate(zip(scenes, golden.light(scenes), strict=True)):
        chip.address = None if scene.lights is None else 0x57
        if scene.power_dipped or scene.lights is None:
            chip.power_up()
        chip.take(scene.lights or ())
        await bench.clock(go=1, swapped=scene.swapped)
        for _ in range(_PATIENCE_CLOCKS):
            if (await bench.clock(go=0, **_transfer(chip, bench.read("bus__request"))))["done"]:
                break
        else:
            bench.tally.fail(f"tick {tick} does not end")
        for name, value in fields.items():
            port = "answers" if name == "light" else name
            bench.tally.value(f"{port}, tick {tick}", bench.read(port), value)
        if fields["light"]:
            leds = [fields["red_led"], fields["ir_led"]][:: -1 if scene.swapped else 1]
            found = [chip.registers.get(each) for each in (chip.LED1, chip.LED2)]
            bench.tally.value(f"the chip's currents, tick {tick}", found, leds)


def _steady(levels: Sequence[tuple[int, int]], *, swapped: bool = False) -> list[Scene]:
    """Each for as long as it takes to choose the currents once."""
    scenes = [Scene(lights=(each,), swapped=swapped) for each in levels]
    return [scenes[0], *(scene for scene in scenes for _ in range(spec.LED_TICKS))]


@bench_test
async def the_currents_at_each_threshold(bench: Bench) -> None:
    levels = [(_BRIGHT - 1, _DIM), (_BRIGHT, _DIM - 1), (_DARK - 1, _DARK), (_DIM, _DARK - 1)]
    await _check(bench, _steady(levels))


@bench_test
async def the_currents_reach_their_limits(bench: Bench) -> None:
    levels = [(_BRIGHT, _DIM - 1)] * 4 + [(_DIM - 1, _BRIGHT), (_DARK - 1, _DIM)]
    await _check(bench, _steady(levels, swapped=True))


@bench_test
async def any_number_of_waiting_samples(bench: Bench) -> None:
    """The runs without an overflow are long enough for the FIFO's pointers to wrap."""
    scenes = []
    for waiting, swapped in product((4, 16, 31, 32, 33), (False, True)):
        usual = bench.rng.integers(spec.MOST_WAITING + 1, size=30 if waiting == 4 else 3).tolist()
        scenes += [random_scene(bench.rng, each, swapped=swapped) for each in (*usual, waiting)]
    for fault in ({"lights": None}, {"power_dipped": True}):
        scenes += [random_scene(bench.rng, 1, **each) for each in (fault, {}, {})]
    await _check(bench, scenes)


LONG_TESTS = (the_currents_reach_their_limits,)
