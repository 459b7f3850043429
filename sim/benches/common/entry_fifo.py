"""The FIFO of entries against a queue, with its two clocks in any order."""

from cocotb.clock import Clock
from cocotb.triggers import Timer

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.common import entry_fifo as golden
from auricle.hdl.common.entry_fifo import EntryFifo
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.spec.registers import WORD_BITS

WORDS, DEPTH = 3, 4


def design() -> Design:
    return convert("entry_fifo", EntryFifo(words=WORDS, depth=DEPTH), ["sync", "sck"])


class Pair:
    """The RTL and the model, driven together."""

    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self.model = golden.EntryFifo(words=WORDS)

    async def write(self, words: int = WORDS, *, read_after: int | None = None) -> None:
        """Fewer words abandon the entry. A read in its midst makes no room for it."""
        bench, model = self.bench, self.model
        seen = await bench.trace([{}] * 3)
        bench.tally.value("w_level", seen["w_level"][-1], len(model.entries))
        entry = bench.rng.integers(1 << WORD_BITS, size=WORDS).tolist()
        full, dropped = len(model.entries) == DEPTH, 0
        for index, word in enumerate(entry[:words]):
            seen_now = await bench.clock(i__valid=1, i__payload=word | index << WORD_BITS)
            dropped += seen_now["dropped"]
            await bench.drive(i__valid=0)
            if index == read_after:
                await self.read()
                await bench.trace([{}] * 3)
        if words == WORDS:
            model.push(entry, had_room=not full)
        bench.tally.value("dropped", dropped, full and words == WORDS)
        bench.tally.value("lost", bench.read("lost"), model.lost)

    async def read(self, words: int = WORDS, *, write_after: int | None = None) -> None:
        """Fewer words leave the entry. One that arrives in mid-read is not half seen."""
        bench, model = self.bench, self.model
        for _ in range(3):
            seen = await bench.clock("sck_clk", begin=1, r_word=0)
        bench.tally.value("r_level", seen["r_level"], len(model.entries))
        found, expected = bool(model.entries), model.peek()
        for index in range(words):
            for _ in range(3):
                seen = await bench.clock("sck_clk", begin=0, r_word=index)
            bench.tally.value(f"r_data, word {index}", seen["r_data"], expected[index])
            if index == write_after:
                await self.write()
        if words == WORDS:
            await bench.clock("sck_clk", pop=1)
            await bench.drive(pop=0)
            if found:
                model.entries.popleft()


@bench_test
async def random_traffic(bench: Bench) -> None:
    await bench.reset()
    pair, rng = Pair(bench), bench.rng
    for share in (0.8, 0.2, 0.5, 0.8, 0.3):
        for _ in range(60):
            words = int(rng.integers(1, WORDS)) if rng.random() < 0.25 else WORDS
            inside = int(rng.integers(WORDS - 1)) if rng.random() < 0.3 else None
            if rng.random() < share:
                await pair.write(words, read_after=inside)
            else:
                await pair.read(words, write_after=inside)


@bench_test
async def unwatched_it_still_finds_room_and_the_level_of_each_entry(bench: Bench) -> None:
    await bench.reset(unwatched=1)
    pair = Pair(bench)
    for _ in range(100):
        for _ in range(bench.rng.choice([0, 0, 0, 1, 3])):
            await pair.read()
        had_room, dropped = len(pair.model.entries) < DEPTH, 0
        for index in range(WORDS):
            await bench.trace([{"i__valid": 0}] * 3)
            dropped += (await bench.clock(i__valid=1, i__payload=index << WORD_BITS))["dropped"]
        await bench.drive(i__valid=0)
        pair.model.push([0] * WORDS, had_room=had_room)
        bench.tally.value("dropped", dropped, not had_room)
        bench.tally.value("w_level", bench.read("w_level"), len(pair.model.entries))


@bench_test
async def clear_with_a_reset_empties_it(bench: Bench) -> None:
    await bench.reset()
    for writes in range(1, 2 * DEPTH):
        pair = Pair(bench)
        await pair.read()
        for _ in range(writes):
            await pair.write()
        await pair.read()
        await bench.clock("sck_clk", clear=1)
        await bench.drive(clear=0, rst=1)
        await bench.drive(rst=0)


@bench_test
async def the_count_stops_at_its_limit(bench: Bench) -> None:
    await bench.reset()
    pair = Pair(bench)
    for _ in range(DEPTH + 1):
        await pair.write()
    # A last word on every clock is an entry dropped on every clock.
    limit = (1 << WORD_BITS) - 1
    await bench.drive(clk=0, i__valid=1, i__payload=WORDS - 1 << WORD_BITS)
    Clock(bench.dut.clk, 2, "ns", impl="gpi").start(start_high=False)
    for clocks, expected in ((limit - 2, limit - 1), (10, limit)):
        await Timer(2 * clocks, "ns")
        bench.tally.value("lost", bench.read("lost"), expected)
