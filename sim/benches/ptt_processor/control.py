"""The control block against the order and timing of a measurement."""

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.hdl.ptt_processor.control import Control
from auricle.sim.benches.block_harness import Bench, bench_test, under_test
from auricle.spec import ptt_processor as ptt

PARAMS = under_test(ptt.PUBLISHED)
WORDS = PARAMS.window_words


def design(params: ptt.PttParams = PARAMS) -> Design:
    return convert("control", Control(params), ["sync"])


async def check(bench: Bench, samples: int, *, filled: bool, stalls: float = 0.4) -> None:
    """Offer more pairs than it wants, from a source and to a sink that both stall at random."""
    count = round(1.5 * samples / (1 - stalls) ** 2) + 100 if stalls else samples + 10
    valid, ready = bench.rng.random((2, count)) >= stalls
    payloads = bench.rng.integers(1 << 2 * PARAMS.adc_bits, size=count)
    drained, found = count + 2, count + 8
    cycles = [
        {"i__valid": v, "o__ready": r, "i__payload": p}
        for v, r, p in zip(valid, ready, payloads, strict=True)
    ]
    cycles += [{}, {}, {"filtering": 0}, *[{}] * 5, {"found": filled}, {}, {}, {}]
    await bench.reset(samples=samples, filtering=1, filled=filled)
    seen = await bench.trace(cycles)

    tally = bench.tally
    passes = np.flatnonzero(valid & ready)[:samples]
    left = samples - np.searchsorted(passes, np.arange(count))
    offered = (seen["o__valid"][:count] == 1) & ready
    tally.series("pair passed", seen["o__payload"][:count][offered], payloads[passes])
    tally.series("ready", seen["i__ready"][:count], ready | (left == 0), unit="clock")
    # The pair last passed is the window's first word.
    tally.series("window_fits", seen["window_fits"][:count], 1 + left >= WORDS, unit="clock")
    done = found + 1 if filled else drained + 2
    for port, clocks in (
        ("scan", [drained] * filled),
        ("data_ready", [done]),
        ("done", list(range(done, len(cycles)))),
    ):
        tally.series(f"clock of {port}", np.flatnonzero(seen[port]), clocks, unit="pulse")


@bench_test
async def shortest_and_longest(bench: Bench) -> None:
    for samples in (0, 1, WORDS - 1, PARAMS.registers["samples"].maximum):
        await check(bench, samples, filled=samples > 1, stalls=0)


@bench_test
async def random_stalls(bench: Bench) -> None:
    for filled in (False, True) * 3:
        await check(bench, int(bench.rng.integers(2, 120)), filled=filled)
