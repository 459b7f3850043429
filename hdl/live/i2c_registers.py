"""Reading and writing the registers of chips on I2C."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from enum import Enum
from typing import Any

from amaranth import Cat, Const, Module, Signal
from amaranth.hdl import ValueLike
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.live.i2c_bytes import PINS, I2cBytes, Step

KEPT_BYTES = 6


class Op(Enum):
    NONE = 0
    WRITE = 1
    EXPECT = 2
    """Read one byte, and fail unless it is ``value``."""
    READ = 3
    """Read ``value`` bytes, from 1 to 31."""


REQUEST = data.StructLayout({"op": Op, "device": 7, "register": 8, "value": 8})
TRANSFERS = wiring.Signature(
    {"request": Out(REQUEST), "done": In(1), "failed": In(1), "read": In(8 * KEPT_BYTES)}
)
"""Hold ``request`` until ``done``. ``read`` keeps the last bytes of a READ, the last one lowest."""


class I2cRegisters(wiring.Component):
    """A transfer fails if a byte is not acknowledged, or if the bus is ``stuck``."""

    def __init__(self) -> None:
        super().__init__({"pins": Out(PINS), "bus": In(TRANSFERS), "stuck": Out(1)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.wires = wires = I2cBytes()
        wiring.connect(m, wires.pins, wiring.flipped(self.pins))
        bus, request = self.bus, self.bus.request
        left, reading = Signal(5), Signal()

        @contextmanager
        def step(state: str, kind: Step, byte: ValueLike = 0, ack: ValueLike = 1) -> Iterator[None]:
            """Its body takes effect once the step has gone well."""
            with m.State(state):
                m.d.comb += [wires.step.eq(kind), wires.sent.eq(Cat(ack, byte))]
                refused = wires.seen[0] & (kind is Step.BYTE and state != "read")
                with m.If(wires.done & (wires.stuck | refused)):
                    m.d.sync += [bus.failed.eq(1), self.stuck.eq(wires.stuck)]
                    m.next = "stop"
                with m.Elif(wires.done):
                    yield

        with m.FSM():
            with m.State("idle"):
                with m.If(request.op != Op.NONE):
                    m.d.sync += [bus.failed.eq(0), reading.eq(0), left.eq(request.value)]
                    m.next = "start"
            with step("start", Step.START):
                m.d.sync += self.stuck.eq(0)
                m.next = "device"
            with step("device", Step.BYTE, Cat(reading, request.device)):
                with m.If(reading):
                    m.next = "read"
                with m.Else():
                    m.next = "register"
            with step("register", Step.BYTE, request.register):
                m.d.sync += reading.eq(1)
                with m.If(request.op == Op.WRITE):
                    m.next = "write"
                with m.Else():
                    m.next = "start"
            with step("write", Step.BYTE, request.value):
                m.next = "stop"
            expects = request.op == Op.EXPECT
            last = expects | (left == 1)
            with step("read", Step.BYTE, Const(0xFF, 8), last):
                m.d.sync += left.eq(left - 1)
                with m.If(expects):
                    m.d.sync += bus.failed.eq(wires.seen[1:] != request.value)
                with m.Else():
                    m.d.sync += bus.read.eq(Cat(wires.seen[1:], bus.read))
                with m.If(last):
                    m.next = "stop"
            with m.State("stop"):
                m.d.comb += [wires.step.eq(Step.STOP), bus.done.eq(wires.done)]
                with m.If(wires.done):
                    m.next = "idle"
        return m


class Script:
    """The states of a chip's reader, one for each transfer. Any that fails leads to "lost"."""

    def __init__(self, m: Module, bus: Any, device: ValueLike) -> None:
        self._m, self._bus, self._device = m, bus, device

    @contextmanager
    def transfer(self, state: str, op: Op, register: int, value: ValueLike) -> Iterator[None]:
        """Its body takes effect once the transfer has gone well."""
        m, bus, request = self._m, self._bus, self._bus.request
        with m.State(state):
            m.d.comb += [
                request.op.eq(op),
                request.device.eq(self._device),
                request.register.eq(register),
                request.value.eq(value),
            ]
            with m.If(bus.done & bus.failed):
                m.next = "lost"
            with m.Elif(bus.done):
                yield

    def writes(self, state: str, values: Mapping[Any, ValueLike], then: str) -> None:
        """Each of those registers in turn, beginning in ``state``."""
        states = [state, *(f"{state} {register.name}" for register in list(values)[1:]), then]
        for index, (register, value) in enumerate(values.items()):
            with self.transfer(states[index], Op.WRITE, register, value):
                self._m.next = states[index + 1]
