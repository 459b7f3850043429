"""Crossings to and from SCK, which may be far faster or slower than the core, and may stop."""

from amaranth import Module, ResetSignal, Signal, Value
from amaranth.hdl import ShapeLike
from amaranth.lib import stream, wiring
from amaranth.lib.cdc import AsyncFFSynchronizer, FFSynchronizer
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.spi import falling_edge_domain


class Mailbox(wiring.Component):
    """Carries one value at a time from domain ``sck`` to ``o_domain``.

    A toggle announces the value, which then holds still until a toggle in reply releases it. One
    SCK edge is enough to post. ``o.valid`` follows in 2 or 3 core clocks; ``i.ready`` returns 2 or
    3 SCK edges after the value is taken.

    Members
    -------
    i, o
        The two ends. A writer that cannot wait flags ``i.valid & ~i.ready`` as a loss.
    clear
        Empties the mailbox at an SCK edge. ``o_domain`` must be reset at the same time, and the
        next post must wait 2 more edges.
    """

    def __init__(self, shape: ShapeLike, *, o_domain: str = "sync") -> None:
        self._o_domain = o_domain
        super().__init__(
            {"i": In(stream.Signature(shape)), "o": Out(stream.Signature(shape)), "clear": In(1)}
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        posted, posted_seen = Signal(), Signal()
        taken, taken_seen = Signal(), Signal()
        m.submodules.post = FFSynchronizer(
            posted, posted_seen, o_domain=self._o_domain, reset_less=False
        )
        m.submodules.take = FFSynchronizer(taken, taken_seen, o_domain="sck", reset_less=False)

        m.d.comb += self.i.ready.eq(posted == taken_seen)
        with m.If(self.i.valid & self.i.ready):
            m.d.sck += [posted.eq(~posted), self.o.payload.eq(self.i.payload)]
        with m.If(self.clear):
            m.d.sck += posted.eq(0)

        m.d.comb += self.o.valid.eq(posted_seen != taken)
        with m.If(self.o.valid & self.o.ready):
            m.d[self._o_domain] += taken.eq(~taken)
        return m


class Restart(wiring.Component):
    """Turns a strobe in domain ``sck`` into a reset for domain ``sync``.

    A handshake could lose one of several strobes within a core clock. A reset cannot, and
    settings that change only with the strobe change only while their reader is in reset.

    Members
    -------
    strobe
        Sampled on SCK's rising edge. Strobes are at least two edges apart.
    started
        In ``sck``: a strobe has come since that domain's reset.
    reset
        High until the first strobe or, without ``wait``, only while ``sck`` is reset. Rises at
        once with each strobe, and falls on the second core clock after SCK's next falling edge.
    """

    def __init__(self, *, wait: bool = True) -> None:
        self._wait = wait
        super().__init__({"strobe": In(1), "started": Out(1), "reset": Out(1)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        # These two change on opposite edges, so the pulse made from them cannot glitch.
        raised, lowered = Signal(), Signal()
        m.d.sck += [raised.eq(self.strobe), self.started.eq(self.started | self.strobe)]
        m.d[falling_edge_domain(m, "trailing")] += lowered.eq(raised)
        held = ~self.started if self._wait else ResetSignal("sck")
        m.submodules.stretch = AsyncFFSynchronizer((raised & ~lowered) | held, self.reset)
        return m


class SlowValue(wiring.Component):
    """Shows in domain ``sck`` a value of several bits that seldom changes, never torn.

    Only a sample that repeats is passed on, which one torn by a change cannot do. ``i`` must come
    straight from flip-flops. ``o`` follows within five SCK edges.
    """

    def __init__(self, shape: ShapeLike) -> None:
        super().__init__({"i": In(shape), "o": Out(shape)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        bits = Value.cast(self.i)
        sample, before = Signal.like(bits), Signal.like(bits)
        m.submodules.sample = FFSynchronizer(bits, sample, o_domain="sck", reset_less=False)
        m.d.sck += before.eq(sample)
        with m.If(sample == before):
            m.d.sck += self.o.eq(sample)
        return m
