"""The BCG accumulator against a sum of windows."""

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ptt_processor import published as golden
from auricle.hdl.ptt_processor.accumulator import BcgAccumulator
from auricle.hdl.ptt_processor.streams import sum_word
from auricle.sim.benches.block_harness import Bench, bench_test, under_test
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints

PARAMS = under_test(ptt.PUBLISHED)
WORDS = PARAMS.window_words
SUM = sum_word(PARAMS)


def design(params: ptt.PttParams = PARAMS) -> Design:
    return convert("accumulator", BcgAccumulator(params), ["sync"])


async def check(bench: Bench, bcg: Ints, peaks: Ints) -> None:
    """Open a window after each index in ``peaks``, then scan the RAM."""
    cycles: list[dict[str, int]] = []
    for index, value in enumerate(bcg):
        cycles += [{"i__valid": 1, "i__payload": value}, {"i__valid": 0, "i__payload": ~value}]
        if index in peaks:
            cycles += [{"open": 1}, {"open": 0}]
    await bench.reset()
    seen = await bench.trace([*cycles, {"scan": 1}, {"scan": 0}, *[{}] * (WORDS + 2)])

    expected = golden.windows(PARAMS, bcg, peaks + (PARAMS.taps - 1)).sum(axis=0)
    words = [SUM.from_bits(word) for word in seen["o__payload"][seen["o__valid"] == 1].tolist()]
    lags = np.arange(1, WORDS + 1)
    for field, values in (("value", expected), ("lag", lags), ("last", lags == WORDS)):
        bench.tally.series(f"{field} of the sum", [word[field] for word in words], values, first=1)
    bench.tally.series("filled", seen["filled"][[0, -1]], [0, 1], unit="end")


@bench_test
async def most_beats_at_both_limits(bench: Bench) -> None:
    window = np.resize([PARAMS.filtered_max, PARAMS.filtered_min], WORDS + 1)
    await check(bench, np.tile(window, ptt.MAX_BEATS), np.arange(ptt.MAX_BEATS) * len(window))


@bench_test
async def random_windows_over_old_sums(bench: Bench) -> None:
    for beats in (5, 1, 2, 12):
        peaks = np.cumsum(bench.rng.integers(WORDS + 1, WORDS + 20, beats))
        bcg = bench.rng.integers(PARAMS.filtered_min, PARAMS.filtered_max, peaks[-1] + WORDS + 5)
        await check(bench, bcg, peaks)
