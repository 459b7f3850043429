"""The public rate tracker, between a source and a sink that stall."""

import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, FallingEdge, First, RisingEdge, with_timeout

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.hub.tracker import measurements, rates
from auricle.hdl.hub.rate_tracker import RATE, SAMPLE, RateTracker
from auricle.sim.benches.block_harness import Bench, bench_test, struct
from auricle.sim.benches.hub.tracker import swinging_arm


def design() -> Design:
    return convert("rate_tracker", RateTracker(), ["sync"])


async def _until(bench: Bench, port: str) -> None:
    """To the middle of the next clock in which it is high."""
    await FallingEdge(bench.dut.clk)
    while not bench.read(port):
        await with_timeout(RisingEdge(bench.dut[port]), 10, "ms")
        await FallingEdge(bench.dut.clk)


async def _check(bench: Bench, seconds: int) -> None:
    light, axes = swinging_arm(bench, seconds)
    expected = zip(*rates(light, axes, np.zeros(measurements(len(light)), np.int64)), strict=True)
    await bench.reset()
    Clock(bench.dut.clk, 10, "ns", impl="gpi").start()
    for at, row in enumerate(np.hstack([light, axes]).tolist()):
        payload = struct(SAMPLE, **dict(zip(SAMPLE.members, row, strict=True)))
        await bench.drive(i__valid=1, i__payload=payload)
        await _until(bench, "i__ready")
        await FallingEdge(bench.dut.clk)
        await bench.drive(i__valid=0, i__payload=~payload)
        await ClockCycles(bench.dut.clk, int(bench.rng.choice([1, 1, 1, 90])), rising=False)
        if measurements(at + 1) > measurements(at):
            await _until(bench, "o__valid")
            await bench.drive(i__valid=1)
            await First(
                ClockCycles(bench.dut.clk, 200, rising=False), bench.dut.i__ready.rising_edge
            )
            bench.tally.value("ready while a rate waits", bench.read("i__ready"), 0)
            found, (rate, confident) = RATE.from_bits(bench.read("o__payload")), next(expected)
            bench.tally.series(
                f"after sample {at}", [found.rate, found.confident], [rate, confident]
            )
            await bench.drive(i__valid=0, o__ready=1)
            await FallingEdge(bench.dut.clk)
            await bench.drive(o__ready=0)
        bench.tally.value(f"a rate too many after sample {at}", bench.read("o__valid"), 0)


@bench_test
async def before_the_first_rate(bench: Bench) -> None:
    await _check(bench, 3)


@bench_test
async def rates_under_a_swinging_arm(bench: Bench) -> None:
    await _check(bench, 20)


LONG_TESTS = (rates_under_a_swinging_arm,)
