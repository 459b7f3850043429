"""The I and J finder against an argmax and SciPy's peak finder."""

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ptt_processor import published as golden
from auricle.hdl.ptt_processor.ij_finder import IjFinder
from auricle.hdl.ptt_processor.streams import sum_word
from auricle.sim.benches.block_harness import Bench, bench_test, under_test
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints

PARAMS = under_test(ptt.PUBLISHED)
LIMIT = 1 << (PARAMS.sum_bits - 1)
SUM = sum_word(PARAMS)


def design(params: ptt.PttParams = PARAMS) -> Design:
    return convert("ij_finder", IjFinder(params), ["sync"])


async def check(bench: Bench, sums: Ints) -> None:
    words = [
        SUM.const({"value": value, "lag": lag, "last": lag == len(sums)}).as_bits()
        for lag, value in enumerate(sums.tolist(), 1)
    ]
    cycles = [{"i__valid": 1, "i__payload": word} for word in words]
    await bench.reset()
    seen = await bench.trace([*cycles, {"i__valid": 0, "i__payload": LIMIT - 1}, {}])
    for port, value in zip(("rj", "ij"), golden.intervals(sums), strict=True):
        bench.tally.value(f"{port} after sample {len(sums)}", seen[port][-1], value)
    bench.tally.series("done", seen["done"][-3:], [0, 1, 1], unit="clock")


@bench_test
async def edges_ties_and_extremes(bench: Bench) -> None:
    for sums in (
        [0, 0, 0, 0],
        [1, 2, 3, 4],
        [4, 3, 2, 1],
        [3, 1, 1, 1, 5, 5, 2, 5],
        [3, -9, 4, 2, 3, 3, 7, 0],
        [-7, -8, -3, -9],
        [-LIMIT, -LIMIT, -LIMIT],
        [0, -LIMIT, LIMIT - 1, -LIMIT],
    ):
        await check(bench, np.array(sums))


@bench_test
async def random_sums(bench: Bench) -> None:
    for scale in (2, 20, LIMIT >> PARAMS.interval_bits):
        for _ in range(20):
            steps = bench.rng.integers(
                -scale, scale, bench.rng.integers(3, 1 << PARAMS.interval_bits), endpoint=True
            )
            await check(bench, steps.cumsum())
    for _ in range(20):
        await check(bench, bench.rng.integers(-LIMIT, LIMIT, PARAMS.registers["rj"].maximum))
