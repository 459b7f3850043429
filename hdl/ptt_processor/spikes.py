"""Steps of the unfiltered ECG that are too steep for a heart, as a pacemaker's are."""

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.carry import Comparand
from auricle.hdl.ptt_processor.distance import further_apart
from auricle.spec import ptt_processor as ptt
from auricle.spec.ptt_processor import extended as spec


class Spikes(wiring.Component):
    """The filter makes a pacing spike look like an R wave, so this looks at the codes before it.

    Members
    -------
    code, valid
        The ECG, with a strobe.
    seen
        Since reset or ``clear``, a code has been more than ``level`` from the one before.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "code": In(ptt.CODE_BITS),
                "valid": In(1),
                "level": In(spec.HEIGHT_BITS),
                "clear": In(1),
                "seen": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        previous = Signal(ptt.CODE_BITS, init=ptt.MID_SCALE)
        with m.If(self.valid):
            m.d.sync += previous.eq(self.code)
            with m.If(further_apart(Comparand(self.code), previous, than=self.level)):
                m.d.sync += self.seen.eq(1)
        with m.If(self.clear):
            m.d.sync += self.seen.eq(0)
        return m
