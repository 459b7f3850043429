"""What a proof's harness is built from."""

import sys
from collections.abc import Callable
from types import FrameType, SimpleNamespace
from typing import Any

from amaranth import Cat, Module, Signal, Value
from amaranth.hdl import Fragment, ShapeLike
from amaranth.lib import wiring
from amaranth.lib.enum import EnumView

from auricle.hdl.ppg_core.dead_time import DeadTime


class NoDeadTime(DeadTime):
    """A wire, for the proofs that know nothing of time."""

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.d.comb += self.o.eq(self.i)
        return m


def _elaborated(block: wiring.Component) -> tuple[Fragment, SimpleNamespace]:
    """With the local names of its ``elaborate``, so that the RTL needs no ports for proofs."""
    names: dict[str, Any] = {}

    def watch(frame: FrameType, event: str, _: object) -> None:
        if (
            event == "return"
            and frame.f_code.co_name == "elaborate"
            and frame.f_globals["__name__"].startswith("auricle.")
        ):
            inner = {
                n: Value.cast(v) if isinstance(v, EnumView) else v
                for n, v in frame.f_locals.items()
            }
            names.update(inner | names)

    sys.setprofile(watch)
    try:
        return Fragment.get(block, None), SimpleNamespace(**names)
    finally:
        sys.setprofile(None)


class Harness:
    """Blocks whose inputs may do anything, what must ``always`` hold, and what must be reachable.

    Everything starts from its reset value. An assumption is made by driving the input.

    Attributes
    ----------
    domains
        The clock domains that the harness supplies.
    free_clocks
        Whether the clocks' edges come in any order. With one clock and one edge of it, every step
        can be that edge, which halves the depth.
    timed
        Whether ``sync`` counts steps of time, in which the harness itself makes the other domains'
        clocks. Their edges and asynchronous resets then act within the step.
    real_ram
        Whether a RAM holds what was written. Otherwise it may return anything.
    merge_twice
        Whether the proof needs ABC's stronger merge of equal signals.
    """

    def __init__(self) -> None:
        self.m = Module()
        self.domains: tuple[str, ...] = ("sync", "sck", "link")
        self.free_clocks = self.timed = self.real_ram = self.merge_twice = False
        self.inputs: list[Signal] = []
        self.broken, self.reached = Signal(name="broken"), Signal(name="reached")
        self._claims: list[Value] = []

    def free(self, shape: ShapeLike = 1) -> Any:
        signal = Signal(shape)
        self.inputs.append(Value.cast(signal))
        return signal

    def fixed(self, shape: ShapeLike) -> Any:
        """Any value, which never changes."""
        first, kept, chosen, value = self.free(shape), Signal(shape), Signal(), Signal(shape)
        self.m.d.sync += [chosen.eq(1), kept.eq(value)]
        self.m.d.comb += value.eq(kept)
        with self.m.If(~chosen):
            self.m.d.comb += value.eq(first)
        return value

    def add(self, block: wiring.Component, **driven: Any) -> SimpleNamespace:
        """Its other inputs are free. ``__`` stands for a dot, and None for one driven elsewhere."""
        for path, member, port in block.signature.flatten(block):
            name = "__".join(path)
            if member.flow == wiring.In and isinstance(Value.cast(port), Signal):
                value = driven.pop(name) if name in driven else self.free(member.shape)
                if value is not None:
                    self.m.d.comb += port.eq(value)
        assert not driven, driven
        fragment, inside = _elaborated(block)
        self.m.submodules += fragment
        return inside

    def before(self, value: Any, init: int = 0) -> Signal:
        """Its value on the last clock."""
        kept = Signal(Value.cast(value).shape(), init=init)
        self.m.d.sync += kept.eq(value)
        return kept

    def count(self, step: Any, clear: Any, most: int, domain: str = "sync") -> Signal:
        """It stops at ``most``."""
        counted = Signal(range(most + 1))
        with self.m.If(clear):
            self.m.d[domain] += counted.eq(0)
        with self.m.Elif(step & (counted != most)):
            self.m.d[domain] += counted.eq(counted + 1)
        return counted

    def always(self, *claims: Value, when: Any = 1) -> None:
        self._claims.append(Value.cast(when).any() & ~Cat(*claims).all())
        self.m.d.comb += self.broken.eq(Cat(self._claims).any())

    def cover(self, reached: Value) -> None:
        self.m.d.comb += self.reached.eq(reached)


Property = Callable[[Harness], None]
