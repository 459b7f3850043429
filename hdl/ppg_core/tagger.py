"""The flags that say how far a frame's output can be trusted."""

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.carry import times
from auricle.hdl.common.register_port import register_shape
from auricle.hdl.ppg_core.streams import CODES, CONVERSIONS, OUTPUTS
from auricle.spec import ppg_core as ppg


class Tagger(wiring.Component):
    """Remembers clipping and code changes for as long as they stay inside the filters.

    Members
    -------
    conversions, outputs
        The filters' input and output. Darkness is judged on the output, where flicker cannot
        disturb it, and so shows one frame later than the other flags.
    codes, changing, searching, too_bright
        From :class:`Feedback`.
    status, closed
        A frame's flags, and a strobe as they appear, two clocks after its last conversion.
    """

    def __init__(self, params: ppg.PpgParams = ppg.PUBLISHED) -> None:
        self._params = params
        super().__init__(
            {
                "conversions": In(CONVERSIONS),
                "outputs": In(OUTPUTS),
                "codes": In(CODES),
                "changing": In(1),
                "searching": In(1),
                "too_bright": In(1),
                "status": Out(register_shape(ppg.STATUS)),
                "closed": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        conversion, output, status = self.conversions.payload, self.outputs.payload, self.status
        closing, dark = Signal(), Signal()
        m.d.sync += [
            closing.eq(self.conversions.valid & (conversion.slot == ppg.SLOTS - 1)),
            self.closed.eq(closing),
        ]

        railed = self.conversions.valid & conversion.code.matches(0, ppg.ADC_MAX)
        frames_left = {}
        for name, cause, frames in (
            ("clipped", railed, self._params.span_frames),
            ("changed", self.changing, self._params.span_frames - 1),
        ):
            left = frames_left[name] = Signal(range(frames + 1), name=f"{name}_frames_left")
            with m.If(cause):
                m.d.sync += left.eq(frames)
            with m.Elif(closing & left.any()):
                m.d.sync += left.eq(left - 1)
            with m.If(closing):
                m.d.sync += status[name].eq(left.any())
        steady = ~frames_left["changed"].any() & ~status.changed & ~status.clipped

        # The light is what the DRE takes away beyond the dark code, plus what is left.
        steps = Mux(output.ir, self.codes.dre_ir, self.codes.dre_red) - self.codes.dre_dark
        light = times(steps, ppg.DARK_UNITS_PER_STEP) + output.value.shift_right(ppg.DARK_SHIFT)
        with m.If(self.outputs.valid & steady & (light < ppg.DARK_UNITS)):
            m.d.sync += dark.eq(1)
        with m.If(closing):
            m.d.sync += [
                status.searching.eq(self.searching),
                status.too_bright.eq(self.too_bright),
                status.too_dark.eq(dark),
                dark.eq(0),
            ]
        return m
