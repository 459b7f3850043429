"""The clock domains of a core's top. All are local to it, and reset asynchronously."""

from amaranth import ClockDomain, ClockSignal, EnableInserter, Module, ResetSignal, Value
from amaranth.lib import wiring
from amaranth.lib.cdc import ResetSynchronizer

from auricle.spec.buses import BUSES, SPI, Bus


def add_domains(m: Module, top: wiring.Component, **resets: Value) -> None:
    """Add ``sck``, on the clock of whichever bus, and a domain on ``clk`` for each of ``resets``.

    SPI's clock rests while ``rst`` ends. Another bus's runs, so its domain leaves reset in step.
    """
    bus = _bus_of(top)
    host = _add_domain(m, "sck", getattr(top, bus.clock))
    if bus is SPI:
        m.d.comb += host.rst.eq(top.rst)
    else:
        m.submodules.bus_release = ResetSynchronizer(_any_reset(top), domain="sck")
    for name, reset in resets.items():
        m.d.comb += _add_domain(m, name, top.clk).rst.eq(reset)


def add_bridged_domains(m: Module, top: wiring.Component, **resets: Value) -> None:
    """Those, and the register bridge's ``link``, which leaves reset in step with ``clk``."""
    add_domains(m, top, **resets)
    link = _add_domain(m, "link", top.clk)
    # Its flip-flops, in a domain of its own, need no clock once they have let go.
    until_released = EnableInserter({"async_ff": link.rst})
    m.submodules.release = until_released(ResetSynchronizer(_any_reset(top), domain="link"))


def _bus_of(top: wiring.Component) -> Bus:
    return next(bus for bus in BUSES.values() if bus.clock in top.signature.members)


def _any_reset(top: wiring.Component) -> Value:
    """Both ends of a crossing must be reset together, so either reset pin resets the whole core."""
    bus = _bus_of(top)
    if bus.reset is None:
        return top.rst
    pin = getattr(top, bus.reset)
    return top.rst | (pin if bus.reset_level else ~pin)


def held_domain(m: Module, name: str, *, reset: Value) -> str:
    """Add a copy of ``sync`` that ``reset`` also resets, which may change only in reset.

    A flip-flop has one reset pin, so a second, synchronous reset would take logic for each bit.
    """
    m.d.comb += _add_domain(m, name, ClockSignal()).rst.eq(ResetSignal() | reset)
    return name


def _add_domain(m: Module, name: str, clock: Value) -> ClockDomain:
    domain = ClockDomain(name, async_reset=True, local=True)
    m.domains += domain
    m.d.comb += domain.clk.eq(clock)
    return domain
