"""The pins that every core has, and passing a block's ports up to the component around it."""

from collections.abc import Iterable

from amaranth import Module
from amaranth.lib import wiring

SPI_PINS = ("cs_n", "copi", "cipo")


def core_pins(*outputs: str) -> dict[str, wiring.Member]:
    inputs = dict.fromkeys(("clk", "rst", "sck", "cs_n", "copi"), wiring.In(1))
    return inputs | dict.fromkeys(("cipo", *outputs), wiring.Out(1))


def forward(
    m: Module, outer: wiring.Component, inner: wiring.Component, names: Iterable[str]
) -> None:
    """Join the ports of these names, each in its own direction."""
    for name in names:
        ours, theirs = getattr(outer, name), getattr(inner, name)
        incoming = inner.signature.members[name].flow == wiring.In
        m.d.comb += theirs.eq(ours) if incoming else ours.eq(theirs)
