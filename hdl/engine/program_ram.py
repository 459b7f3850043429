"""A program in RAM, and the loader that checks it."""

from amaranth import Module, Mux, Signal
from amaranth.lib import stream, wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.check_sum import CRC
from auricle.hdl.common.scratch_ram import ScratchRam
from auricle.hdl.engine.processor import FETCH
from auricle.spec.engine import CODE_BITS, image


class ProgramRam(wiring.Component):
    """Once an image has ended, or has been found bad, only ``restart`` lets another word in.

    Members
    -------
    image
        Its words, as :mod:`auricle.spec.engine.image` lays them out.
    state, ready
        The number of one of ``STATES``, and whether that is ``ready``. They are settled two clocks
        after the last word.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "fetch": In(FETCH),
                "image": In(stream.Signature(CODE_BITS, always_ready=True)),
                "restart": In(1),
                "state": Out(range(len(image.STATES))),
                "ready": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        address = Signal.like(self.fetch.address)
        m.submodules.code = ram = ScratchRam(width=CODE_BITS, address_bits=len(address))
        m.submodules.check = check = CRC(data_width=CODE_BITS).create()
        word, comes = self.image.payload, self.image.valid

        def after_a_word(state: str) -> None:
            with m.If(comes):
                m.next = state

        def until_restart(shown: str) -> None:
            m.d.comb += self.state.eq(image.STATES.index(shown))
            with m.If(self.restart):
                m.next = "empty"

        with m.FSM() as fsm:
            with m.State("empty"):
                m.d.comb += check.start.eq(comes)
                after_a_word("bad")
                with m.If(word == image.MARK):
                    after_a_word("length")
            with m.State("length"):
                with m.If(comes):
                    m.d.sync += address.eq(word)
                after_a_word("words")
                until_restart("loading")
            with m.State("words"):
                with m.If(comes):
                    m.d.sync += address.eq(address - 1)
                with m.If(address == 0):
                    after_a_word("sum")
                until_restart("loading")
            with m.State("sum"):
                after_a_word("checking")
                until_restart("loading")
            with m.State("checking"):
                with m.If(check.match_detected):
                    m.next = "ready"
                with m.Else():
                    m.next = "bad"
                until_restart("loading")
            for last in ("ready", "bad"):
                with m.State(last):
                    until_restart(last)

        m.d.comb += [
            check.data.eq(word),
            check.valid.eq(comes),
            self.ready.eq(fsm.ongoing("ready")),
            ram.enable.eq(Mux(self.ready, self.fetch.enable, fsm.ongoing("words") & comes)),
            ram.writing.eq(~self.ready),
            ram.address.eq(Mux(self.ready, self.fetch.address, address)),
            ram.w_data.eq(word),
            self.fetch.data.eq(ram.r_data),
        ]
        return m
