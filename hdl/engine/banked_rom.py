"""A ROM that takes the fewest block RAMs, and little logic to choose among them."""

from collections.abc import Sequence

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out
from amaranth.utils import exact_log2

_LEAST_BANK = 256


class BankedRom(wiring.Component):
    """Banks whose depths are falling powers of two. ``data`` follows ``enable`` by one clock.

    Yosys gives all blocks of one memory the same shape. So it would cut 3,300 words into thirteen
    rows, where three banks do. That saves about 100 LUT4 of multiplexer.
    """

    def __init__(self, words: Sequence[int], *, width: int) -> None:
        self._words = words
        super().__init__({"address": In(range(len(words))), "enable": In(1), "data": Out(width)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        units = -(-len(self._words) // _LEAST_BANK)
        if (units + 1).bit_count() == 1:  # One block more saves a bank for each of the others.
            units += units > 1
        depths = [_LEAST_BANK << n for n in reversed(range(units.bit_length())) if units >> n & 1]
        first = 0
        for number, depth in enumerate(depths):
            bank = Memory(shape=len(self.data), depth=depth, init=self._words[first:][:depth])
            m.submodules[f"bank{number}"] = bank
            read, chosen = bank.read_port(), Signal(name=f"chosen{number}")
            m.d.comb += [read.addr.eq(self.address), read.en.eq(self.enable)]
            with m.If(self.enable):
                m.d.sync += chosen.eq(self.address[exact_log2(depth) :] == first // depth)
            with m.If(chosen | (number == 0)):
                m.d.comb += self.data.eq(read.data)
            first += depth
        return m
