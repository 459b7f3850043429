"""The crossing of a slow value, with a torn sample put in at each change."""

from auricle.flow.verilog import Design, convert
from auricle.hdl.common.cdc import SlowValue
from auricle.sim.benches.block_harness import Bench, bench_test


def design() -> Design:
    return convert("slow_value", SlowValue(8), ["sck"])


@bench_test
async def a_torn_sample_is_never_shown(bench: Bench) -> None:
    await bench.reset()
    old = 0
    for new, early_bits in bench.rng.integers(256, size=(100, 2)).tolist():
        torn = new & early_bits | old & ~early_bits
        seen = [(await bench.clock("sck_clk", i=value))["o"] for value in (torn, *[new] * 5)]
        bench.tally.value(f"strays from {old} to {new}", set(seen) - {old, new}, set())
        bench.tally.value("after five edges", seen[-1], new)
        old = new
