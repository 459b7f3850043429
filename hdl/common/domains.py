"""The clock domains of a core's top. All are local to it, and reset asynchronously."""

from amaranth import ClockDomain, ClockSignal, Module, ResetSignal, Value
from amaranth.lib import wiring
from amaranth.lib.cdc import ResetSynchronizer


def add_domains(m: Module, top: wiring.Component, **resets: Value) -> None:
    """Add ``sck``, which the ``rst`` pin resets, and a domain on ``clk`` for each of ``resets``."""
    m.d.comb += _add_domain(m, "sck", top.sck).rst.eq(top.rst)
    for name, reset in resets.items():
        m.d.comb += _add_domain(m, name, top.clk).rst.eq(reset)


def add_bridged_domains(m: Module, top: wiring.Component, **resets: Value) -> None:
    """Those, and the register bridge's ``link``, which leaves ``rst`` in step with ``clk``."""
    add_domains(m, top, **resets)
    _add_domain(m, "link", top.clk)
    m.submodules.release = ResetSynchronizer(top.rst, domain="link")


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
