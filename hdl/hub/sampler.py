"""The hub's own time base, on which it takes whatever the host wrote last."""

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.register_port import struct_of
from auricle.spec import hub
from auricle.spec.registers import WORD_BITS

SETTINGS = struct_of(hub.REGISTERS, ("sensors", "tick_clocks"))
WRITES = data.StructLayout(dict.fromkeys((*hub.INPUTS, "light_high", "tick"), 1))
WORDS = stream.Signature(hub.LIGHT_BITS, always_ready=True)
_LIGHTS = ("light", "second_light")


class Sampler(wiring.Component):
    """Holds each input until it is written again, so a sensor may run at any rate of its own.

    Members
    -------
    written, w_data
        A strobe for each register, with its word.
    tick
        A strobe. The first comes a whole tick after reset.
    o
        In the seven clocks after a tick, a word for each input that is due.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "settings": In(SETTINGS),
                "written": In(WRITES),
                "w_data": In(WORD_BITS),
                "tick": Out(1),
                "o": Out(WORDS),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        sensors, tick_clocks = self.settings.sensors, self.settings.tick_clocks
        high = Signal(hub.LIGHT_BITS - WORD_BITS)
        held = {
            name: Signal(hub.LIGHT_BITS if name in _LIGHTS else WORD_BITS, name=f"held_{name}")
            for name in hub.INPUTS
        }
        with m.If(self.written.light_high):
            m.d.sync += high.eq(self.w_data)
        for name, value in held.items():
            with m.If(self.written[name]):
                m.d.sync += value.eq(Cat(self.w_data, high))

        by_host, elapsed = tick_clocks < hub.MIN_TICK_CLOCKS, Signal.like(tick_clocks, init=1)
        with m.If(by_host):
            m.d.sync += self.tick.eq(self.written.tick)
        with m.Else():
            due = elapsed == tick_clocks
            m.d.sync += [self.tick.eq(due), elapsed.eq(Mux(due, 1, elapsed + 1))]

        # `turn` counts the ticks that have come, and one bit of `taking` moves through the inputs.
        turn, taking = Signal(range(hub.MOTION_TICKS)), Signal(len(hub.INPUTS))
        m.d.sync += taking.eq(Cat(self.tick, taking))
        with m.If(self.tick):
            m.d.sync += turn.eq(Mux(turn == hub.MOTION_TICKS - 1, 0, turn + 1))
        wanted = {name: sensors[hub.sensor_of(name)] for name in hub.INPUTS}
        wanted |= {axis: wanted[axis] & (turn == 0) for axis in hub.AXES}
        word = 0
        for value, now in zip(held.values(), taking, strict=True):
            word |= Mux(now, value, 0)
        m.d.comb += [
            self.o.valid.eq((taking & Cat(wanted.values())).any()),
            self.o.payload.eq(word),
        ]
        return m
