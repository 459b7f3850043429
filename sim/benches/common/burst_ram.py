"""A register of many words, between two clocks."""

from auricle.flow.verilog import Design, convert
from auricle.hdl.common.burst_ram import BurstRam
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.spec.registers import WORD_BITS

WORDS = 37


def design() -> Design:
    return convert("burst_ram", BurstRam(WORDS), ["sync", "sck"])


async def read_all(bench: Bench) -> list[int]:
    words = [0, 0, *range(WORDS), 0]
    return [(await bench.clock("sck_clk", r_word=word))["r_data"] for word in words][3:]


@bench_test
async def it_reads_zeros_until_it_is_whole(bench: Bench) -> None:
    for _ in range(3):
        await bench.reset()
        values = bench.rng.integers(1, 1 << WORD_BITS, WORDS).tolist()
        for index, value in enumerate(values):
            if index in (0, WORDS - 1):
                bench.tally.series("unfilled", await read_all(bench), [0] * WORDS, unit="word")
            await bench.clock(i__valid=1, i__payload=index << WORD_BITS | value)
            await bench.clock(i__valid=0, i__payload=WORDS - 1 << WORD_BITS)
        bench.tally.series("filled", await read_all(bench), values, unit="word")
