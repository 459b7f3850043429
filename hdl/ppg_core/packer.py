"""Laying a frame's codes, flags and outputs out as the words of a FIFO entry."""

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.entry_fifo import entry_words
from auricle.hdl.common.register_port import register_shape
from auricle.hdl.ppg_core.streams import CODES, OUTPUTS
from auricle.spec import ppg_core as ppg
from auricle.spec.registers import WORD_BITS

_EARLY_WORDS = ppg.ENTRY.words - 2


class Packer(wiring.Component):
    """Writes all but the filters' outputs at once, so that the codes are free to change.

    Members
    -------
    closed
        A frame is over. The early words follow, one each clock, from the next clock on.
    update
        High with the last early word.
    o
        The outputs pass straight through as the entry's last two words.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "closed": In(1),
                "codes": In(CODES),
                "status": In(register_shape(ppg.STATUS)),
                "mode": In(ppg.REGISTERS["mode"].width),
                "lost": In(WORD_BITS),
                "outputs": In(OUTPUTS),
                "o": Out(entry_words(ppg.ENTRY.words)),
                "update": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        entry, output = Signal(register_shape(ppg.ENTRY)), self.outputs.payload
        m.d.comb += [
            *(entry[name].eq(self.codes[name]) for name in ppg.Codes._fields),
            *(entry[flag.name].eq(self.status[flag.name]) for flag in ppg.STATUS.fields),
            entry.mode.eq(self.mode),
            entry.valid.eq(1),
            entry.lost.eq(self.lost),
            entry.red.eq(output.value),
            entry.ir.eq(output.value),
        ]
        early, word = Signal(), Signal(range(_EARLY_WORDS))
        m.d.comb += self.update.eq(word == _EARLY_WORDS - 1)
        m.d.sync += early.eq(self.closed | (early & ~self.update))
        with m.If(early):
            m.d.sync += word.eq(word + 1)
        m.d.comb += [
            self.o.valid.eq(early | self.outputs.valid),
            self.o.payload.index.eq(Mux(early, word, _EARLY_WORDS + output.ir)),
            self.o.payload.data.eq(entry.as_value().word_select(self.o.payload.index, WORD_BITS)),
        ]
        return m
