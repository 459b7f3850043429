"""The rate tracker's Fourier transform, through the processor's ports."""

import numpy as np

from auricle.firmware.ports import BIN, POWER, TRACE
from auricle.flow.verilog import Design, convert
from auricle.golden.digital.hub.spectrum import powers
from auricle.hdl.hub.spectrum import CLOCKS, Spectrum
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.spec.arrays import Ints
from auricle.spec.hub import tracker as spec


def design() -> Design:
    return convert("spectrum", Spectrum(), ["sync"])


async def _check(bench: Bench, samples: Ints, first: int, bins: int) -> None:
    """Between reads the processor uses other ports, for no time or for longer than a bin takes."""
    for sample in samples:
        await bench.clock(port=TRACE.number, writing=1, reading=0, w_data=sample)
    await bench.clock(port=BIN.number, w_data=first)
    expected = powers(samples[-spec.WINDOW :], first + bins)
    for at in range(first, first + bins):
        for _ in range(bench.rng.choice([0, 1, 30, CLOCKS + 3])):
            port, writing = (int(bench.rng.choice(of)) for of in ([0, 1, 4, 7, 10, 13], [0, 1]))
            seen = await bench.clock(port=port, writing=writing, reading=1 - writing)
            bench.tally.series(f"port {port}", [seen["r_data"], seen["r_valid"]], [0, 1])
        for _ in range(CLOCKS + 1):
            seen = await bench.clock(port=POWER.number, writing=0, reading=1)
            if seen["r_valid"]:
                break
        bench.tally.series(f"bin {at}", [seen["r_data"], seen["r_valid"]], [expected[at], 1])


@bench_test
async def random_windows(bench: Bench) -> None:
    await bench.reset()
    for extra in (0, 5, 50):
        samples = bench.rng.integers(-spec.MOST_SAMPLE, spec.MOST_SAMPLE + 1, spec.WINDOW + extra)
        await _check(bench, samples, int(bench.rng.integers(spec.BINS)), 8)


@bench_test
async def the_largest_sums(bench: Bench) -> None:
    await bench.reset()
    for at, shift in ((0, 0), (0, 0.5), (1, 0.3), (32, 0.1), (64, 0.2), (spec.BINS - 1, 0)):
        wave = np.cos(2 * np.pi * (at * np.arange(spec.WINDOW) / spec.POINTS + shift))
        await _check(bench, np.where(wave < 0, -spec.MOST_SAMPLE, spec.MOST_SAMPLE), at, 2)
