"""Finding, setting and reading a LIS3DH."""

from amaranth import Cat, Const, Module, Signal, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.live.i2c_registers import TRANSFERS, Op, Script
from auricle.spec import hub
from auricle.spec.live import sensors as spec
from auricle.spec.live.sensors import Lis3dh


class Lis3dhReader(wiring.Component):
    """At each ``go`` it takes the latest sample, in mG, and then strobes ``done``.

    While the chip does not answer, the last sample holds and its two addresses are tried in turn.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "go": In(1),
                "bus": Out(TRANSFERS),
                **dict.fromkeys(("done", "answers"), Out(1)),
                **dict.fromkeys(hub.AXES, Out(signed(spec.AXIS_BITS + spec.AXIS_SHIFT))),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        sa0 = Signal()
        script = Script(m, self.bus, Cat(sa0, Const(spec.LIS3DH_ADDRESS >> 1, 6)))
        # Each axis comes low byte first, with its bits at the top of the word.
        words = Cat(self.bus.read.word_select(n, 8) for n in reversed(range(2 * len(hub.AXES))))
        codes = [words.word_select(n, 16)[-spec.AXIS_BITS :] for n in range(len(hub.AXES))]

        with m.FSM():
            with m.State("idle"):
                with m.If(self.go & self.answers):
                    m.next = "sample"
                with m.Elif(self.go):
                    m.next = "identify"
            with script.transfer("identify", Op.EXPECT, Lis3dh.WHO_AM_I, spec.LIS3DH_ID):
                m.next = "set"
            script.writes("set", spec.LIS3DH_SETTINGS, then="found")

            first = Lis3dh.OUT_X_L | spec.MULTIPLE_BYTES
            with script.transfer("sample", Op.READ, first, len(words) // 8):
                m.next = "check"
            rate = spec.LIS3DH_SETTINGS[Lis3dh.CTRL_REG1]
            with script.transfer("check", Op.EXPECT, Lis3dh.CTRL_REG1, rate):
                for axis, code in zip(hub.AXES, codes, strict=True):
                    m.d.sync += getattr(self, axis).eq(code << spec.AXIS_SHIFT)
                m.next = "found"

            with m.State("lost"):
                m.d.sync += [self.answers.eq(0), sa0.eq(~sa0)]
                m.d.comb += self.done.eq(1)
                m.next = "idle"
            with m.State("found"):
                m.d.sync += self.answers.eq(1)
                m.d.comb += self.done.eq(1)
                m.next = "idle"
        return m
