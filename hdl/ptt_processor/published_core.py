"""The PTT processor's core clock domain."""

from amaranth import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.register_port import register_shape
from auricle.hdl.ptt_processor import streams
from auricle.hdl.ptt_processor.accumulator import BcgAccumulator
from auricle.hdl.ptt_processor.control import Control
from auricle.hdl.ptt_processor.fir import SerialFir
from auricle.hdl.ptt_processor.ij_finder import IjFinder
from auricle.hdl.ptt_processor.r_detector import RDetector
from auricle.spec import ptt_processor as ptt


class PttCore(wiring.Component):
    """Makes one measurement after each reset.

    Members
    -------
    samples, threshold
        May change only during reset.
    first_r, last_r, beats, rj, ij, status
        The result registers, which hold still once ``done`` is high. Overrun is the sender's to
        flag, and reads 0 here.
    """

    def __init__(self, params: ptt.PttParams) -> None:
        self._params = params
        super().__init__(
            {
                "i": In(streams.pairs(params)),
                "samples": In(params.sample_number_bits),
                "threshold": In(params.registers["threshold"].width),
                "done": Out(1),
                **{pin: Out(1) for pin in ptt.EVENT_PINS},
                **{name: Out(register_shape(params.registers[name])) for name in ptt.RESULTS},
            }
        )

    def elaborate(self, platform: object) -> Module:
        m, params = Module(), self._params
        m.submodules.control = control = Control(params)
        m.submodules.fir = fir = SerialFir(params)
        m.submodules.detector = detector = RDetector(params)
        m.submodules.accumulator = accumulator = BcgAccumulator(params)
        m.submodules.finder = finder = IjFinder(params)

        wiring.connect(m, wiring.flipped(self.i), control.i)
        wiring.connect(m, control.o, fir.i)
        wiring.connect(m, fir.ecg, detector.i)
        wiring.connect(m, fir.bcg, accumulator.i)
        wiring.connect(m, accumulator.o, finder.i)
        m.d.comb += [
            control.samples.eq(self.samples),
            control.filtering.eq(fir.busy),
            control.filled.eq(accumulator.filled),
            control.found.eq(finder.done),
            detector.threshold.eq(self.threshold),
            accumulator.open.eq(detector.counted & control.window_fits),
            accumulator.scan.eq(control.scan),
            self.done.eq(control.done),
            self.data_ready.eq(control.data_ready),
            self.r_wave.eq(detector.r_wave),
            self.first_r.eq(detector.first_r),
            self.last_r.eq(detector.last_r),
            self.beats.eq(detector.beats),
            self.rj.eq(finder.rj),
            self.ij.eq(finder.ij),
            self.status.no_beat.eq(detector.beats == 0),
            self.status.j_on_edge.eq(finder.rj.matches(1, params.window_words)),
            self.status.no_i.eq(accumulator.filled & (finder.ij == 0)),
            self.status.saturation.eq(fir.saturated),
            self.status.no_window.eq((detector.beats != 0) & ~accumulator.filled),
            self.status.beat_limit.eq(detector.beats == ptt.MAX_BEATS),
        ]
        return m
