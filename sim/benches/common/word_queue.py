"""A queue in a RAM with one port."""

from collections import deque

from auricle.flow.verilog import Design, convert
from auricle.hdl.common.word_queue import WordQueue
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.spec.registers import WORD_BITS

DEPTH = 8


def design() -> Design:
    return convert("word_queue", WordQueue(width=WORD_BITS, depth=DEPTH), ["sync"])


async def _clock(bench: Bench, word: int | None, *, ready: bool) -> int | None:
    """Write ``word``, if any. The result is the word on offer, whose port may else be undefined."""
    await bench.drive(clk=0, i__valid=word is not None, i__payload=word or 0, o__ready=ready)
    offered = bench.read("o__payload") if bench.read("o__valid") else None
    await bench.drive(clk=1)
    return offered


@bench_test
async def words_come_in_order_and_promptly(bench: Bench) -> None:
    await bench.reset()
    held, since_busy = deque[int](), 0
    for writes, reads in ((0.1, 0.9), (0.5, 0.5), (0.9, 0.2), (0.3, 1), (0, 1)):
        for _ in range(200):
            writing, ready = bench.rng.random(2) < (writes * (len(held) < DEPTH - 1), reads)
            word = int(bench.rng.integers(1 << WORD_BITS)) if writing else None
            offered = await _clock(bench, word, ready=ready)
            due = held[0] if held and since_busy else -1
            bench.tally.value("word on offer", -1 if offered is None else offered, due)
            bench.tally.value("overflowed", bench.read("overflowed"), 0)
            since_busy += 1
            if ready and offered is not None:
                held.popleft()
                since_busy = 0
            if word is not None:
                held.append(word)
                since_busy = 0


@bench_test
async def a_word_too_many_is_flagged(bench: Bench) -> None:
    await bench.reset()
    for word in range(DEPTH):
        await _clock(bench, word, ready=False)
        bench.tally.value(f"after word {word}", bench.read("overflowed"), word == DEPTH - 1)
