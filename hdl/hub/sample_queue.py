"""The samples that wait while the processor works on a window or a rate."""

from amaranth import Module, Mux, Signal
from amaranth.lib import stream, wiring
from amaranth.lib.wiring import In, Out
from amaranth.utils import exact_log2

from auricle.hdl.common.scratch_ram import ScratchRam
from auricle.hdl.hub.sampler import WORDS
from auricle.spec import hub
from auricle.spec.registers import WORD_BITS


class SampleQueue(wiring.Component):
    """A FIFO in a RAM with one port, whose first words can be read twice.

    Members
    -------
    o
        A reader holds ``ready`` high until it gets a word, which is valid for one clock.
    rewind
        A strobe, once after reset and not during a read. Reading begins again at the first word.
    waiting, behind
        There is an unread word; and three quarters of the places are in use.
    overrun
        A word found no place. From then on none is stored, since the rest would be out of step.
    """

    def __init__(self, words: int = hub.QUEUE_WORDS, *, in_one_spram: bool = False) -> None:
        self._large_bits = WORD_BITS if in_one_spram else None
        self._place_bits = exact_log2(words)
        super().__init__(
            {
                "i": In(WORDS),
                "o": Out(stream.Signature(hub.LIGHT_BITS)),
                "rewind": In(1),
                **dict.fromkeys(("waiting", "behind", "overrun"), Out(1)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.ram = ram = ScratchRam(
            width=hub.LIGHT_BITS, address_bits=self._place_bits, large_bits=self._large_bits
        )
        # A pointer has one bit more than a place, to tell a full queue from an empty one.
        head, tail = Signal(self._place_bits + 1), Signal(self._place_bits + 1)
        rewound, unread, in_use = Signal(), Signal.like(tail), Signal(3)
        m.d.comb += [
            unread.eq(tail - head),
            in_use.eq(Mux(rewound, unread[-3:], tail[-3:])),  # In quarters.
            self.waiting.eq(unread.any()),
            self.behind.eq(in_use >= 3),
        ]

        full = in_use[-1]
        storing = self.i.valid & ~full & ~self.overrun
        fetching = self.o.ready & ~self.o.valid & self.waiting & ~self.i.valid
        m.d.comb += [
            ram.enable.eq(storing | fetching),
            ram.writing.eq(self.i.valid),
            ram.address.eq(Mux(self.i.valid, tail, head)),
            ram.w_data.eq(self.i.payload),
            self.o.payload.eq(ram.r_data),
        ]
        m.d.sync += [self.o.valid.eq(fetching), self.overrun.eq(self.overrun | self.i.valid & full)]
        with m.If(storing):
            m.d.sync += tail.eq(tail + 1)
        with m.If(self.rewind):
            m.d.sync += [head.eq(0), rewound.eq(1)]
        with m.Elif(fetching):
            m.d.sync += head.eq(head + 1)
        return m
