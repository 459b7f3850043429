"""Writing the ASIC's configuration register, and verifying it."""

from enum import Enum

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.spec.ecg_digital import config as ecg_config

PINS = {
    **{f"cfg_{pin}": Out(1) for pin in ("shift", "latch", "capture", "sdi")},
    "cfg_sdo": In(1),
}


class Step(Enum):
    IDLE = 0
    PROBE = 1
    WRITE = 2
    LATCH = 3
    CAPTURE = 4
    VERIFY = 5


class Loader(wiring.Component):
    """Three passes of 77 clocks: the word's complement, the word, and the outputs read back.

    The complement must come back before anything is latched. So a chain that is stuck, broken or
    of the wrong length is found whatever the word, and before the latch unless all its bits are
    alike.

    Members
    -------
    start, word
        The first bit goes out on the next clock. Each bit of ``word`` must be steady from its
        first use to the end.
    latched
        High on the clock after the latch.
    fault
        The last finished load did not read back.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "start": In(1),
                "word": In(ecg_config.BITS),
                "latched": Out(1),
                "fault": Out(1),
                **PINS,
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        step, index = Signal(Step), Signal(range(ecg_config.BITS))
        returned, wrong = Signal(), Signal()
        bit = self.word[::-1].bit_select(index, 1)
        passing = (step == Step.PROBE) | (step == Step.WRITE) | (step == Step.VERIFY)
        checking = (step == Step.WRITE) | (step == Step.VERIFY)
        # While the word goes in, the probe's complement comes out.
        sent, expected = Mux(step == Step.PROBE, ~bit, bit), Mux(step == Step.WRITE, ~bit, bit)
        differs = checking & (returned != expected)
        ending = index == ecg_config.BITS - 1
        m.d.comb += [
            self.cfg_shift.eq(passing),
            self.cfg_sdi.eq(passing & sent),
            self.cfg_latch.eq((step == Step.LATCH) & ~wrong),
            self.cfg_capture.eq(step == Step.CAPTURE),
        ]
        m.d.sync += [
            returned.eq(self.cfg_sdo),
            wrong.eq(wrong | differs),
            self.latched.eq(self.cfg_latch),
        ]
        with m.If(passing & ~ending):
            m.d.sync += index.eq(index + 1)
        with m.Elif(step == Step.VERIFY):
            m.d.sync += [step.eq(Step.IDLE), index.eq(0), self.fault.eq(wrong | differs)]
        with m.Elif((step != Step.IDLE) | self.start):
            m.d.sync += [step.eq(step + 1), index.eq(0)]
        with m.If(step == Step.IDLE):
            m.d.sync += wrong.eq(0)
        return m
