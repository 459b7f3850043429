"""A block between a source and a sink that both stall at random."""

from collections.abc import Iterable

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge, ReadOnly, RisingEdge, Timer, with_timeout

from auricle.sim.benches.block_harness import Bench

_CLOCK_NS = 10
_WORK_CLOCKS = 1000


async def through(bench: Bench, payloads: Iterable[int], *, longest_stall: int) -> list[int]:
    """What leaves stream ``o`` while those enter ``i``. Reset the block first."""
    dut, found = bench.dut, list[int]()
    clock = Clock(dut.clk, _CLOCK_NS, "ns", impl="gpi")
    clock.start()

    async def wait(clocks: int) -> None:
        """From one falling edge to another, without waking at each."""
        if clocks:
            await Timer(clocks * _CLOCK_NS - 1, "ns")
            await FallingEdge(dut.clk)

    async def until(port: str) -> None:
        """The next rising edge will see it high."""
        await Timer(1, "ns")
        while not bench.read(port):
            await RisingEdge(dut[port])
            await FallingEdge(dut.clk)

    async def sink() -> None:
        while True:
            await until("o__valid")
            await FallingEdge(dut.clk)
            await wait(int(bench.rng.integers(longest_stall)))
            dut.o__ready.value = 1
            await ReadOnly()
            found.extend([bench.read("o__payload")] * bench.read("o__valid"))
            await FallingEdge(dut.clk)
            dut.o__ready.value = 0

    await FallingEdge(dut.clk)
    taking, patience = cocotb.start_soon(sink()), _WORK_CLOCKS + longest_stall
    for payload in payloads:
        dut.i__valid.value, dut.i__payload.value = 1, payload
        await with_timeout(until("i__ready"), patience * _CLOCK_NS, "ns")
        await FallingEdge(dut.clk)
        if bench.rng.random() < 0.3:
            dut.i__valid.value, dut.i__payload.value = 0, payload ^ 1
            await wait(int(bench.rng.integers(1, 20)))
    dut.i__valid.value = 0
    await wait(patience)
    taking.cancel()
    clock.stop()
    return found
