"""The serial FIR against a convolution."""

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ptt_processor import published as golden
from auricle.hdl.ptt_processor.fir import SerialFir
from auricle.sim.benches.block_harness import Bench, bench_test, signed
from auricle.sim.benches.ptt_processor.edge_cases import loudest
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints


def design() -> Design:
    return convert("fir", SerialFir(), ["sync"])


async def check(bench: Bench, ecg: Ints, bcg: Ints, idle: Ints | None = None) -> None:
    """Offer each pair ``idle`` clocks late, for just the two clocks that the filter may take."""
    gaps = np.zeros_like(ecg) if idle is None else idle
    cycles: list[dict[str, int]] = []
    for ecg_code, bcg_code, gap in zip(ecg, bcg, gaps, strict=True):
        offer = {"i__valid": 1, "i__payload": ecg_code | bcg_code << ptt.CODE_BITS}
        withdraw = {"i__valid": 0, "i__payload": int(bench.rng.integers(1 << 20))}
        cycles += [{}] * gap + [offer, {}, withdraw] + [{}] * (ptt.CLOCKS_PER_PAIR - 3)
    await bench.reset()
    seen = await bench.trace([*cycles, {}, {}, {}])

    begins = np.cumsum(gaps) + ptt.CLOCKS_PER_PAIR * np.arange(len(gaps))
    first = golden.FIRST_FILTERED
    saturated = False
    for name, codes, taps, lag in (("ecg", ecg, ptt.ECG_TAPS, 17), ("bcg", bcg, ptt.BCG_TAPS, 33)):
        expected = golden.fir(codes, taps)
        saturated |= expected.saturated
        clocks = np.flatnonzero(seen[f"{name}__valid"])
        values = signed(seen[f"{name}__payload"][clocks], ptt.FILTERED_BITS)
        bench.tally.series(name, values, expected.values, first=first)
        bench.tally.series(f"clock of {name}", clocks, begins[first:] + lag, first=first)
    bench.tally.series("clock of ready", np.flatnonzero(seen["i__ready"]), begins + 1)
    bench.tally.series("busy at the end", seen["busy"][-3:], [1, 1, 0], unit="clock")
    bench.tally.value(f"saturated after sample {len(ecg) - 1}", seen["saturated"][-1], saturated)


@bench_test
async def impulses(bench: Bench) -> None:
    ecg, bcg = np.full((2, 64), ptt.MID_SCALE)
    ecg[16] += 256
    bcg[40] += 256
    await check(bench, ecg, bcg)


@bench_test
async def saturates_both_ways(bench: Bench) -> None:
    quiet = np.full(20, ptt.MID_SCALE)
    for sign in (1, -1):
        await check(bench, np.append(quiet[:4], loudest(ptt.ECG_TAPS, sign)), quiet)
        await check(bench, quiet, np.append(quiet[:4], loudest(ptt.BCG_TAPS, sign)))


@bench_test
async def rails_and_stale_history(bench: Bench) -> None:
    for code in (0, ptt.MAX_CODE):
        await check(bench, np.full(18, code), np.full(18, ptt.MAX_CODE - code))


@bench_test
async def random_codes(bench: Bench) -> None:
    ecg, bcg = bench.rng.integers(0, ptt.MAX_CODE, (2, 200), endpoint=True)
    await check(bench, ecg, bcg)
    await check(bench, bcg[:100], ecg[:100], bench.rng.integers(0, 4, 100))
