"""The register bridge, with the core's clock running beside SCK at any rate that it allows."""

from itertools import pairwise

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import Timer

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.common import spi as golden
from auricle.hdl.common.register_bridge import RegisterBridge
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.sim.benches.common.register_port import bits
from auricle.spec.registers import WORD_BITS, WRITE_FLAG, Access, Register, RegisterMap

REGISTERS = RegisterMap(
    Register(name="go", address=0, width=2, access=Access.COMMAND, doc=""),
    Register(name="word", address=2, width=16, access=Access.STORED, reset=0x1234, doc=""),
    Register(name="few", address=3, width=5, access=Access.STORED, doc=""),
    Register(name="count", address=5, width=16, access=Access.RESULT, doc=""),
    Register(name="near", address=6, width=8, access=Access.RESULT, doc=""),
)
SUPPLIED = {"go": 1, "count": 0xA5C3, "near": 0x7E}
_CLOCK_NS = 1000
_SCK_HALVES_NS = (250, 333, 500, 1700)


def design() -> Design:
    bridge = RegisterBridge(REGISTERS, on_sck=("near",))
    return convert("register_bridge", bridge, ["sck", "link", "sync"])


async def begin(bench: Bench, *, clocked: bool = True) -> None:
    await bench.reset(**{f"regs__{name}__value": value for name, value in SUPPLIED.items()})
    for pin in ("clk", "link_clk") if clocked else ():
        Clock(bench.dut[pin], _CLOCK_NS, "ns", impl="gpi").start()


async def send(bench: Bench, frame: list[int], half_ns: int) -> list[dict[str, int]]:
    """Returns the outputs in domain ``sck`` at each rising edge."""
    seen = []
    for bit in frame:
        bench.dut.copi.value, bench.dut.sck_clk.value = bit, 0
        await Timer(half_ns, "ns")
        seen.append({port: bench.read(port) for port in ("cipo", "posted", "write_lost")})
        bench.dut.sck_clk.value = 1
        await Timer(half_ns, "ns")
    return seen


@bench_test
async def back_to_back_writes_land_once_and_read_back(bench: Bench) -> None:
    await begin(bench)
    landed: list[int] = []

    async def watch() -> None:
        while True:
            await bench.dut.clk.falling_edge
            if bench.read("regs__go__w_stb"):
                landed.append(bench.read("w_data"))

    cocotb.start_soon(watch())
    frames, seen = [], []
    for half_ns in _SCK_HALVES_NS:
        for _ in range(25):
            address, word = int(bench.rng.integers(8)), int(bench.rng.integers(1 << WORD_BITS))
            frames.append(bits(address, 0, address | WRITE_FLAG, word, address, 0))
            seen += await send(bench, frames[-1], half_ns)

    accesses = golden.transactions(frames)
    replies = golden.whole_words([cycle["cipo"] for cycle in seen])
    for number, value in golden.replies(REGISTERS, accesses, SUPPLIED).items():
        bench.tally.value(f"cipo, word {number}", replies[number], value)
    commands = [access.data for access in accesses if access.write and access.address == 0]
    bench.tally.series("data for go", landed, commands, unit="write")
    bench.tally.value("posted", sum(cycle["posted"] for cycle in seen), len(commands))
    bench.tally.value("write_lost", sum(cycle["write_lost"] for cycle in seen), 0)


@bench_test
async def a_result_is_fresh_and_still_when_sampled(bench: Bench) -> None:
    """The result counts clocks. The count read must be one that stood well before the sampling."""
    await begin(bench)

    async def count() -> None:
        for value in range(1 << WORD_BITS):
            bench.dut.regs__count__value.value = value
            await bench.dut.clk.falling_edge

    cocotb.start_soon(count())
    for half_ns in np.repeat(_SCK_HALVES_NS, 10).tolist():
        marks = []
        for start, stop in pairwise((0, 7, WORD_BITS)):
            await send(bench, bits(5)[start:stop], half_ns)
            marks.append(bench.read("regs__count__value"))
        if bench.rng.random() < 0.5:  # The bus serves another target between the two words.
            await bench.drive(sck_clk=0)
            await bench.drive(cs_n=1)
            await send(bench, bits(0), half_ns)
            await bench.drive(sck_clk=0)
            await bench.drive(cs_n=0)
        (value,) = golden.whole_words([c["cipo"] for c in await send(bench, bits(0), half_ns)])
        bench.tally.value(f"count {value} since {marks[0]}", value >= marks[0], True)
        bench.tally.value(f"count {value} soon after {marks[0]}", value <= marks[0] + 6, True)
        bench.tally.value(f"count {value} before {marks[1]}", value < marks[1], True)


@bench_test
async def a_write_that_cannot_land_is_flagged(bench: Bench) -> None:
    await begin(bench, clocked=False)
    seen = await send(bench, bits(WRITE_FLAG, 1, WRITE_FLAG, 2), 250)
    for port, edge in (("posted", 31), ("write_lost", 63)):
        bench.tally.series(port, np.flatnonzero([cycle[port] for cycle in seen]), [edge])
    bench.tally.value("w_data", bench.read("w_data"), 1)
