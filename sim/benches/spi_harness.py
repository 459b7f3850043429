"""A core's pins under cocotb, as a transport for the drivers."""

import functools
from collections.abc import Callable, Coroutine, Mapping, Sequence
from importlib.resources import files
from typing import Any

import cocotb
import numpy as np
from cocotb.simtime import get_sim_time
from cocotb.task import Task, bridge, resume
from cocotb.triggers import First, Timer

from auricle.flow.verilog import Design
from auricle.host.transport import PATIENCE_S, SETTLE_CLOCKS, Reply, never_asked
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.sim.spi_link import SHORT_FRAME_BITS, Link, picoseconds
from auricle.spec.arrays import Ints
from auricle.spec.buses import BUSES, Bus
from auricle.spec.ppg_core import pins as ppg_pins
from auricle.spec.registers import WORD_BITS

Analog = Callable[[Bench, Link], Coroutine[Any, Any, None]]

_WORDS_AT_ONCE = 4


def on_board(core: Design, link: Link, widths: Mapping[str, int] | None = None) -> Design:
    """The exported Verilog of ``core``, untouched, inside a module that clocks it.

    ``widths`` has its further ports. Python drives the inputs among them, but for the comparator.
    """
    widths = {**dict.fromkeys(core.event_pins, 1), **(widths or {})}
    macros: dict[str, object] = {"CORE": core.name, "CLOCK_HALF": link.clock_half_ps}
    bus = _bus_among(core.inputs)
    if bus.parallel:
        widths |= {**bus.inputs, **bus.outputs}
        macros["BUS_CLOCK"] = bus.clock
    if "sar_comparator" in widths:
        macros["RECORD"] = f"{{{', '.join(reversed(ppg_pins.PLACES))}}}"
        macros["RECORD_BITS"] = sum(width for _, width in ppg_pins.PLACES.values())
    driven = set(core.inputs) - {"sar_comparator"}
    macros["WIRES"] = " ".join(
        f"reg [{width - 1}:0] {pin} = 0;" if pin in driven else f"wire [{width - 1}:0] {pin};"
        for pin, width in widths.items()
    )
    macros["PORTS"] = ", ".join(f".{pin}({pin})" for pin in {**bus.inputs, **bus.outputs, **widths})
    defines = "".join(f"`define {name} {text}\n" for name, text in macros.items())
    verilog = f"{defines}{(files(__package__) / 'spi_harness.v').read_text()}{core.verilog}"
    return Design("board", verilog, core.inputs, (*bus.outputs, *core.event_pins))


def _bus_among(pins: Sequence[str]) -> Bus:
    return next(bus for bus in BUSES.values() if bus.clock in pins)


