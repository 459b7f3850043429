"""From payloads to the bytes of frames."""

from amaranth import Array, Const, Module, Mux, Signal
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.check_sum import CRC
from auricle.hdl.common.uart import REPLIES
from auricle.spec import live
from auricle.spec.registers import WORD_BITS

PAYLOADS = stream.Signature(data.StructLayout({"kind": live.Kind, "word": WORD_BITS, "last": 1}))


class Framer(wiring.Component):
    """Each word goes high byte first. ``tick`` must hold from a payload's first word until then."""

    def __init__(self) -> None:
        super().__init__({"i": In(PAYLOADS), "tick": In(live.TICK_BITS), "o": Out(REPLIES)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.crc = check = CRC(data_width=8).create()
        counter, place = Signal(live.COUNTER_BITS), Signal(range(2 * live.HEAD_WORDS))
        ticks = [self.tick.word_select(n, 8) for n in reversed(range(live.TICK_BITS // 8))]
        head = Array([Const(live.SYNC), self.i.payload.kind, counter, *ticks])
        sent, second = self.o.valid & self.o.ready, place[0]
        with m.If(sent):
            m.d.sync += place.eq(place + 1)

        with m.FSM() as fsm:
            with m.State("idle"):
                m.d.comb += check.start.eq(1)
                m.d.sync += place.eq(0)
                with m.If(self.i.valid):
                    m.next = "head"
            with m.State("head"):
                m.d.comb += [self.o.valid.eq(1), self.o.payload.eq(head[place])]
                with m.If(sent & (place == len(head) - 1)):
                    m.next = "payload"
            with m.State("payload"):
                word = self.i.payload.word
                m.d.comb += [
                    self.o.valid.eq(self.i.valid),
                    self.o.payload.eq(Mux(second, word[:8], word[8:])),
                    self.i.ready.eq(sent & second),
                ]
                with m.If(self.i.ready & self.i.payload.last):
                    m.next = "check"
            with m.State("check"):
                m.d.comb += [
                    self.o.valid.eq(1),
                    self.o.payload.eq(Mux(second, check.crc[:8], check.crc[8:])),
                ]
                with m.If(sent & second):
                    m.d.sync += counter.eq(counter + 1)
                    m.next = "idle"
        m.d.comb += [check.data.eq(self.o.payload), check.valid.eq(sent & ~fsm.ongoing("check"))]
        return m
