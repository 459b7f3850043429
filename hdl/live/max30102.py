"""Finding, setting and reading a MAX30102, and choosing its LEDs' currents."""

from amaranth import Array, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.live.i2c_registers import TRANSFERS, Op, Script
from auricle.spec import hub
from auricle.spec.live import sensors as spec
from auricle.spec.live.sensors import Max30102

_POINTERS = (Max30102.FIFO_WR_PTR, Max30102.OVF_COUNTER, Max30102.FIFO_RD_PTR)
_USUAL_LED = (1 << spec.USUAL_LED_BITS) - 1


class Max30102Reader(wiring.Component):
    """At each ``go`` it takes the newest sample, and then strobes ``done``.

    Older ones are dropped, so the light is never late by more than one of the chip's own periods,
    however far its clock is off. While the chip does not answer, the last sample holds.
    ``swapped`` is for a clone, whose first LED is the infrared one.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                **dict.fromkeys(("go", "swapped"), In(1)),
                "bus": Out(TRANSFERS),
                **dict.fromkeys(("done", "answers", "no_finger", "overflow"), Out(1)),
                **dict.fromkeys(("red", "ir"), Out(hub.LIGHT_BITS)),
                **dict.fromkeys(("red_led", "ir_led"), Out(spec.MOST_LED_BITS)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        script, read = Script(m, self.bus, spec.MAX30102_ADDRESS), self.bus.read
        taken, counter, written = (read[8 * n :][: spec.POINTER_BITS] for n in range(3))
        waiting = (written - taken)[: spec.POINTER_BITS]
        fresh, samples = Signal(range(spec.MOST_WAITING + 1)), Signal(range(spec.LED_TICKS))
        lights = [Signal.like(self.red, name=f"light{n}") for n in (1, 2)]
        leds = [Signal.like(self.red_led, name=f"led{n}", init=_USUAL_LED) for n in (1, 2)]
        for red, ir, (first, second) in (
            (self.red, self.ir, lights),
            (self.red_led, self.ir_led, leds),
        ):
            m.d.comb += red.eq(Mux(self.swapped, second, first))
            m.d.comb += ir.eq(Mux(self.swapped, first, second))
        dark = ~self.ir[-spec.DARK_BITS :].any()
        m.d.comb += self.no_finger.eq(self.answers & dark)

        with m.FSM():
            with m.State("idle"):
                with m.If(self.go):
                    m.d.sync += self.overflow.eq(0)
                    with m.If(self.answers):
                        m.next = "pointers"
                    with m.Else():
                        m.next = "identify"
            with script.transfer("identify", Op.EXPECT, Max30102.PART_ID, spec.MAX30102_ID):
                m.next = "set"
            script.writes("set", spec.MAX30102_SETTINGS, then="empty")
            script.writes("empty", dict.fromkeys(_POINTERS, 0), then="leds")
            script.writes("leds", {Max30102.LED1: leds[0], Max30102.LED2: leds[1]}, then="found")

            with script.transfer("pointers", Op.READ, _POINTERS[0], len(_POINTERS)):
                m.d.sync += fresh.eq(waiting)
                # Real modules count with nothing lost, so the counter only tells full from empty.
                full = (waiting == 0) & counter.any()
                with m.If(full | (waiting > spec.MOST_WAITING)):
                    m.d.sync += self.overflow.eq(1)
                    m.next = "empty"
                with m.Elif(waiting == 0):
                    m.next = "nothing new"
                with m.Else():
                    m.next = "samples"
            mode = spec.MAX30102_SETTINGS[Max30102.MODE_CONFIG]
            with script.transfer("nothing new", Op.EXPECT, Max30102.MODE_CONFIG, mode):
                m.next = "found"
            count = Array(n * spec.SAMPLE_BYTES for n in range(spec.MOST_WAITING + 1))[fresh]
            with script.transfer("samples", Op.READ, Max30102.FIFO_DATA, count):
                m.next = "check"
            # A read has no acknowledge from the chip, so only a later transfer shows it was there.
            with script.transfer("check", Op.EXPECT, Max30102.MODE_CONFIG, mode):
                half = len(read) // 2
                m.d.sync += [lights[0].eq(read[half:]), lights[1].eq(read), samples.eq(samples + 1)]
                with m.If(samples.all()):
                    m.next = "adjust"
                with m.Else():
                    m.next = "found"
            with m.State("adjust"):
                for led, light in zip(leds, lights, strict=True):
                    _adjust(m, led, light, dark)
                m.next = "leds"

            with m.State("lost"):
                m.d.sync += [self.answers.eq(0), self.overflow.eq(0)]
                m.d.comb += self.done.eq(1)
                m.next = "idle"
            with m.State("found"):
                m.d.sync += self.answers.eq(1)
                m.d.comb += self.done.eq(1)
                m.next = "idle"
        return m


def _adjust(m: Module, led: Signal, light: Value, dark: Value) -> None:
    """The band between dim and bright is wider than a step, so a steady finger causes none."""
    with m.If(dark):
        m.d.sync += led.eq(_USUAL_LED)
    with m.Elif(light[-spec.BRIGHT_BITS :].all()):
        m.d.sync += led.eq(led >> 1 | (1 << spec.LEAST_LED_BITS) - 1)
    with m.Elif(~light[-spec.DIM_BITS :].any()):
        m.d.sync += led.eq(led << 1 | 1)
