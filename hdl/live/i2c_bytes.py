"""The wires of an I2C controller: starts, stops and bytes, within the limits of Fast-mode."""

from enum import Enum

from amaranth import Cat, Module, Signal
from amaranth.lib import wiring
from amaranth.lib.cdc import FFSynchronizer
from amaranth.lib.wiring import In, Out

# In clocks of 3 MHz. SCL is also high for the three in which its rise is seen.
_LOW_CLOCKS, _HIGH_CLOCKS, _HOLD_CLOCKS = 5, 2, 5
_MOST_RISE_CLOCKS = 63
SLOTS = 9
"""A byte and its acknowledge. As many pulses free SDA from a target that was cut off."""

PINS = wiring.Signature(
    {"scl": In(1, init=1), "sda": In(1, init=1), "scl_low": Out(1), "sda_low": Out(1)}
)
"""Each line's level, and whether its open-drain pad pulls it down."""


class Step(Enum):
    NONE = 0
    START = 1
    BYTE = 2
    STOP = 3


class I2cBytes(wiring.Component):
    """Hold ``step`` until ``done``, which is a strobe.

    Members
    -------
    sent, seen
        A byte above its acknowledge. Each 1 of ``sent`` leaves SDA to the target.
    stuck
        With ``done``: SCL did not rise, or a start found SDA low after every pulse.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "pins": Out(PINS),
                "step": In(Step),
                "sent": In(SLOTS),
                "seen": Out(SLOTS),
                **dict.fromkeys(("done", "stuck"), Out(1)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        pins, scl, sda = self.pins, Signal(init=1), Signal(init=1)
        m.submodules.scl = FFSynchronizer(pins.scl, scl, init=1)
        m.submodules.sda = FFSynchronizer(pins.sda, sda, init=1)
        clocks, pulses = Signal(range(_MOST_RISE_CLOCKS + 1)), Signal(range(SLOTS + 1))
        owned = Signal()  # From a start to a stop.
        starts, stops = self.step == Step.START, self.step == Step.STOP

        def enter(state: str) -> None:
            m.d.sync += clocks.eq(0)
            m.next = state

        def pulse() -> None:
            m.d.sync += [pins.scl_low.eq(1), pulses.eq(pulses + 1)]
            enter("low")

        m.d.sync += clocks.eq(clocks + 1)
        with m.FSM():
            with m.State("idle"):
                m.d.sync += clocks.eq(0)
                with m.If(self.step != Step.NONE):
                    m.d.sync += [self.seen.eq(self.sent), self.stuck.eq(0)]
                    with m.If(starts & ~owned):
                        enter("rising")
                    with m.Else():
                        pulse()
            with m.State("low"):
                m.d.sync += pins.sda_low.eq(stops | (~starts & ~self.seen[-1]))
                with m.If(clocks == _LOW_CLOCKS):
                    m.d.sync += pins.scl_low.eq(0)
                    enter("rising")
            with m.State("rising"):
                with m.If(scl):
                    enter("high")
                with m.Elif(clocks == _MOST_RISE_CLOCKS):
                    m.d.sync += [self.stuck.eq(1), pins.sda_low.eq(0)]
                    enter("done")
            with m.State("high"):
                with m.If(clocks == _HIGH_CLOCKS):
                    m.d.sync += self.seen.eq(Cat(sda, self.seen))
                    with m.If(stops | (starts & sda)):
                        m.d.sync += [pins.sda_low.eq(starts), owned.eq(starts)]
                        enter("holding")
                    with m.Elif(pulses == SLOTS):
                        m.d.sync += self.stuck.eq(starts)
                        enter("done")
                    with m.Else():
                        pulse()
            with m.State("holding"):
                with m.If(clocks == _HOLD_CLOCKS):
                    enter("done")
            with m.State("done"):
                m.d.comb += self.done.eq(1)
                m.d.sync += pulses.eq(0)
                m.next = "idle"
        return m
