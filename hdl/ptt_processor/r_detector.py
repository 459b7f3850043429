"""The published R-wave rule: a local maximum above a fixed threshold."""

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.ptt_processor import streams
from auricle.spec import ptt_processor as ptt


class RDetector(wiring.Component):
    """Finds, counts and timestamps R waves, ignoring any within a window of the one before.

    Members
    -------
    i
        The filtered ECG. Its first sample after reset is number ``taps`` - 1.
    r_wave
        High for one clock, the clock after the sample that follows a peak.
    counted
        As ``r_wave``, for the first 127 beats only.
    first_r, last_r, beats
        Of the counted beats; they change as ``counted`` rises.
    """

    def __init__(self, params: ptt.PttParams) -> None:
        self._params = params
        super().__init__(
            {
                "i": In(streams.filtered(params)),
                "threshold": In(params.registers["threshold"].width),
                "r_wave": Out(1),
                "counted": Out(1),
                "first_r": Out(params.sample_number_bits),
                "last_r": Out(params.sample_number_bits),
                "beats": Out(ptt.BEAT_COUNT_BITS),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m, params = Module(), self._params
        # Nothing rises above this, so the first sample, whose past is unknown, is no peak.
        previous = Signal.like(self.i.payload, init=params.filtered_max)
        previous_number = Signal.like(self.last_r, init=params.taps - 2)
        candidate = Signal()
        hold_off = Signal(range(params.window_words + 1))
        rising = self.i.payload > previous

        m.d.sync += [self.r_wave.eq(0), self.counted.eq(0)]
        with m.If(self.i.valid):
            m.d.sync += [
                previous.eq(self.i.payload),
                previous_number.eq(previous_number + 1),
                candidate.eq(rising & (self.i.payload > self.threshold)),
            ]
            with m.If(hold_off != 0):
                m.d.sync += hold_off.eq(hold_off - 1)
            with m.Elif(candidate & ~rising):
                m.d.sync += [hold_off.eq(params.window_words), self.r_wave.eq(1)]
                with m.If(self.beats == 0):
                    m.d.sync += self.first_r.eq(previous_number)
                with m.If(self.beats != ptt.MAX_BEATS):
                    m.d.sync += [
                        self.counted.eq(1),
                        self.last_r.eq(previous_number),
                        self.beats.eq(self.beats + 1),
                    ]
        return m
