"""The restart crossing: any strobe resets the core at once, for two of its clocks."""

from auricle.flow.verilog import Design, convert
from auricle.hdl.common.cdc import Restart
from auricle.sim.benches.block_harness import Bench, bench_test


def design() -> Design:
    return convert("restart", Restart(), ["sck", "sync"])


@bench_test
async def held_until_the_first_strobe(bench: Bench) -> None:
    await bench.reset()
    await bench.clock("sck_clk")
    seen = await bench.trace([{}] * 5)
    bench.tally.series("reset", seen["reset"], [1] * 5, unit="clock")
    bench.tally.series("started", seen["started"], [0] * 5, unit="clock")


@bench_test
async def bursts_of_strobes(bench: Bench) -> None:
    await bench.reset()
    for burst in range(40):
        for _ in range(bench.rng.integers(1, 5)):
            for _ in range(bench.rng.integers(1, 4)):
                await bench.clock("sck_clk", strobe=0)
            await bench.clock("sck_clk", strobe=1)
            bench.tally.value(f"reset at once, burst {burst}", bench.read("reset"), 1)
        await bench.drive(sck_clk=0, strobe=0)
        seen = await bench.trace([{}] * 4)
        bench.tally.series(f"reset after burst {burst}", seen["reset"], [1, 1, 0, 0], unit="clock")
        await bench.clock("sck_clk")
        bench.tally.value(f"reset once SCK resumes, burst {burst}", bench.read("reset"), 0)
        bench.tally.value(f"started, burst {burst}", bench.read("started"), 1)
