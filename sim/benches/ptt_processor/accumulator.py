"""The BCG accumulator against a sum of windows."""

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ptt_processor import published as golden
from auricle.hdl.ptt_processor.accumulator import BcgAccumulator
from auricle.hdl.ptt_processor.streams import SUM
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints

WORDS = ptt.PUBLISHED.window_words


def design() -> Design:
    return convert("accumulator", BcgAccumulator(ptt.PUBLISHED), ["sync"])


async def check(bench: Bench, bcg: Ints, peaks: Ints) -> None:
    """Open a window after each index in ``peaks``, then scan the RAM."""
    cycles: list[dict[str, int]] = []
    for index, value in enumerate(bcg):
        cycles += [{"i__valid": 1, "i__payload": value}, {"i__valid": 0, "i__payload": ~value}]
        if index in peaks:
            cycles += [{"open": 1}, {"open": 0}]
    await bench.reset()
    seen = await bench.trace([*cycles, {"scan": 1}, {"scan": 0}, *[{}] * (WORDS + 2)])

    expected = golden.windows(ptt.PUBLISHED, bcg, peaks + golden.FIRST_FILTERED).sum(axis=0)
    words = [SUM.from_bits(word) for word in seen["o__payload"][seen["o__valid"] == 1].tolist()]
    lags = np.arange(1, WORDS + 1)
    for field, values in (("value", expected), ("lag", lags), ("last", lags == WORDS)):
        bench.tally.series(f"{field} of the sum", [word[field] for word in words], values, first=1)
    bench.tally.series("filled", seen["filled"][[0, -1]], [0, 1], unit="end")


@bench_test
async def most_beats_at_both_limits(bench: Bench) -> None:
    window = np.resize([ptt.FILTERED_MAX, ptt.FILTERED_MIN], WORDS + 1)
    await check(bench, np.tile(window, ptt.MAX_BEATS), np.arange(ptt.MAX_BEATS) * len(window))


@bench_test
async def random_windows_over_old_sums(bench: Bench) -> None:
    for beats in (5, 1, 2, 12):
        peaks = np.cumsum(bench.rng.integers(WORDS + 1, WORDS + 20, beats))
        bcg = bench.rng.integers(ptt.FILTERED_MIN, ptt.FILTERED_MAX, peaks[-1] + WORDS + 5)
        await check(bench, bcg, peaks)
