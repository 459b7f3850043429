"""The published filter and R detector, as a block for other designs."""

from amaranth import Module, Signal
from amaranth.lib import stream, wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.ptt_processor import r_detector
from auricle.hdl.ptt_processor.fir import SerialFir
from auricle.spec import ptt_processor as ptt
from auricle.spec.parameters import check_kind

NUMBER_BITS = 32


class RDetector(wiring.Component):
    """From a stream of ECG codes to a stream of R waves, in domain ``sync``.

    Members
    -------
    i
        Unsigned codes of ``adc_bits``. It takes one in ``clocks_per_pair`` clocks at most, and none
        while an R wave waits.
    threshold
        The level that the filtered ECG must exceed.
    o
        Each R wave's sample number, from 0 at reset. It includes the filter's ``delay_samples``.
    """

    def __init__(self, params: ptt.PttParams = ptt.PUBLISHED) -> None:
        self._params = check_kind(params, ptt.PttParams)
        super().__init__(
            {
                "i": In(stream.Signature(params.adc_bits)),
                "threshold": In(params.registers["threshold"].width),
                "o": Out(stream.Signature(NUMBER_BITS)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.fir = fir = SerialFir(self._params)
        m.submodules.detector = detector = r_detector.RDetector(self._params)
        wiring.connect(m, fir.ecg, detector.i)
        # An R wave shows halfway through the work on a code, before the next one can be begun.
        m.d.comb += [
            fir.i.valid.eq(self.i.valid & ~self.o.valid),
            fir.i.payload.ecg.eq(self.i.payload),
            self.i.ready.eq(fir.i.ready),
            detector.threshold.eq(self.threshold),
        ]
        # A peak is known by the sample after it.
        before_latest = Signal(NUMBER_BITS, init=self._params.taps - 3)
        m.d.comb += self.o.payload.eq(before_latest)
        with m.If(fir.ecg.valid):
            m.d.sync += before_latest.eq(before_latest + 1)
        m.d.sync += self.o.valid.eq(detector.r_wave | (self.o.valid & ~self.o.ready))
        return m
