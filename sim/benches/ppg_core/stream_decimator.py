"""The public decimator, with a shorter filter than the published one."""

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ppg_core.entries import decimate
from auricle.hdl.ppg_core.stream_decimator import Decimator
from auricle.sim.benches.block_harness import Bench, bench_test, signed
from auricle.sim.benches.stream_harness import through
from auricle.spec import ppg_core as ppg

_PARAMS = ppg.PpgParams(taps=37)


def design() -> Design:
    return convert("stream_decimator", Decimator(_PARAMS), ["sync"])


@bench_test
async def both_streams_stall(bench: Bench) -> None:
    adc = bench.rng.integers(1 << ppg.ADC_BITS, size=(_PARAMS.span_frames + 55, ppg.SLOTS))
    await bench.reset()
    found = np.array(await through(bench, adc.ravel().tolist(), longest_stall=1500), np.int64)
    for place, (name, expected) in enumerate(
        zip(("red", "ir"), decimate(adc, _PARAMS).T, strict=True)
    ):
        values = signed(found >> place * ppg.OUTPUT_BITS, ppg.OUTPUT_BITS)
        bench.tally.series(name, values, expected, unit="frame")
