"""The processor and its compiler: a program that uses all the language, against Python itself."""

from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, FallingEdge, RisingEdge, with_timeout
from cocotb.utils import get_sim_time

from auricle.firmware.compiler import compile_program
from auricle.firmware.emulator import Emulator, NoMoreInputError
from auricle.flow.verilog import Design, convert
from auricle.hdl.engine.processor import Processor
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.sim.benches.engine import whole_language as sample
from auricle.spec.engine import BITS

_PERIOD_NS = 10


def design() -> Design:
    return convert("processor", Processor(compile_program(sample.main)), ["sync"])


async def _until(bench: Bench, port: str) -> None:
    """It is judged between rising edges of the clock, since a netlist's outputs may glitch."""
    while not bench.read(port):
        await with_timeout(RisingEdge(bench.dut[port]), 1, "ms")
        await FallingEdge(bench.dut.clk)


async def _give(bench: Bench, value: int, stall: int) -> None:
    await _until(bench, "reading")
    if stall:
        await ClockCycles(bench.dut.clk, stall, rising=False)
    bench.tally.value("port read", bench.read("port"), sample.IN.number)
    await bench.drive(r_valid=1, r_data=value)
    await FallingEdge(bench.dut.clk)
    await bench.drive(r_valid=0, r_data=~value)


async def _begin(bench: Bench) -> None:
    await bench.reset()
    Clock(bench.dut.clk, _PERIOD_NS, "ns", impl="gpi").start()


@bench_test
async def arithmetic_and_control_with_stalls(bench: Bench) -> None:
    await _begin(bench)
    pairs = sample.pairs(bench.rng, 14)
    for (a, b), results in zip(pairs, sample.by_python(pairs), strict=True):
        for value in (a, b):
            await _give(bench, value, int(bench.rng.integers(1, 4)))
        for index, value in enumerate(results):
            await _until(bench, "writing")
            found = [bench.read(port) for port in ("port", "index", "w_data")]
            expected = [sample.OUT.number, index, value % (1 << BITS)]
            bench.tally.series(f"{a} and {b}", found, expected)
            await FallingEdge(bench.dut.clk)
            bench.tally.value("w_data holds", bench.read("w_data"), expected[-1])


@bench_test
async def the_emulator_counts_its_clocks(bench: Bench) -> None:
    def emulated(words: list[int]) -> int:
        def read(port: int) -> int:
            if not words:
                raise NoMoreInputError
            return words.pop(0)

        emulator = Emulator(compile_program(sample.main), read, lambda *write: None)
        emulator.run()
        return emulator.clocks().total()

    await _begin(bench)
    pairs, times_ns = sample.pairs(bench.rng, 0), []
    for a, b in pairs:
        await _give(bench, a, 0)
        times_ns.append(get_sim_time("ns"))
        await _give(bench, b, 0)
    words = [value for pair in pairs for value in pair]
    clocks = round((times_ns[-1] - times_ns[1]) / _PERIOD_NS)
    bench.tally.value("clocks", clocks, emulated(words[:-2]) - emulated(words[:2]))
