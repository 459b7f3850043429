"""The hub's ticks, and the words that each one queues."""

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.hdl.hub.sampler import SETTINGS, WRITES, Sampler
from auricle.sim.benches.block_harness import Bench, bench_test, struct
from auricle.spec import hub
from auricle.spec.registers import WORD_BITS

_QUIET_CLOCKS = 9


def design() -> Design:
    return convert("sampler", Sampler(), ["sync"])


def _settings(sensors: int, tick_clocks: int) -> int:
    return sensors | tick_clocks << int(SETTINGS["tick_clocks"].offset)


@bench_test
async def ticks_come_from_the_clock_or_else_from_the_host(bench: Bench) -> None:
    asked = struct(WRITES, tick=1)
    for clocks in (0, hub.MIN_TICK_CLOCKS - 1, hub.MIN_TICK_CLOCKS, 23, 300):
        await bench.reset(settings=_settings(0, clocks))
        seen = await bench.trace([{"written": asked * (at % 50 == 7)} for at in range(700)])
        by_host = clocks < hub.MIN_TICK_CLOCKS
        expected = range(8, 700, 50) if by_host else range(clocks, 700, clocks)
        found = np.flatnonzero(seen["tick"])
        bench.tally.series(f"{clocks} clocks a tick", found, list(expected), unit="tick")


@bench_test
async def each_tick_queues_the_latest_of_each_input_that_is_on(bench: Bench) -> None:
    for sensors in (0b11111, 0b00001, 0b10010, 0b01100, 0):
        await bench.reset(settings=_settings(sensors, 0))
        on, held = hub.SENSORS.decode(sensors), dict.fromkeys(("light_high", *hub.INPUTS), 0)
        for tick in range(1, 13):
            cycles = []
            for name in bench.rng.choice(list(held), bench.rng.integers(9)).tolist():
                word = int(bench.rng.integers(1 << WORD_BITS))
                high = held["light_high"] % 4 << WORD_BITS if name.endswith("light") else 0
                held[name] = high | word
                cycles.append({"written": struct(WRITES, **{name: 1}), "w_data": word})
            cycles += [{"written": struct(WRITES, tick=1)}, *[{"written": 0}] * _QUIET_CLOCKS]
            seen = await bench.trace(cycles)
            due = (n for n in hub.INPUTS if n not in hub.AXES or not tick % hub.MOTION_TICKS)
            expected = [held[name] for name in due if hub.sensor_of(name) in on]
            words = seen["o__payload"][seen["o__valid"] > 0]
            bench.tally.series(f"tick {tick} of {on}", words, expected, unit="word")
