"""The PPG core's serial decimator, as a block for other designs."""

from amaranth import Module, Signal, signed
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.ppg_core import decimator
from auricle.spec import ppg_core as ppg
from auricle.spec.parameters import check_kind

_OUTPUTS = data.StructLayout(dict.fromkeys(("red", "ir"), signed(ppg.OUTPUT_BITS)))


class Decimator(wiring.Component):
    """From a stream of ADC codes to both wavelengths without ambient light, in domain ``sync``.

    Members
    -------
    i
        A 9-bit code for each of a frame's eight slots, from slot 0 at reset. None is taken from the
        end of a frame until its outputs have left.
    o
        ``red`` and ``ir`` for each frame, once ``span_frames`` of them have filled the filters.
    """

    def __init__(self, params: ppg.PpgParams = ppg.PUBLISHED) -> None:
        self._params = check_kind(params, ppg.PpgParams)
        super().__init__(
            {"i": In(stream.Signature(ppg.ADC_BITS)), "o": Out(stream.Signature(_OUTPUTS))}
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.filters = filters = decimator.Decimator(self._params)
        slot, owed = Signal(range(ppg.SLOTS)), Signal()
        unfilled = Signal(range(self._params.span_frames), init=self._params.span_frames - 1)
        m.d.comb += [
            self.i.ready.eq(~owed),
            filters.i.valid.eq(self.i.valid & self.i.ready),
            filters.i.payload.code.eq(self.i.payload),
            filters.i.payload.slot.eq(slot),
        ]
        with m.If(filters.i.valid):
            m.d.sync += slot.eq(slot + 1)
            with m.If(slot.all() & (unfilled == 0)):
                m.d.sync += owed.eq(1)
            with m.Elif(slot.all()):
                m.d.sync += unfilled.eq(unfilled - 1)

        output = filters.o.payload
        with m.If(filters.o.valid & output.ir):
            m.d.sync += [self.o.payload.ir.eq(output.value), self.o.valid.eq(1)]
        with m.Elif(filters.o.valid):
            m.d.sync += self.o.payload.red.eq(output.value)
        with m.If(self.o.valid & self.o.ready):
            m.d.sync += [self.o.valid.eq(0), owed.eq(0)]
        return m
