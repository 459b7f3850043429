"""The slow wave against its model."""

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ptt_processor.envelope import slow_wave
from auricle.hdl.ptt_processor.slow_wave import SlowWave
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints


def design() -> Design:
    return convert("slow_wave", SlowWave(), ["sync"])


async def check(bench: Bench, ecg: Ints) -> None:
    await bench.reset()
    seen = await bench.trace(
        c for x in ecg for c in ({"i__valid": 1, "i__payload": x}, {"i__valid": 0})
    )
    waves = seen["size"] * (1 - 2 * seen["down"])
    bench.tally.series("slow wave", waves[1::2], slow_wave(ecg), unit="sample")


@bench_test
async def the_rails_do_not_overflow_it(bench: Bench) -> None:
    await check(bench, np.repeat([ptt.FILTERED_MIN, ptt.FILTERED_MAX, 0], 400))


@bench_test
async def random_samples(bench: Bench) -> None:
    await check(bench, bench.rng.integers(-40, 41, 1500) >> np.arange(1500) // 300)
