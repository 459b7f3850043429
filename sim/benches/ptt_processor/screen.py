"""The screen's sums and verdicts against their model."""

from dataclasses import replace

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ptt_processor import extended as golden
from auricle.hdl.ptt_processor.screen import Screen
from auricle.hdl.ptt_processor.streams import BEAT
from auricle.sim.benches.block_harness import Bench, bench_test, signed, struct
from auricle.spec import ptt_processor as ptt
from auricle.spec.ptt_processor import extended as spec

_CLOCKS_PER_SAMPLE = 6  # Enough here, since windows come only one after another.
_WORDS = spec.WINDOW_WORDS


def design() -> Design:
    """``slope`` is undefined until a RAM has been read. The build's own bench checks its use."""
    whole = convert("screen", Screen(), ["sync"])
    return replace(whole, outputs=tuple(port for port in whole.outputs if port != "slope"))


async def check(bench: Bench, measurements: list[list[tuple[float, float]]]) -> None:
    """Each window has a size, and a share of it that is the same wave as in all the others."""
    await bench.reset()
    model, rng = golden.Screen(), bench.rng
    wave = rng.normal(size=_WORDS)
    for number, recipes in enumerate(measurements):
        windows = []
        for size, share in recipes:
            mixed = size * (share * wave + (1 - share) * rng.normal(size=_WORDS))
            windows.append(np.rint(mixed).clip(-1024, 1023).astype(np.int64))
            age, cycles = int(rng.integers(50, 82)), list[dict[str, int]]()
            for lag, value in enumerate(windows[-1].tolist(), 1):
                beat = {
                    "beats__valid": lag in (age, 85),
                    "beats__payload": struct(BEAT, age=age, late=lag == 85),
                }
                cycles += [beat, {"beats__valid": 0, "i__valid": 1, "i__payload": value}]
                cycles += [{"i__valid": 0}, *[{}] * (_CLOCKS_PER_SAMPLE - 3)]
            await bench.trace(cycles)
        seen = await bench.trace([{"close": 1}, {"close": 0}, *[{}] * (6 * _WORDS)])
        expected = model.add_up(windows)
        sums = signed(seen["o__payload"][seen["o__valid"] > 0], ptt.SUM_BITS)
        bench.tally.series(f"sums of measurement {number}", sums, expected.beat, unit="word")
        for name in ("summed", "motion", "coherent"):
            ours = seen[name][seen["reporting"] > 0].tolist()
            bench.tally.value(f"{name} of measurement {number}", ours, [getattr(expected, name)])


@bench_test
async def motion_at_the_start_and_later(bench: Bench) -> None:
    quiet = [(20.0, 0.8)]
    await check(
        bench, [[], [(900, 0), *quiet * 6], [*quiet * 2, (50, 0), (85, 0), (1, 0)], quiet, []]
    )


@bench_test
async def sums_on_either_side_of_chance(bench: Bench) -> None:
    await check(bench, [[(30, share)] * 6 for share in (0.45, 0.55, 0.6, 0.65, 0.7)])


@bench_test
async def more_windows_than_it_counts_near_the_limit_of_motion(bench: Bench) -> None:
    sizes = bench.rng.choice([20, 22, 78, 84, 90], 150, p=[0.45, 0.45, 0.04, 0.03, 0.03]).tolist()
    rising = [[(size * 1.06**n, 1.0) for size in (10, 10, 39)] for n in range(12)]
    await check(bench, [[(size, 0.9) for size in sizes], [(10, 1.0)] * 9, *rising])


LONG_TESTS = (more_windows_than_it_counts_near_the_limit_of_motion,)
