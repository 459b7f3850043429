"""The program's RAM: whole images, and every way in which one can be bad."""

from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, FallingEdge

from auricle.flow.verilog import Design, convert
from auricle.hdl.engine.program_ram import ProgramRam
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.spec.engine import CODE_BITS, MOST_CODE
from auricle.spec.engine.image import STATES, image_of, words_of


def design() -> Design:
    return convert("program_ram", ProgramRam(), ["sync"])


async def _begin(bench: Bench) -> None:
    await bench.reset()
    Clock(bench.dut.clk, 10, "ns", impl="gpi").start()
    await FallingEdge(bench.dut.clk)


async def _load(bench: Bench, words: list[int], *, restart: bool = True) -> str:
    await bench.drive(restart=restart)
    await FallingEdge(bench.dut.clk)
    await bench.drive(restart=0)
    for word in words:
        await bench.drive(image__valid=1, image__payload=word)
        await FallingEdge(bench.dut.clk)
        if len(words) < 100 and bench.rng.random() < 0.5:
            await bench.drive(image__valid=0, image__payload=~word)
            await FallingEdge(bench.dut.clk)
    await bench.drive(image__valid=0)
    await ClockCycles(bench.dut.clk, 2, rising=False)
    state = STATES[bench.read("state")]
    bench.tally.value(f"ready when {state}", bench.read("ready"), state == "ready")
    return state


async def _check(bench: Bench, code: list[int]) -> None:
    for address in {0, len(code) - 1, *bench.rng.integers(len(code), size=40).tolist()}:
        await bench.drive(fetch__enable=1, fetch__address=address)
        await FallingEdge(bench.dut.clk)
        await bench.drive(fetch__enable=0, fetch__address=~address)
        await FallingEdge(bench.dut.clk)
        bench.tally.value(f"word {address}", bench.read("fetch__data"), code[address])


def _code(bench: Bench, count: int) -> list[int]:
    code: list[int] = bench.rng.integers(1 << CODE_BITS, size=count).tolist()
    return code


@bench_test
async def one_image_after_another(bench: Bench) -> None:
    await _begin(bench)
    bench.tally.value("at first", await _load(bench, []), "empty")
    for count in (1, 2, 37):
        code = _code(bench, count)
        bench.tally.value(f"{count} words", await _load(bench, words_of(image_of(code))), "ready")
        stray = words_of(image_of(_code(bench, count)))
        bench.tally.value("stray words", await _load(bench, stray, restart=False), "ready")
        await _check(bench, code)


@bench_test
async def a_bad_image_is_never_ready(bench: Bench) -> None:
    await _begin(bench)
    words = words_of(image_of(_code(bench, 6)))
    for cut in range(1, len(words)):
        bench.tally.value(f"{cut} words of it", await _load(bench, words[:cut]), "loading")
    for at in (0, *range(2, len(words))):
        for bit in range(CODE_BITS):
            spoilt = [word ^ (place == at) << bit for place, word in enumerate(words)]
            bench.tally.value(f"word {at}, bit {bit}", await _load(bench, spoilt), "bad")
    bench.tally.value("a lost word", await _load(bench, [*words[:3], *words[4:], 0]), "bad")
    bench.tally.value("a whole one, unasked", await _load(bench, words, restart=False), "bad")
    bench.tally.value("a whole one", await _load(bench, words), "ready")


@bench_test
async def the_largest_image(bench: Bench) -> None:
    await _begin(bench)
    code = _code(bench, MOST_CODE)
    bench.tally.value("state", await _load(bench, words_of(image_of(code))), "ready")
    await _check(bench, code)


LONG_TESTS = (the_largest_image,)
