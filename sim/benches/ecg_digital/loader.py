"""The loader against a modelled chain, sound and faulty."""

from collections.abc import Callable

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ecg_digital import config as golden
from auricle.hdl.ecg_digital.loader import Loader
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.spec import ecg_digital as ecg
from auricle.spec.ecg_digital import config as ecg_config

BITS = ecg_config.BITS
ALL = (1 << BITS) - 1


def design() -> Design:
    return convert("loader", Loader(), ["sync"])


async def check(
    bench: Bench,
    name: str,
    word: int,
    *,
    length: int = BITS,
    wire: Callable[[int, int], int] = lambda clock, level: level,
    latch: bool = True,
    fault: bool = False,
) -> None:
    """One load. ``wire`` gives the level that comes back, from the clock and the chain's own."""
    chain = golden.Chain(length)
    await bench.clock(start=1, word=word)
    for clock, expected in enumerate([*golden.load(word, latch=latch), golden.IDLE], 1):
        pins = {pin: bench.read(f"cfg_{pin}") for pin in golden.IDLE}
        bench.tally.value(f"{name}, pins at clock {clock}", pins, expected)
        chain.clock(pins)
        seen = await bench.clock(start=0, cfg_sdo=wire(clock, chain.sdo))
        latched = latch and clock == ecg.LATCH_CLOCK + 1
        bench.tally.value(f"{name}, latched at clock {clock}", seen["latched"], latched)
    bench.tally.value(f"{name}, fault", bench.read("fault"), fault or not latch)


@bench_test
async def stuck_and_broken_chains_are_found(bench: Bench) -> None:
    await bench.reset()
    for word in (0, ALL, int.from_bytes(bench.rng.bytes(10)) & ALL):
        await check(
            bench, "stuck low", word, wire=lambda clock, level: 0, latch=word == ALL, fault=True
        )
        await check(
            bench, "stuck high", word, wire=lambda clock, level: 1, latch=word == 0, fault=True
        )
        await check(bench, "a cell short", word, length=BITS - 1, latch=False)
        await check(bench, "mended", word)


@bench_test
async def one_wrong_bit_at_either_end_of_either_pass(bench: Bench) -> None:
    await bench.reset()
    word = int.from_bytes(bench.rng.bytes(10)) & ALL
    for bad in (BITS, 2 * BITS - 1, 2 * BITS + 2, 3 * BITS + 1):

        def flipped(clock: int, level: int, bad: int = bad) -> int:
            return level ^ (clock == bad)

        await check(bench, f"bit {bad}", word, wire=flipped, latch=bad > 2 * BITS, fault=True)
