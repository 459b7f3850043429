"""The delay that parts two switches where no clock edge can."""

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

INSTANCES = ("late_clock", "late_reset")
"""What the sequencer calls its two, by which the ASIC export finds them."""


class DeadTime(wiring.Component):
    """The place of a library's delay cell. Until one is put there, it acts as a wire.

    It is written as two inverters, since Amaranth leaves out a module that holds no logic.
    """

    def __init__(self) -> None:
        super().__init__({"i": In(1), "o": Out(1)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        inverted = Signal()
        m.d.comb += [inverted.eq(~self.i), self.o.eq(~inverted)]
        return m
