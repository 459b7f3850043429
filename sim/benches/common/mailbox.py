"""The mailbox under every ratio of its two clocks: each value arrives once, or was refused."""

from auricle.flow.verilog import Design, convert
from auricle.hdl.common.cdc import Mailbox
from auricle.sim.benches.block_harness import Bench, bench_test


def design() -> Design:
    return convert("mailbox", Mailbox(16), ["sck", "sync"])


@bench_test
async def one_edge_posts(bench: Bench) -> None:
    await bench.reset()
    await bench.clock("sck_clk", i__valid=1, i__payload=0xBEEF)
    seen = await bench.trace([{"o__ready": 1, "i__valid": 0}, {}, {}, {}])
    bench.tally.series("valid", seen["o__valid"], [0, 0, 1, 0], unit="clock")
    bench.tally.value("value, sample 0", seen["o__payload"][2], 0xBEEF)
    ready = [(await bench.clock("sck_clk"))["i__ready"] for _ in range(3)]
    bench.tally.series("ready", ready, [0, 0, 1], unit="SCK edge")


@bench_test
async def clear_with_reset_empties_it(bench: Bench) -> None:
    await bench.reset()
    await bench.clock("sck_clk", i__valid=1)
    await bench.clock("sck_clk", i__valid=0, clear=1, rst=1)
    seen = await bench.trace([{"rst": 0, "clear": 0}, {}, {}, {}])
    bench.tally.series("valid", seen["o__valid"], [0] * 4, unit="clock")
    bench.tally.series("ready", seen["i__ready"], [1] * 4, unit="clock")


@bench_test
async def random_clocks(bench: Bench) -> None:
    rng = bench.rng
    for sck_share in (0.03, 0.5, 0.97):
        await bench.reset()
        posted, taken = [], []
        for _ in range(2000):
            if rng.random() < sck_share:
                value, valid = int(rng.integers(1 << 16)), rng.random() < 0.7
                seen = await bench.clock("sck_clk", i__valid=valid, i__payload=value)
                posted += [value] * (valid and seen["i__ready"])
            else:
                ready = rng.random() < 0.7
                seen = await bench.clock(o__ready=ready)
                taken += [seen["o__payload"]] * (ready and seen["o__valid"])
        rest = await bench.trace([{"o__ready": 1}] * 4)
        taken += rest["o__payload"][rest["o__valid"] == 1].tolist()
        bench.tally.series("value", taken, posted)
        bench.tally.value("several values crossed", len(posted) > 3, True)
