"""A FIFO of whole entries, from the core's clock to the bus's."""

from typing import Any

from amaranth import Cat, EnableInserter, Module, Mux, Signal, Value
from amaranth.lib import data, stream, wiring
from amaranth.lib.cdc import FFSynchronizer
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out
from amaranth.utils import ceil_log2, exact_log2

from auricle.spec.registers import WORD_BITS


def entry_words(words: int) -> stream.Signature:
    """The words of an entry, in order, each with its number."""
    payload = data.StructLayout({"data": WORD_BITS, "index": range(words)})
    return stream.Signature(payload, always_ready=True)


class EntryFifo(wiring.Component):
    """Entries of several words, each stored and removed whole or not at all.

    ``amaranth.lib.fifo`` would need an entry's whole width in RAM blocks side by side, or else
    would let a reader stop inside one. Here both sides address the words of the entry that their
    pointer names. The writer never waits: an entry that finds the FIFO full as it begins is
    dropped and counted.

    Members
    -------
    i
        In ``sync``. The last word commits the entry. Word 0 begins it again at any time.
    w_level, dropped, lost
        In ``sync``: the entries stored, a strobe for each one dropped, and how many have been
        dropped since the last one stored. ``lost`` saturates.
    unwatched
        In ``sync``: ``w_level`` may go on counting entries that have been read, until the next one
        is under way. The reader's pointer then crosses only as needed, which saves a chip's power.
    r_level, begin, r_word, r_data, pop
        In ``sck``. ``begin`` settles whether a read finds an entry. If so, ``r_data`` is its word
        ``r_word``, one edge later, and ``pop`` removes it. If not, ``r_data`` is 0.
    clear
        In ``sck``: empties the FIFO, given that ``sync`` is reset before the next read.

    With ``any_order``, for a bus that addresses each word, an entry is found only from a ``begin``
    until it is popped or cleared. A last word read out of turn then removes nothing.
    """

    def __init__(self, *, words: int, depth: int, any_order: bool = False) -> None:
        self._words, self._depth, self._any_order = words, depth, any_order
        self._place_bits = exact_log2(depth)
        super().__init__(
            {
                "i": In(entry_words(words)),
                "w_level": Out(range(depth + 1)),
                "dropped": Out(1),
                "lost": Out(WORD_BITS),
                "unwatched": In(1),
                "r_level": Out(range(depth + 1)),
                "begin": In(1),
                "r_word": In(range(words)),
                "r_data": Out(WORD_BITS),
                "pop": In(1),
                "clear": In(1),
            }
        )

    def read_through(
        self, port: wiring.Component, register: Any, clear: Value, *sharing: Any
    ) -> list[object]:
        """The statements that make it a ``register`` of a register port or bridge.

        The registers that are ``sharing`` it show other words of the same entry.
        """
        if self._any_order:
            begin = Cat(each.begin for each in (register, *sharing)).any()
        else:
            begin = port.addressing
        return [
            self.begin.eq(begin),
            self.r_word.eq(port.r_word),
            self.pop.eq(register.r_stb),
            self.clear.eq(clear),
            register.value.eq(self.r_data),
        ]

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.storage = storage = Memory(
            shape=WORD_BITS, depth=self._depth << ceil_log2(self._words), init=[]
        )
        write, read = storage.write_port(), storage.read_port(domain="sck")
        # A pointer has one bit more than a place, to tell a full FIFO from an empty one.
        head, tail = Signal(self._place_bits + 1), Signal(self._place_bits + 1)
        head_gray = Signal.like(head)
        tail_gray = Signal.like(tail)
        head_seen, tail_seen = Signal.like(head), Signal.like(tail)
        m.submodules.to_reader = FFSynchronizer(
            tail_gray, tail_seen, o_domain="sck", reset_less=False
        )
        full = self.w_level[self._place_bits]
        had_room, under_way = Signal(), Signal()
        m.submodules.to_writer = EnableInserter(~self.unwatched | under_way | full)(
            FFSynchronizer(head_gray, head_seen, reset_less=False)
        )

        index = self.i.payload.index
        room = Mux(index == 0, ~full, had_room)
        ending = self.i.valid & (index == self._words - 1)
        m.d.comb += [
            self.w_level.eq(tail - _from_gray(head_seen)),
            write.en.eq(self.i.valid & room),
            write.addr.eq(Cat(index, tail[: self._place_bits])),
            write.data.eq(self.i.payload.data),
            self.dropped.eq(ending & ~room),
        ]
        with m.If(self.i.valid):
            m.d.sync += [had_room.eq(room), under_way.eq(~ending)]
        with m.If(ending & room):
            m.d.sync += [*_advance(tail, tail_gray), self.lost.eq(0)]
        with m.If(self.dropped & ~self.lost.all()):
            m.d.sync += self.lost.eq(self.lost + 1)

        found = Signal()
        m.d.comb += [
            self.r_level.eq(_from_gray(tail_seen) - head),
            read.addr.eq(Cat(self.r_word, head[: self._place_bits])),
            self.r_data.eq(Mux(found, read.data, 0)),
        ]
        with m.If(self.begin):
            m.d.sck += found.eq(tail_seen != head_gray)
        with m.If(self.pop & found):
            m.d.sck += _advance(head, head_gray)
        with m.If(self.clear):
            m.d.sck += [head.eq(0), head_gray.eq(0)]
        if self._any_order:
            with m.If(self.pop | self.clear):
                m.d.sck += found.eq(0)
        return m


def _advance(pointer: Signal, gray: Signal) -> list[object]:
    following = (pointer + 1)[: len(pointer)]
    return [pointer.eq(following), gray.eq(following ^ following >> 1)]


def _from_gray(gray: Value) -> Value:
    return Cat(gray[bit:].xor() for bit in range(len(gray)))
