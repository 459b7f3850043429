"""The envelope's peaks against their model."""

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ptt_processor import adaptive_detector as golden
from auricle.golden.digital.ptt_processor.published import FIRST_FILTERED
from auricle.hdl.ptt_processor.envelope import Envelope
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints
from auricle.spec.ptt_processor import extended as spec


def design() -> Design:
    return convert("envelope", Envelope(), ["sync"])


async def check(bench: Bench, ecg: Ints) -> None:
    await bench.reset()
    idle = {"i__valid": 0, "i__payload": 0}
    seen = await bench.trace(c for x in ecg for c in ({"i__valid": 1, "i__payload": x}, idle, {}))
    clocks = np.flatnonzero(seen["o__valid"])
    ages, heights = np.divmod(seen["o__payload"][clocks], 1 << spec.HEIGHT_BITS)
    at, r, height = np.array(golden.peaks(ecg)).T
    bench.tally.series("clock", clocks, 3 * (at - FIRST_FILTERED) + 2, unit="peak")
    bench.tally.series("age", ages, at - r, unit="peak")
    bench.tally.series("height", heights, height, unit="peak")


@bench_test
async def rails_ties_and_silence(bench: Bench) -> None:
    pieces = (
        [ptt.FILTERED_MIN] * 40,
        [0] * 170,
        [9, -9, 9],
        [0] * 48,
        [30],
        [0] * 49,
        [40],
        [0] * 50,
    )
    await check(bench, np.concatenate([*pieces, [50], [0] * 70, [ptt.FILTERED_MAX] * 99]))


@bench_test
async def random_bursts(bench: Bench) -> None:
    sizes = bench.rng.choice([0, 2, 30, 500], 240).repeat(bench.rng.integers(5, 40, 240))
    await check(bench, np.rint(bench.rng.normal(0, sizes)).clip(-1024, 1023).astype(np.int64))
