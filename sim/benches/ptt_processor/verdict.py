"""The verdict against its model, on rulings that lie at each of its limits."""

from collections.abc import Sequence

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ptt_processor.adaptive_detector import Ruling
from auricle.golden.digital.ptt_processor.verdict import Verdict as Expected
from auricle.golden.digital.ptt_processor.verdict import verdicts
from auricle.hdl.ptt_processor.verdict import Verdict
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.sim.benches.ptt_processor.decider import ruling_bits
from auricle.spec import ptt_processor as ptt
from auricle.spec.ptt_processor import extended as spec

PLAIN = Ruling(*[0] * len(Ruling._fields))._replace(gap=200, beat=True)  # type: ignore[arg-type]
_GAPS = (50, 67, 68, 89, 90, 111, 112, 147, 148, 150, 251, 252, 256, 511, 512, 639, 640, 970)
_FLAGS = ("swings_down", "blunt", "by_swing", "sizeable", "early", "like_t", "found_late")


def design() -> Design:
    return convert("verdict", Verdict(), ["sync"])


async def check(bench: Bench, samples: int, measurements: Sequence[Sequence[Ruling]]) -> None:
    await bench.reset(samples=samples)
    counts = [sum(each.beat + each.found_late for each in rulings) for rulings in measurements]
    timed = [each._replace(at=n * samples) for n, part in enumerate(measurements) for each in part]
    spikes = bench.rng.random(len(timed)) < 0.3
    spiked = iter(spikes)
    for number, expected in enumerate(verdicts(timed, spikes, samples, counts)):
        for ruling in measurements[number]:
            await bench.drive(i__payload=ruling_bits(ruling), spiked=next(spiked))
            if ruling.found_late:
                await bench.clock(close=0, i__valid=0, found_late=1)
            await bench.clock(close=0, i__valid=1, found_late=0)
        seen = await bench.clock(close=1, i__valid=0, beats=min(counts[number], ptt.MAX_BEATS))
        found = Expected(*(bool(seen[name]) for name in Expected._fields))
        bench.tally.value(f"verdict {number} of {samples} samples", found, expected)


def _odd(rng: np.random.Generator) -> Ruling:
    flags = {name: bool(rng.random() < (0.05 if name == "found_late" else 0.4)) for name in _FLAGS}
    gap = int(rng.choice(_GAPS)) if rng.random() < 0.6 else PLAIN.gap
    return Ruling(
        at=0, signal_level=0, gap=gap, haze=int(rng.integers(4)), beat=rng.random() < 0.8, **flags
    )


@bench_test
async def one_doubt_too_many(bench: Bench) -> None:
    for samples in (1023, 1024, 2048, 4000, 8191):
        odd = [[_odd(bench.rng) for _ in range(1 + samples // 800)] for _ in range(150)]
        await check(bench, samples, [each + [PLAIN] * bench.rng.integers(7) for each in odd])


@bench_test
async def counts_at_their_largest(bench: Bench) -> None:
    noise = [PLAIN._replace(gap=gap, haze=spec.Haze.MURKY) for gap in (50, 70)] * 82
    uneven = [PLAIN._replace(gap=gap) for gap in (100, 200)]
    plain = [PLAIN] * 128
    await check(bench, 8191, [noise, plain, uneven * 82, [], *(uneven * n + plain for n in (7, 8))])
