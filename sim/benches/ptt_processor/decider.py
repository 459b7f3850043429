"""The decision between beats and noise against its model, on peaks of every size and spacing."""

from collections.abc import Iterable

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ptt_processor import adaptive_detector as golden
from auricle.hdl.ptt_processor.decider import Decider
from auricle.hdl.ptt_processor.streams import BEAT, PEAK
from auricle.sim.benches.block_harness import Bench, bench_test, struct
from auricle.spec.ptt_processor import extended as spec


def design() -> Design:
    return convert("decider", Decider(), ["sync"])


async def check(bench: Bench, peaks: Iterable[tuple[int, int, int]]) -> None:
    """Each peak is the samples since the one before, its age and its height."""
    await bench.reset()
    model, now = golden.Decider(), 0
    for number, (wait, age, height) in enumerate(peaks):
        await bench.trace([{"tick": 1}] * wait)
        now += wait
        offer = {"tick": 0, "i__valid": 1, "i__payload": struct(PEAK, height=height, age=age)}
        seen = await bench.trace([offer, {"i__valid": 0}, {}, {}])
        found = [BEAT.from_bits(int(bits)) for bits in seen["o__payload"][seen["o__valid"] > 0]]
        expected = model.take(golden.Peak(now, now - age, height))
        bench.tally.value(
            f"ages and lateness of the beats at peak {number}",
            [(beat.age, beat.late) for beat in found],
            [(min(now - beat.r, spec.MAX_AGE), beat.late) for beat in expected],
        )


@bench_test
async def t_waves_and_ties(bench: Bench) -> None:
    for gap, height in ((89, 299), (90, 299), (89, 300)):
        await check(bench, [(60, 60, 600), (gap, 60, height)])
    await check(bench, [(60, 60, 256), (150, 60, 120), (100, 60, 120), (200, 60, 0)])


@bench_test
async def random_peaks(bench: Bench) -> None:
    rng = bench.rng
    # Small heights often fall on a threshold, and these spacings on each limit.
    scales = rng.choice([20, 40, 60, 4095], 14).repeat(50)
    heights = rng.integers(scales + 1) * rng.choice([0.3, 1], 700) * (np.arange(700) % 200 < 176)
    columns = rng.choice([50, 51, 60, 75, 90], 700), rng.integers(50, 82, 700), heights.astype(int)
    await check(bench, zip(*(column.tolist() for column in columns), strict=True))
