"""A timer that runs out unless it is fed."""

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.spec import hub


class Watchdog(wiring.Component):
    """``expired`` is high from the 255th ``tick`` with no ``fed`` until the next ``fed``."""

    def __init__(self) -> None:
        super().__init__({"tick": In(1), "fed": In(1), "expired": Out(1)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        ticks = Signal(range(hub.WATCHDOG_TICKS + 1))
        m.d.comb += self.expired.eq(ticks == hub.WATCHDOG_TICKS)
        with m.If(self.fed):
            m.d.sync += ticks.eq(0)
        with m.Elif(self.tick & ~self.expired):
            m.d.sync += ticks.eq(ticks + 1)
        return m
