"""The serial FIR against a convolution."""

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ptt_processor import published as golden
from auricle.hdl.ptt_processor.fir import SerialFir
from auricle.sim.benches.block_harness import Bench, bench_test, signed, under_test
from auricle.sim.benches.ptt_processor.edge_cases import loudest
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints

PARAMS = under_test(ptt.PUBLISHED)


def design(params: ptt.PttParams = PARAMS) -> Design:
    return convert("fir", SerialFir(params), ["sync"])


async def check(bench: Bench, ecg: Ints, bcg: Ints, idle: Ints | None = None) -> None:
    """Offer each pair ``idle`` clocks late, for just the two clocks that the filter may take."""
    gaps = np.zeros_like(ecg) if idle is None else idle
    cycles: list[dict[str, int]] = []
    for ecg_code, bcg_code, gap in zip(ecg, bcg, gaps, strict=True):
        offer = {"i__valid": 1, "i__payload": ecg_code | bcg_code << PARAMS.adc_bits}
        withdraw = {"i__valid": 0, "i__payload": int(bench.rng.integers(1 << 2 * PARAMS.adc_bits))}
        cycles += [{}] * gap + [offer, {}, withdraw] + [{}] * (PARAMS.clocks_per_pair - 3)
    await bench.reset()
    seen = await bench.trace([*cycles, {}, {}, {}])

    begins = np.cumsum(gaps) + PARAMS.clocks_per_pair * np.arange(len(gaps))
    first, half = PARAMS.taps - 1, PARAMS.clocks_per_pair // 2
    saturated = False
    for name, codes, taps, lag in (
        ("ecg", ecg, PARAMS.filters.ecg, half + 1),
        ("bcg", bcg, PARAMS.filters.bcg, 2 * half + 1),
    ):
        expected = golden.fir(codes, taps, PARAMS)
        saturated |= expected.saturated
        clocks = np.flatnonzero(seen[f"{name}__valid"])
        values = signed(seen[f"{name}__payload"][clocks], PARAMS.filtered_bits)
        bench.tally.series(name, values, expected.values, first=first)
        bench.tally.series(f"clock of {name}", clocks, begins[first:] + lag, first=first)
    bench.tally.series("clock of ready", np.flatnonzero(seen["i__ready"]), begins + 1)
    bench.tally.series("busy at the end", seen["busy"][-3:], [1, 1, 0], unit="clock")
    bench.tally.value(f"saturated after sample {len(ecg) - 1}", seen["saturated"][-1], saturated)


@bench_test
async def impulses(bench: Bench) -> None:
    ecg, bcg = np.full((2, 4 * PARAMS.taps), PARAMS.mid_scale)
    ecg[PARAMS.taps] += PARAMS.mid_scale // 2
    bcg[5 * PARAMS.taps // 2] += PARAMS.mid_scale // 2
    await check(bench, ecg, bcg)


@bench_test
async def saturates_both_ways(bench: Bench) -> None:
    quiet = np.full(PARAMS.taps + 4, PARAMS.mid_scale)
    for sign in (1, -1):
        await check(bench, np.append(quiet[:4], loudest(PARAMS.filters.ecg, sign, PARAMS)), quiet)
        await check(bench, quiet, np.append(quiet[:4], loudest(PARAMS.filters.bcg, sign, PARAMS)))


@bench_test
async def rails_and_stale_history(bench: Bench) -> None:
    for code in (0, PARAMS.max_code):
        await check(
            bench, np.full(PARAMS.taps + 2, code), np.full(PARAMS.taps + 2, PARAMS.max_code - code)
        )


@bench_test
async def random_codes(bench: Bench) -> None:
    ecg, bcg = bench.rng.integers(0, PARAMS.max_code, (2, 200), endpoint=True)
    await check(bench, ecg, bcg)
    await check(bench, bcg[:100], ecg[:100], bench.rng.integers(0, 4, 100))
