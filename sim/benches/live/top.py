"""The live design at its pins, with a flash, the three modules and cocotbext-uart."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

import cocotb
from cocotbext.uart import UartSink, UartSource

from auricle.firmware import ports
from auricle.firmware.compiler import compile_program
from auricle.flow.live_design import live_design
from auricle.flow.verilog import Design
from auricle.golden.digital.common.spi import transactions
from auricle.golden.digital.live import hub_host, sensors
from auricle.golden.digital.live import top as golden
from auricle.golden.digital.live.sensors import Scene
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.sim.benches.live.flash import flash
from auricle.sim.benches.live.modules import plug_in, random_scene, until_the_first_tick
from auricle.spec import hub, live

_RATE = hub.RATE.encode(bpm=500 << hub.RATE_SHIFT, confident=1, source=1)
_NAMES = {register.address: register.name for register in hub.LOADABLE.registers}


def design() -> Design:
    return live_design(from_flash=True)


def _one_rate() -> None:
    """A program for the hub. A rate this high makes the LED blink within a few ticks."""
    ports.RATE.write(_RATE)
    while True:
        ports.SAMPLES.read()


class _HubBus:
    """The wire from ``hub_sck`` to ``sck``. The hub shares its data line with the flash."""

    def __init__(self, bench: Bench) -> None:
        self._dut = bench.dut
        self._bits: list[int] = []
        cocotb.start_soon(self._follow())

    def take_writes(self) -> list[tuple[str, int]]:
        found, self._bits = transactions([self._bits]), []
        return [(_NAMES[each.address], each.data) for each in found if each.write]

    async def _follow(self) -> None:
        while True:
            await self._dut.hub_sck.value_change
            self._dut.sck.value = level = int(self._dut.hub_sck.value)
            self._bits += [int(self._dut.flash__copi.value)] * level


async def _check(bench: Bench, stored: bytes, script: Sequence[tuple[bytes, Scene]]) -> None:
    """Each tick has the bytes that the computer sends as it begins, and a scene."""
    dut, check = bench.dut, bench.tally.value
    modules, bus = await plug_in(bench, rx=1, flash__cipo=1), _HubBus(bench)
    cocotb.start_soon(flash(dut, live.PROGRAM_OFFSET, stored))
    source, sink = UartSource(dut.rx, live.BAUD), UartSink(dut.tx, live.BAUD)
    for each in (source, sink):
        each.log.setLevel(logging.WARNING)

    boot = golden.boot(stored + b"\xff\xff")
    await until_the_first_tick()
    check("booting", bench.read("booting"), 0)
    check("the start", bus.take_writes(), [("program", word) for word in boot.words])

    orders = [golden.orders(so_far) for so_far in accumulate(said for said, _ in script)]
    scenes = [replace(s, swapped=o.swapped) for (_, s), o in zip(script, orders, strict=True)]
    ticks, seen = [], []
    for (said, scene), order, fields in zip(script, orders, sensors.samples(scenes), strict=True):
        source.write_nowait(said)
        await modules.tick(scene)
        writes = bus.take_writes()
        seen.append((writes, sink.read_nowait(), bench.read("no_sensor"), bench.read("beat")))
        # How long the program takes to wake is no concern here, so the rate may come in any tick.
        rate = _RATE if "events" in dict(writes) else None
        ticks.append(hub_host.Tick(fields | {"bad_program": boot.bad}, order.raw_wanted, rate))

    rates: list[int] = []
    starts = 0
    for n, (tick, served) in enumerate(zip(ticks, hub_host.serve(ticks), strict=True)):
        writes, sent, no_sensor, beat = seen[n]
        check(f"writes, tick {n}", writes, served.writes)
        bench.tally.series(f"frames, tick {n}", list(sent), list(served.sent), unit="byte")
        answers = any(tick.samples[name] for name in ("adc", "light", "axes"))
        check(f"no_sensor, tick {n}", no_sensor, boot.bad or not answers)
        check(f"beat, tick {n}", beat, golden.is_lit(served.rate, rates))
        rates.append(served.rate)
        starts += "run" in dict(served.writes)
    check("rates", sum(tick.rate is not None for tick in ticks), 0 if boot.bad else starts)


def _image() -> bytes:
    return compile_program(_one_rate).image()


@bench_test
async def from_the_flash_to_frames(bench: Bench) -> None:
    script = [(said, random_scene(bench.rng)) for said in (b"\xa5R", b"", b"")]
    await _check(bench, _image(), script)


@bench_test
async def commands_and_stray_bytes(bench: Bench) -> None:
    commands = [b"R", b"\xa5\x00S", b"", b"\xa5\xa5S", b"\xa5R", b"Q\xa5", b"Q"]
    commands += [b"\xa5R", b"\xa5S", b""]
    await _check(bench, _image(), [(said, random_scene(bench.rng)) for said in commands])


@bench_test
async def the_leds(bench: Bench) -> None:
    scenes = [Scene(adc=(1, 2, 3)), Scene(lights=()), Scene(axes=(1, 2, 3)), *[Scene()] * 30]
    await _check(bench, _image(), [(b"", scene) for scene in scenes])


@bench_test
async def a_damaged_flash(bench: Bench) -> None:
    damaged = bytearray(_image())
    damaged[bench.rng.integers(4, len(damaged))] ^= 1 << int(bench.rng.integers(8))
    await _check(bench, bytes(damaged), [(b"", random_scene(bench.rng))] * 3)


@bench_test
async def an_erased_flash(bench: Bench) -> None:
    await _check(bench, b"", [(b"\xa5R", random_scene(bench.rng))])


LONG_TESTS = (commands_and_stray_bytes, the_leds, a_damaged_flash, an_erased_flash)
