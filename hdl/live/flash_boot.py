"""Copying the hub's program from the FPGA's configuration flash."""

from amaranth import Array, Cat, Const, Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.live.spi_words import WORDS
from auricle.spec import hub, live
from auricle.spec.engine import image
from auricle.spec.registers import WORD_BITS, WRITE_FLAG

_WAKE, _READ = 0xAB, 0x03


class FlashBoot(wiring.Component):
    """It wakes the flash, and then passes on one word at a time until the hub's loader has judged.

    Members
    -------
    to_spi, from_spi
        Words and their replies. Until one is sent, ``from_spi`` must still show the last reply.
    flash_cs_n
        While it is low the words are for the flash, and else for the hub.
    done, bad
        It has ended; and the image was bad.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "to_spi": Out(WORDS),
                "from_spi": In(WORDS),
                "flash_cs_n": Out(1, init=1),
                **dict.fromkeys(("done", "bad"), Out(1)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        count, reply = Signal(WORD_BITS - 1), self.from_spi.payload
        waking = [(True, _WAKE << 8), (True, 0), (True, 0)]
        # The hub's address goes first, so that the flash's word need not be kept.
        copying = [
            (False, hub.PROGRAM.address | WRITE_FLAG),
            (True, _READ << 8 | live.PROGRAM_OFFSET >> WORD_BITS),
            (True, Cat(Const(0, 1), count)),
            (True, 0),
            (False, reply),
            (False, hub.LOADER.address),
            (False, 0),
        ]
        for_flash, words = (Array(each) for each in zip(*waking, *copying, strict=True))
        step = Signal(range(len(words)))
        m.d.sync += self.flash_cs_n.eq(~for_flash[step])
        m.d.comb += [
            self.to_spi.valid.eq(~self.done),
            self.to_spi.payload.eq(words[step]),
            self.from_spi.ready.eq(1),
        ]
        state = reply[: hub.LOADER.width]
        with m.If(self.to_spi.ready & ~self.done):
            with m.If(step != len(words) - 1):
                m.d.sync += step.eq(step + 1)
            with m.Else():
                m.d.sync += [
                    step.eq(len(waking)),
                    count.eq(count + 1),
                    self.done.eq(state != image.STATES.index("loading")),
                    self.bad.eq(state == image.STATES.index("bad")),
                ]
        return m
