"""What a microcontroller would do: start the hub, feed it, and pass on its results."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from amaranth import Array, Module, Mux, Signal
from amaranth.hdl import ValueLike
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out
from amaranth.utils import exact_log2

from auricle.hdl.common.register_port import register_shape
from auricle.hdl.live.framer import PAYLOADS
from auricle.hdl.live.sensors import SAMPLES
from auricle.hdl.live.spi_words import WORDS
from auricle.spec import hub, live
from auricle.spec.hub import beats
from auricle.spec.live import Kind
from auricle.spec.registers import WORD_BITS, WRITE_FLAG


class HubHost(wiring.Component):
    """It makes each of the hub's ticks, so its frames hold exactly what the hub was given.

    Members
    -------
    raw_wanted
        As it rises, the hub and ``tick`` start afresh.
    to_hub, from_hub
        SPI words and their replies.
    rate
        The latest, or 0.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "samples": In(SAMPLES),
                **dict.fromkeys(("sampled", "raw_wanted"), In(1)),
                "to_hub": Out(WORDS),
                "from_hub": In(WORDS),
                "o": Out(PAYLOADS),
                "tick": Out(live.TICK_BITS),
                "rate": Out(register_shape(hub.RATE)),
            }
        )
        self._index = Signal(5)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        samples, index, reply = self.samples, self._index, self.from_hub.payload
        due, started, raw = Signal(), Signal(), Signal()
        events = Signal(register_shape(hub.EVENTS))
        m.d.sync += due.eq(due | self.sampled)

        with m.FSM():
            with m.State("waiting"):
                with m.If(due):
                    m.d.sync += [due.eq(0), raw.eq(self.raw_wanted), self.tick.eq(self.tick + 1)]
                    with m.If(~started | (self.raw_wanted & ~raw)):
                        m.d.sync += [started.eq(1), self.tick.eq(0), self.rate.eq(0)]
                        m.next = "starting"
                    with m.Else():
                        m.next = "feeding"
            settings = _writes(("sensors", live.SENSORS), ("tick_clocks", 0), ("run", 1))
            with self._exchange(m, "starting", settings):
                m.next = "feeding"
            feed = _writes(
                ("ecg", samples.ecg),
                *(("light_high", samples.ir_high), ("light", samples.ir_low)),
                *(("light_high", samples.red_high), ("second_light", samples.red_low)),
                *((axis, samples[axis].as_unsigned()) for axis in hub.AXES),
                ("tick", 0),
            )
            with self._exchange(m, "feeding", [*feed, hub.EVENTS.address, 0]):
                m.d.sync += events.eq(reply)
                with m.If(raw | ~self.tick[: exact_log2(live.STATUS_TICKS)].any()):
                    m.next = "samples"
                with m.Else():
                    m.next = "choosing"

            with m.State("samples"):
                last = index == Mux(raw, live.SAMPLES.words, live.STATUS.words) - 1
                m.d.comb += [
                    self.o.valid.eq(1),
                    self.o.payload.kind.eq(Mux(raw, Kind.SAMPLES, Kind.STATUS)),
                    self.o.payload.word.eq(samples.as_value().word_select(index[:3], WORD_BITS)),
                    self.o.payload.last.eq(last),
                ]
                with m.If(self.o.ready):
                    m.d.sync += index.eq(Mux(last, 0, index + 1))
                    with m.If(last):
                        m.next = "choosing"

            # One result in a tick leaves time for the next. The other's event stays set.
            with m.State("choosing"):
                with m.If(events.rate):
                    m.next = "rate"
                with m.Elif(events.record):
                    m.next = "more"
                with m.Else():
                    m.next = "interval"
            with self._relay(m, "interval", Kind.INTERVAL, ends_frame=True):
                m.next = "waiting"
            with self._relay(m, "rate", Kind.RATE, ends_frame=True):
                m.next = "clearing"
            with self._relay(m, "more", Kind.MORE, ends_frame=True):
                m.next = "verdict"
            with self._relay(m, "verdict", Kind.RECORD, ends_frame=False):
                m.next = "record"
            with self._relay(m, "record", Kind.RECORD, ends_frame=True):
                m.next = "clearing"
            served = Mux(events.rate, hub.EVENTS.masks["rate"], hub.EVENTS.masks["record"])
            with self._exchange(m, "clearing", _writes(("events", served))):
                m.next = "waiting"

        with m.If(self.o.valid & (self.o.payload.kind == Kind.RATE)):
            m.d.sync += self.rate.eq(reply)
        return m

    @contextmanager
    def _exchange(self, m: Module, state: str, words: Sequence[ValueLike]) -> Iterator[None]:
        """Send those words. The body takes effect with the reply to the last."""
        with m.State(state):
            m.d.comb += [
                self.to_hub.payload.eq(Array(words)[self._index]),
                self.from_hub.ready.eq(1),
            ]
            yield from self._counting(m, len(words))

    @contextmanager
    def _relay(self, m: Module, name: str, kind: Kind, *, ends_frame: bool) -> Iterator[None]:
        """Read that register into a frame. The hub ignores the words after its address."""
        register, is_data = hub.REGISTERS[name], self._index != 0
        if register is hub.INTERVAL:  # An empty queue makes no frame.
            is_data &= self.from_hub.payload[beats.LENGTH_BITS :].any()
        with m.State(name):
            m.d.comb += [
                self.to_hub.payload.eq(register.address),
                self.o.valid.eq(self.from_hub.valid & is_data),
                self.o.payload.kind.eq(kind),
                self.o.payload.word.eq(self.from_hub.payload),
                self.o.payload.last.eq((self._index == register.words) & ends_frame),
                self.from_hub.ready.eq(self.o.ready | ~is_data),
            ]
            yield from self._counting(m, 1 + register.words)

    def _counting(self, m: Module, words: int) -> Iterator[None]:
        m.d.comb += self.to_hub.valid.eq(1)
        with m.If(self.to_hub.ready):
            m.d.sync += self._index.eq(self._index + 1)
            with m.If(self._index == words - 1):
                m.d.sync += self._index.eq(0)
                yield


def _writes(*values: tuple[str, ValueLike]) -> list[ValueLike]:
    pairs = ((hub.REGISTERS[name].address | WRITE_FLAG, value) for name, value in values)
    return [word for pair in pairs for word in pair]