class Board:
    """Owns the clocks, the reset and the SPI pins. Its public methods block, as a driver's do.

    ``pulse_widths_ps`` has an entry for each pulse on each event pin.
    """

    def __init__(self, bench: Bench) -> None:
        self.tally, self.rng, self.params = bench.tally, bench.rng, bench.params
        events = (pin for pin in bench.outputs if pin not in _bus_among(bench.inputs).outputs)
        self.pulse_widths_ps: dict[str, list[int]] = {pin: [] for pin in events}
        self.link = Link()
        self._bench, self._dut = bench, bench.dut
        self._analog: Task[None] | None = None
        self._watching = False
        self._burst = -1
        self._pulses: dict[str, list[int]] = {pin: [] for pin in self.pulse_widths_ps}

    def reset(self, link: Link, analog: Analog | None = None) -> None:
        """Take up ``link``, after a reset so short that neither clock need see it.

        ``analog`` serves the core's analog pins until the next reset.
        """
        self.link = link
        resume(self._reset)(analog)

    def drive(self, **inputs: int) -> None:
        resume(self._bench.drive)(**inputs)

    def pins(self, *names: str) -> dict[str, int]:
        return resume(self._pins)(names)

    def pause(self, seconds: float) -> None:
        resume(self._pause)(picoseconds(seconds))

    def frame(self, value: int, bits: int, *, stray: bool = False, end: bool = True) -> None:
        """Send any number of bits up to 64; with ``stray``, while ``cs_n`` is high."""
        resume(self._shift)(value, bits, int(end), stray)

    def resynchronise(self) -> None:
        self.frame(0, SHORT_FRAME_BITS)

    def exchange(self, bursts: Ints, period_s: float = 0.0) -> Reply:
        return resume(self._exchange)(bursts, picoseconds(period_s))

    def on_demand(self, bursts: Ints, pin: str) -> Ints:
        return resume(self._on_demand)(bursts, pin)

    async def _on_demand(self, bursts: Ints, pin: str) -> Ints:
        words = np.zeros_like(bursts)
        for row in range(len(bursts)):
            await self._pause(SETTLE_CLOCKS * 2 * self.link.clock_half_ps)
            if not self._bench.read(pin):
                await First(self._dut[pin].value_change, Timer(picoseconds(PATIENCE_S), "ps"))
            if not self._bench.read(pin):
                raise never_asked(pin)
            words[row] = (await self._exchange(bursts[row : row + 1], 0)).words[0]
        return words

    async def _reset(self, analog: Analog | None) -> None:
        if self._analog:
            self._analog.cancel()
        await self._bench.drive(
            sck_eighth=self.link.sck_eighth_ps, clock_half=self.link.clock_half_ps, rst=1
        )
        await self._bench.drive(rst=0)
        if not self._watching:
            self._watching = True
            for port in self._bench.outputs:
                cocotb.start_soon(self._watch(port))
        self._analog = cocotb.start_soon(analog(self._bench, self.link)) if analog else None
        await self._pause(self.link.phase_ps)

    async def _watch(self, port: str) -> None:
        rose_ps = None
        while True:
            high = self._bench.read(port)
            if port in self._pulses and high:
                rose_ps = now_ps()
                self._pulses[port].append(self._burst)
            elif rose_ps is not None:
                self.pulse_widths_ps[port].append(now_ps() - rose_ps)
            await self._dut[port].value_change

    async def _pins(self, names: Sequence[str]) -> dict[str, int]:
        return {name: self._bench.read(name) for name in names}

    async def _pause(self, time_ps: int) -> None:
        if time_ps > 0:
            await Timer(time_ps, "ps")

    async def _shift(self, value: int, bits: int, deselect: int, stray: bool = False) -> int:
        dut = self._dut
        dut.send.value, dut.length.value = value, bits
        dut.deselect.value, dut.stray.value = deselect, stray
        dut.go.value = ~dut.done.value
        await dut.done.value_change
        return self._bench.read("received")

    async def _exchange(self, bursts: Ints, period_ps: int) -> Reply:
        self._burst = -1
        self._pulses = {pin: [] for pin in self._pulses}
        words = np.zeros_like(bursts)
        began_ps = now_ps()
        for row, burst in enumerate(bursts):
            await self._pause(began_ps + row * period_ps - now_ps())
            words[row] = await self._send(burst)
            self._burst = row
        await self._pause(period_ps)
        return Reply(words, {pin: np.array(rows, np.int64) for pin, rows in self._pulses.items()})

    async def _send(self, burst: Ints) -> Ints:
        words, framing = np.zeros_like(burst), self.link.framing
        for at in range(0, len(burst), _WORDS_AT_ONCE):
            part = burst[at : at + _WORDS_AT_ONCE].astype(">u2")
            bits = len(part) * WORD_BITS
            ends = sum(1 << bit for bit in range(0, bits, framing)) if framing else 0
            reply = await self._shift(int.from_bytes(part.tobytes()), bits, ends)
            words[at : at + len(part)] = np.frombuffer(reply.to_bytes(bits // 8), ">u2")
        return words


def now_ps() -> int:
    return int(get_sim_time("step"))


def _board_for(bench: Bench) -> Board:
    bus = _bus_among(bench.inputs)
    if not bus.parallel:
        return Board(bench)
    from auricle.sim.benches.bus_harness import BusBoard  # Its models are a `dev` extra.

    return BusBoard(bench, bus)


def board_test(body: Callable[[Board], None]) -> object:
    """A bench test written as blocking code, which is how it can call the real driver."""

    @functools.wraps(body)
    async def test(bench: Bench) -> None:
        await bridge(body)(_board_for(bench))

    return bench_test(test)
