"""What every bench uses inside the simulator."""

import functools
import json
import os
import time
import zlib
from collections import defaultdict
from collections.abc import Awaitable, Callable, Iterable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any, TypeVar

import cocotb
import numpy as np
from amaranth.lib import data
from cocotb.triggers import Timer

from auricle.sim.tally import Tally
from auricle.spec.arrays import Ints
from auricle.spec.cores import CORES

SETTINGS_VARIABLE = "AURICLE_BENCH"
TALLY_FILE = "tallies.jsonl"


Params = TypeVar("Params")
_DEFAULTS = {type(p).__name__: p for core in CORES.values() for p in core.builds.values()}


def under_test(default: Params) -> Params:
    """The parameters of that kind with which the design in this simulator was built."""
    settings = json.loads(os.environ.get(SETTINGS_VARIABLE, "{}"))
    chosen = settings.get("kind") == type(default).__name__
    return type(default)(**settings["values"]) if chosen else default


class Bench:
    """One test's design, its tally and its own seeded random numbers."""

    def __init__(self, dut: Any, name: str) -> None:
        settings = json.loads(os.environ[SETTINGS_VARIABLE])
        self.dut = dut
        self.inputs: list[str] = settings["inputs"]
        self.outputs: list[str] = settings["outputs"]
        self.rng = np.random.default_rng([settings["seed"], zlib.crc32(name.encode())])
        self.tally = Tally()
        self.params: Any = under_test(_DEFAULTS.get(settings.get("kind")))

    def read(self, port: str) -> int:
        """An output as an unsigned number. X or Z on it is a failure."""
        bits = str(self.dut[port].value)
        if not bits.isdigit():
            self.tally.fail(f"{port} is {bits} after reset")
            return 0
        return int(bits, 2)

    async def drive(self, **inputs: int) -> None:
        """Set inputs, in two's complement, and let them settle."""
        for port, value in inputs.items():
            self.dut[port].value = int(value) % (1 << len(self.dut[port]))
        await Timer(1, "ns")

    async def reset(self, **inputs: int) -> None:
        """Clear all inputs but those given, then pulse every reset with no clock running."""
        resets = [port for port in self.inputs if port.endswith("rst")]
        await self.drive(**dict.fromkeys(self.inputs, 0) | inputs)
        await self.drive(**dict.fromkeys(resets, 1))
        await self.drive(**dict.fromkeys(resets, 0))

    async def clock(self, pin: str = "clk", /, **inputs: int) -> dict[str, int]:
        """One cycle of ``pin``. Returns every output as its rising edge sees it."""
        await self.drive(**inputs, **{pin: 0})
        outputs = {port: self.read(port) for port in self.outputs}
        await self.drive(**{pin: 1})
        return outputs

    async def trace(self, cycles: Iterable[Mapping[str, int]]) -> dict[str, Ints]:
        """Each output, clock by clock, under these inputs. Inputs left out hold their values."""
        seen = defaultdict(list)
        for inputs in cycles:
            for port, value in (await self.clock(**inputs)).items():
                seen[port].append(value)
        return {port: np.array(values, np.int64) for port, values in seen.items()}


def struct(layout: data.Layout, **fields: int) -> int:
    """The bits of a port that carries a struct."""
    return int(layout.const({name: int(value) for name, value in fields.items()}).as_bits())


def signed(values: Ints, bits: int) -> Ints:
    """The low ``bits`` of each value, as two's complement."""
    return (values + (1 << (bits - 1))) % (1 << bits) - (1 << (bits - 1))


def bench_test(body: Callable[[Bench], Awaitable[None]]) -> object:
    """A cocotb test that records its tally, and fails on any mismatch or if it compared nothing."""

    @functools.wraps(body)
    async def test(dut: Any) -> None:
        bench = Bench(dut, body.__name__)
        tally, began = bench.tally, time.perf_counter()
        try:
            await body(bench)
            if not tally.compared:
                tally.fail("nothing was compared")
        except Exception as error:
            tally.fail(f"{type(error).__name__}: {error}")
            raise
        finally:
            about = {"test": body.__name__, "seconds": time.perf_counter() - began}
            with Path(TALLY_FILE).open("a") as file:
                print(json.dumps(about | asdict(tally)), file=file)
        assert not tally.mismatches, "; ".join(tally.messages)

    return cocotb.test(test)
