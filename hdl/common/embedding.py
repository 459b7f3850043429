"""Lets a core lie inside a design whose clock domains have the same names as its own."""

from collections.abc import Iterator
from typing import Any, TypeVar, cast

from amaranth import DomainRenamer
from amaranth.hdl import Fragment

Top = TypeVar("Top", bound=type)


def embeddable(top: Top) -> Top:
    """Amaranth 0.5 lets no domain shadow an outer one, such as ``sync``, so each gets a prefix."""

    def elaborate(self: Any, platform: object) -> Fragment:
        fragment = Fragment.get(cast(Any, top).elaborate(self, platform), platform)
        return DomainRenamer({name: f"auricle_{name}" for name in _domains(fragment)})(fragment)

    members = {"elaborate": elaborate, "__doc__": top.__doc__, "__module__": "auricle.hdl"}
    return cast(Top, type(top.__name__, (top,), members))


def _domains(fragment: Fragment) -> Iterator[str]:
    yield from fragment.domains
    for inner, *_ in fragment.subfragments:
        yield from _domains(inner)
