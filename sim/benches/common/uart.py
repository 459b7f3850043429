"""The UART against cocotbext-uart, and clock by clock against the golden line."""

import logging

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, FallingEdge
from cocotbext.uart import UartSink, UartSource

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.common.uart import levels
from auricle.hdl.common.uart import Uart
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.spec import live

_BIT_CLOCKS, _CLOCK_NS = live.CLOCK_HZ // live.BAUD, 1000
_BAUD = 1e9 / _CLOCK_NS / _BIT_CLOCKS


def design() -> Design:
    return convert("uart", Uart(_BIT_CLOCKS), ["sync"])


def _bytes(bench: Bench) -> list[int]:
    return [0x00, 0xFF, 0x55, 0x80, 0x01, *bench.rng.integers(256, size=25).tolist()]


@bench_test
async def receiving_from_a_fast_or_slow_sender(bench: Bench) -> None:
    """The bytes come back to back, and their rate is up to 2% off."""
    dut, received = bench.dut, list[int]()
    await bench.reset(rx=1)
    Clock(dut.clk, _CLOCK_NS, "ns", impl="gpi").start()

    async def watch() -> None:
        while True:
            await FallingEdge(dut.clk)
            received.extend([bench.read("received__payload")] * bench.read("received__valid"))

    cocotb.start_soon(watch())
    for ratio in (1, 0.98, 1.02):
        source, sent = UartSource(dut.rx, ratio * _BAUD), _bytes(bench)
        source.log.setLevel(logging.WARNING)
        source.write_nowait(sent)
        await source.wait()
        await ClockCycles(dut.clk, _BIT_CLOCKS)
        bench.tally.series(f"at {ratio} of the rate", received, sent, unit="byte")
        received.clear()


@bench_test
async def a_glitch_or_a_missing_stop_bit_gives_no_byte(bench: Bench) -> None:
    rest = [1] * 2 * _BIT_CLOCKS
    unstopped = levels(0x5A, _BIT_CLOCKS)[:-_BIT_CLOCKS] + [0] * _BIT_CLOCKS
    for name, fault in (("a glitch", [0, 0]), ("no stop bit", unstopped)):
        await bench.reset(rx=1)
        line = [*rest, *fault, *rest, *levels(0xC3, _BIT_CLOCKS), *rest]
        seen = await bench.trace({"rx": level} for level in line)
        received = seen["received__payload"][seen["received__valid"] == 1]
        bench.tally.series(f"after {name}", received, [0xC3], unit="byte")


@bench_test
async def sending(bench: Bench) -> None:
    await bench.reset(rx=1)
    # `bench.clock` takes 2 ns, and the sink counts in whole ones.
    sink, sent = UartSink(bench.dut.tx, 1e9 / (2 * _BIT_CLOCKS + 0.01)), _bytes(bench)
    sink.log.setLevel(logging.WARNING)
    line, starts = [], []
    for byte in [*sent, None]:
        pause = 12 * _BIT_CLOCKS * (byte is None or bench.rng.random() < 0.2)
        line += [(await bench.clock(to_send__valid=0))["tx"] for _ in range(pause)]
        for _ in range(0 if byte is None else 11 * _BIT_CLOCKS):
            seen = await bench.clock(to_send__valid=1, to_send__payload=byte or 0)
            line.append(seen["tx"])
            if seen["to_send__ready"]:
                starts.append(len(line))
                break
    bench.tally.series("at the sink", list(sink.read_nowait()), sent, unit="byte")
    expected = np.ones(len(line), np.int64)
    for start, byte in zip(starts, sent, strict=True):
        expected[start : start + 10 * _BIT_CLOCKS] = levels(byte, _BIT_CLOCKS)
    bench.tally.series("tx", line, expected, unit="clock")
    bench.tally.value("a stop bit is cut short", min(np.diff(starts)) < 10 * _BIT_CLOCKS, False)
