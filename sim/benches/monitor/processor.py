"""The processor and its compiler: a program that uses all the language, against Python itself."""

from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, FallingEdge, RisingEdge, with_timeout

from auricle.flow.verilog import Design, convert
from auricle.hdl.monitor.compiler import compile_program
from auricle.hdl.monitor.language import Array, Port, State
from auricle.hdl.monitor.processor import BITS, Processor
from auricle.hdl.monitor.program.arithmetic import over, size
from auricle.hdl.monitor.program.ranks import median
from auricle.sim.benches.block_harness import Bench, bench_test

_IN, _OUT = Port(10), Port(5)
_KEPT = 5


class Kept(State):
    turn = 0
    large = 2_000_001
    negative = -70_001
    values = Array(_KEPT)


def main() -> None:
    while True:
        a = _IN[0]
        b = _IN[0]
        Kept.values[Kept.turn] = a & 0xFFFFF
        Kept.turn += 1
        if Kept.turn == _KEPT:
            Kept.turn = 0
        _OUT[0] = a + b
        _OUT[1] = (a - Kept.large >> 3) - (b << 1 & Kept.negative)
        _OUT[2] = a * (b >> 8)
        _OUT[3] = over(size(a) >> 2, (b & 0xFFF) + 4000, 5)
        _OUT[4] = median(Kept.values, _KEPT)
        _OUT[5] = a * (b >> 8) >> 15
        _OUT[6] = (a * -30_001 >> 17) + (b << 16) + (b >> 19)
        _OUT[1023] = _compare(a >> 2, b >> 2)


def _compare(a: int, b: int) -> int:
    found = 0
    for at in range(1, 9):
        if at == 3 or (a < b and at != 5):
            continue
        if not (a >= b + at or a <= -b) and at > 6:
            break
        found += at
    return found


def design() -> Design:
    return convert("processor", Processor(compile_program(main)), ["sync"])


async def _until(bench: Bench, port: str) -> None:
    """It is judged between rising edges of the clock, since a netlist's outputs may glitch."""
    while not bench.read(port):
        await with_timeout(RisingEdge(bench.dut[port]), 1, "ms")
        await FallingEdge(bench.dut.clk)


@bench_test
async def arithmetic_and_control_with_stalls(bench: Bench) -> None:
    dut, half = bench.dut, 1 << BITS - 1
    await bench.reset()
    Clock(dut.clk, 10, "ns", impl="gpi").start()
    pairs = bench.rng.integers(-half // 2, half // 2, (14, 2)).tolist()
    kept = [0] * _KEPT
    for turn, (a, b) in enumerate([[0, 0], [-1, 1], [9, 4], [half // 2, -half // 2], *pairs]):
        for value in (a, b):
            await _until(bench, "reading")
            await ClockCycles(dut.clk, int(bench.rng.integers(1, 4)), rising=False)
            bench.tally.value("port read", bench.read("port"), _IN.number)
            await bench.drive(r_valid=1, r_data=value)
            await FallingEdge(dut.clk)
            await bench.drive(r_valid=0, r_data=~value)
        kept[turn % _KEPT] = a % (1 << 20)
        for index, value in {
            0: a + b,
            1: (a - Kept.large) // 8 - (2 * b & Kept.negative),
            2: a * (b // 256),
            3: abs(a) // 4 * 32 // (b % 4096 + 4000),
            4: sorted(kept)[_KEPT // 2],
            5: a * (b // 256) // 2**15,
            6: -30_001 * a // 2**17 + b * 2**16 + b // 2**19,
            1023: _compare(a >> 2, b >> 2),
        }.items():
            await FallingEdge(dut.clk)
            await _until(bench, "writing")
            found = [bench.read(port) for port in ("port", "index", "w_data")]
            bench.tally.series(f"{a} and {b}", found, [_OUT.number, index, value % (2 * half)])
