"""The R detector against a search for maxima."""

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ptt_processor import published as golden
from auricle.hdl.ptt_processor.r_detector import RDetector
from auricle.sim.benches.block_harness import Bench, bench_test, under_test
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints

PARAMS = under_test(ptt.PUBLISHED)
WORDS = PARAMS.window_words
MOST_THRESHOLD = PARAMS.registers["threshold"].maximum


def design(params: ptt.PttParams = PARAMS) -> Design:
    return convert("r_detector", RDetector(params), ["sync"])


async def check(bench: Bench, ecg: Ints, threshold: int, *, pauses: bool = True) -> None:
    cycles = []
    for value in ecg:
        cycles.append({"i__valid": 1, "i__payload": value})
        if pauses and bench.rng.random() < 0.3:
            cycles.append({"i__valid": 0, "i__payload": bench.rng.integers(2048)})
    cycles.append({"i__valid": 0})
    await bench.reset(threshold=threshold)
    seen = await bench.trace(cycles)

    # A strobe follows the sample after the peak by one clock.
    latest = (PARAMS.taps - 1) - 1 + np.cumsum([cycle["i__valid"] for cycle in cycles])
    expected = golden.r_waves(PARAMS, ecg, threshold)
    counted = expected[: ptt.MAX_BEATS].tolist()
    for port, beats in (("r_wave", expected), ("counted", counted)):
        peaks = latest[np.flatnonzero(seen[port]) - 1] - 1
        bench.tally.series(f"sample of {port}", peaks, beats, unit="beat")
    for port, value in (
        ("first_r", min(counted, default=0)),
        ("last_r", max(counted, default=0)),
        ("beats", len(counted)),
    ):
        bench.tally.value(f"{port} after sample {latest[-1]}", seen[port][-1], value)


@bench_test
async def shapes_of_a_peak(bench: Bench) -> None:
    for shape in ([9, 0, 0], [0, 9, 0], [0, 9, 9, 9, 0], [0, 5, 0], [0, 6, 7, 8], [-9, -1, -9]):
        await check(bench, np.array(shape), 5)
    for threshold in (
        0,
        PARAMS.filtered_max - 1,
        PARAMS.filtered_max,
        MOST_THRESHOLD // 2 + 1,
        MOST_THRESHOLD,
    ):
        await check(bench, np.array([PARAMS.filtered_min, PARAMS.filtered_max, 0]), threshold)


@bench_test
async def end_of_the_window(bench: Bench) -> None:
    for distance in range(WORDS - 1, WORDS + 3):
        ecg = np.zeros(3 * WORDS + 3, np.int64)
        ecg[[3, 3 + distance]] = 100, 200
        await check(bench, ecg, 50)


@bench_test
async def more_beats_than_it_counts(bench: Bench) -> None:
    ecg = bench.rng.integers(
        PARAMS.filtered_min,
        PARAMS.filtered_max,
        PARAMS.registers["samples"].maximum - (PARAMS.taps - 1),
    )
    await check(bench, ecg, 0, pauses=False)


@bench_test
async def random_signals(bench: Bench) -> None:
    for scale in (3, 30, PARAMS.filtered_max):
        for _ in range(3):
            ecg = bench.rng.integers(-scale, scale, 400, endpoint=True)
            await check(bench, ecg, int(bench.rng.integers(scale // 2, scale)))
