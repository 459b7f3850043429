"""The pins that every core has, and passing a block's ports up to the component around it."""

from collections.abc import Iterable

from amaranth import Module
from amaranth.lib import wiring

from auricle.spec.buses import SPI, Bus


def bus_signals(bus: Bus) -> dict[str, wiring.Member]:
    """Without the bus's clock and reset."""
    pins = core_pins(bus=bus)
    return {name: pins[name] for name in bus.signals}


def core_pins(*outputs: str, bus: Bus = SPI) -> dict[str, wiring.Member]:
    inputs = {"clk": 1, "rst": 1, **bus.inputs}
    driven = {**bus.outputs, **dict.fromkeys(outputs, 1)}
    # Byte lanes that a design leaves open are all on.
    pins = {n: wiring.In(w, init=2**w - 1 if n == bus.lanes else 0) for n, w in inputs.items()}
    return pins | {name: wiring.Out(width) for name, width in driven.items()}


def forward(
    m: Module, outer: wiring.Component, inner: wiring.Component, names: Iterable[str]
) -> None:
    """Join the ports of these names, each in its own direction."""
    for name in names:
        ours, theirs = getattr(outer, name), getattr(inner, name)
        incoming = inner.signature.members[name].flow == wiring.In
        m.d.comb += theirs.eq(ours) if incoming else ours.eq(theirs)
