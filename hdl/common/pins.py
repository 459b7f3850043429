"""Passing a block's ports up to the component around it."""

from collections.abc import Iterable

from amaranth import Module
from amaranth.lib import wiring


def forward(
    m: Module, outer: wiring.Component, inner: wiring.Component, names: Iterable[str]
) -> None:
    """Join the ports of these names, each in its own direction."""
    for name in names:
        ours, theirs = getattr(outer, name), getattr(inner, name)
        incoming = inner.signature.members[name].flow == wiring.In
        m.d.comb += theirs.eq(ours) if incoming else ours.eq(theirs)
