"""A register of many words, which the core writes and SPI reads."""

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.cdc import FFSynchronizer
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out
from amaranth.utils import ceil_log2

from auricle.hdl.common.entry_fifo import entry_words
from auricle.spec.registers import WORD_BITS


class BurstRam(wiring.Component):
    """Reads 0 until its last word has been written. The host must not read during a write.

    Members
    -------
    i
        In ``sync``.
    r_word, r_data
        In ``sck``; the data follows one edge later.
    """

    def __init__(self, words: int) -> None:
        self._words = words
        super().__init__(
            {"i": In(entry_words(words)), "r_word": In(range(words)), "r_data": Out(WORD_BITS)}
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.ram = ram = Memory(shape=WORD_BITS, depth=1 << ceil_log2(self._words), init=[])
        write, read = ram.write_port(), ram.read_port(domain="sck")
        filled, filled_seen = Signal(), Signal()
        m.submodules.filled = FFSynchronizer(filled, filled_seen, o_domain="sck", reset_less=False)
        with m.If(self.i.valid & (self.i.payload.index == self._words - 1)):
            m.d.sync += filled.eq(1)
        m.d.comb += [
            write.en.eq(self.i.valid),
            write.addr.eq(self.i.payload.index),
            write.data.eq(self.i.payload.data),
            read.addr.eq(self.r_word),
            self.r_data.eq(Mux(filled_seen, read.data, 0)),
        ]
        return m
