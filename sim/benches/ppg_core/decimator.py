"""The decimating filters against a convolution."""

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import Timer

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ppg_core import entries as golden
from auricle.hdl.ppg_core.decimator import Decimator
from auricle.sim.benches.block_harness import Bench, bench_test, signed, under_test
from auricle.spec import ppg_core as ppg
from auricle.spec.arrays import Ints

PARAMS = under_test(ppg.PUBLISHED)
TAPS, SHIFT = PARAMS.filter
_CLOCK_NS = 2


def design(params: ppg.PpgParams = PARAMS) -> Design:
    return convert("decimator", Decimator(params), ["sync"])


async def check(bench: Bench, adc: Ints) -> None:
    """``adc`` has a row for each frame. Until the filters fill, conversions come back to back."""
    await bench.reset()
    clock = Clock(bench.dut.clk, _CLOCK_NS, "ns", impl="gpi")
    clock.start(start_high=False)
    payloads: list[int] = []

    async def collect() -> None:
        while True:
            await bench.dut.o__valid.rising_edge
            await bench.dut.clk.falling_edge
            payloads.append(bench.read("o__payload"))

    collecting = cocotb.start_soon(collect())
    first_slow = ppg.SLOTS * PARAMS.span_frames - 1
    for index, code in enumerate([*adc.ravel().tolist(), *[0] * (ppg.SLOTS - 1)]):
        await bench.dut.clk.falling_edge
        await bench.drive(i__valid=1, i__payload=code | index % ppg.SLOTS << ppg.ADC_BITS)
        await bench.dut.clk.falling_edge
        await bench.drive(i__valid=0, i__payload=int(bench.rng.integers(1 << 12)))
        if index >= first_slow:
            await Timer((ppg.MIN_SLOT_CLOCKS - 2) * _CLOCK_NS, "ns")
    collecting.cancel()
    clock.stop()

    seen, expected = np.array(payloads, np.int64), golden.decimate(adc, PARAMS)
    bench.tally.series("ir", seen >> ppg.OUTPUT_BITS, [0, 1] * len(expected), unit="output")
    for column, name in enumerate(("red", "infrared")):
        values = signed(seen[column::2], ppg.OUTPUT_BITS)
        bench.tally.series(name, values, expected[:, column], first=PARAMS.span_frames - 1)


def interleave(red: Ints, ir: Ints) -> Ints:
    return np.column_stack([red, ir]).reshape(-1, ppg.SLOTS)


@bench_test
async def impulses_at_both_ends(bench: Bench) -> None:
    red, ir = np.zeros((2, 4 * (PARAMS.span_frames + 2)), np.int64)
    red[:8], ir[-8:] = ppg.ADC_MAX * np.eye(8, dtype=np.int64)[[3, -1]]
    await check(bench, interleave(red, ir))


@bench_test
async def loudest_inputs_do_not_overflow(bench: Bench) -> None:
    padding = 4 * PARAMS.span_frames - PARAMS.taps
    loudest = np.pad(ppg.ADC_MAX * (np.array(TAPS) > 0), (padding, 0))
    await check(bench, interleave(loudest, ppg.ADC_MAX - loudest))
    await check(bench, interleave(ppg.ADC_MAX - loudest, loudest))


@bench_test
async def halves_round_up(bench: Bench) -> None:
    """Three samples make a sum of exactly a half in red, and just under it in infrared."""
    codes, half = np.arange(ppg.ADC_MAX + 1), 1 << (SHIFT - 1)
    # An odd coefficient among them lets every sum be reached.
    odd = next(place for place in range(3, len(TAPS)) if TAPS[place] % 2)
    sums = np.add.outer(np.add.outer(TAPS[odd] * codes[:16], TAPS[2] * codes), TAPS[1] * codes)
    red, ir = np.zeros((2, 4 * PARAMS.span_frames), np.int64)
    for samples, wanted in ((red, half), (ir, half - 1)):
        samples[[-1 - odd, -3, -2]] = np.argwhere(sums % (2 * half) == wanted)[0]
    await check(bench, interleave(red, ir))


@bench_test
async def random_codes_round_the_ring(bench: Bench) -> None:
    await check(
        bench, bench.rng.integers(ppg.ADC_MAX + 1, size=(2 * PARAMS.span_frames + 4, ppg.SLOTS))
    )
