"""The watch for pacing spikes against its model, with steps on either side of the level."""

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ptt_processor.verdict import spiked
from auricle.hdl.ptt_processor.spikes import Spikes
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.sim.benches.ptt_processor.verdict import PLAIN
from auricle.spec import ptt_processor as ptt


def design() -> Design:
    return convert("spikes", Spikes(), ["sync"])


@bench_test
async def steps_at_the_level(bench: Bench) -> None:
    await bench.reset()
    codes = bench.rng.integers(ptt.MAX_CODE + 1, size=600)
    steps = np.abs(np.diff(codes, prepend=ptt.MID_SCALE))
    levels = (steps + bench.rng.choice([-1, 0, 1, 2048], len(codes))).clip(0)
    rulings, seen = [], []
    for at, (code, level) in enumerate(zip(codes, levels, strict=True)):
        rulings.append(PLAIN._replace(at=at, signal_level=level, beat=bench.rng.random() < 0.6))
        await bench.clock(code=code, valid=1, level=level, clear=0)
        seen.append((await bench.clock(code=0, valid=0, clear=rulings[-1].beat))["seen"])
    bench.tally.series("seen", seen, spiked(codes, rulings).astype(np.int64), unit="peak")
