"""Both wavelengths' decimating filters on one bit-serial multiplier."""

from amaranth import Cat, Module, Signal, signed
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out
from amaranth.utils import ceil_log2

from auricle.hdl.common.counters import reaches
from auricle.hdl.ppg_core.streams import CONVERSIONS, OUTPUTS
from auricle.spec import ppg_core as ppg
from auricle.spec.ppg_core.decimator import COEFFICIENT_BITS

_READ, _LOAD, _FIRST_BIT = range(3)
CLOCKS_PER_TAP = _FIRST_BIT + ppg.ADC_BITS


class Decimator(wiring.Component):
    """Computes only the outputs that it keeps: one of each wavelength a frame.

    A frame has thousands of clocks for 250 products, so each is made by shifting and adding, in
    the accumulator's own adder. The sum is exact and is rounded once. Nothing saturates, because
    the coefficients keep every partial sum of any input within the output's range.

    Members
    -------
    i
        Every slot's conversion, in order from slot 0, at least ``MIN_SLOT_CLOCKS`` apart.
    o
        Red, then infrared, both within the next frame. Nothing comes until the history is full.
    """

    def __init__(self, params: ppg.PpgParams = ppg.PUBLISHED) -> None:
        self._params = params
        super().__init__({"i": In(CONVERSIONS), "o": Out(OUTPUTS)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        (weights, shift), span = self._params.filter, self._params.span_frames
        frames = 1 << ceil_log2(span)
        ring = frames * ppg.SLOTS // 2
        first_tap = ring - len(weights)
        m.submodules.history = history = Memory(shape=ppg.ADC_BITS, depth=2 * ring, init=[])
        m.submodules.taps = taps = Memory(
            shape=signed(COEFFICIENT_BITS), depth=ring, init=[*[0] * first_tap, *weights[::-1]]
        )
        write, sample, coefficient = history.write_port(), history.read_port(), taps.read_port()

        frame = Signal(range(frames))
        filled, busy = Signal(), Signal()
        m.d.comb += [
            write.en.eq(self.i.valid),
            write.addr.eq(Cat(self.i.payload.slot, frame)),
            write.data.eq(self.i.payload.code),
        ]
        with m.If(self.i.valid & (self.i.payload.slot == ppg.SLOTS - 1)):
            m.d.sync += frame.eq(frame + 1)
            with m.If(filled | reaches(frame, span - 1)):
                m.d.sync += [filled.eq(1), busy.eq(1)]

        # The ring is read oldest first, well ahead of the next frame's writes. A write holds the
        # work up for one clock, so that the RAM needs no rule for a collision.
        step = Signal(range(CLOCKS_PER_TAP))
        tap = Signal(range(ring), init=first_tap)
        ir = Signal()
        working = busy & ~self.i.valid
        # Red takes the even slots and infrared the odd ones. `frame` names the ring's oldest.
        place_in_frame, frames_on = tap[:2], tap[2:]
        m.d.comb += [
            sample.en.eq(working & (step == _READ)),
            sample.addr.eq(Cat(ir, place_in_frame, frames_on + frame)),
            coefficient.en.eq(sample.en),
            coefficient.addr.eq(tap),
        ]

        shifted = Signal(signed(COEFFICIENT_BITS + ppg.ADC_BITS - 1), reset_less=True)
        total = Signal(signed(shift + ppg.OUTPUT_BITS), reset_less=True)
        summed = Signal()
        sample_bit = (sample.data << _FIRST_BIT).bit_select(step, 1)
        m.d.sync += summed.eq(0)
        with m.If(working):
            m.d.sync += [step.eq(step + 1), shifted.eq(shifted << 1)]
            with m.If(step == _LOAD):
                m.d.sync += shifted.eq(coefficient.data)
                with m.If(tap == first_tap):
                    m.d.sync += total.eq(1 << (shift - 1))
            with m.Elif(sample_bit):
                m.d.sync += total.eq(total + shifted)
            with m.If(step == CLOCKS_PER_TAP - 1):
                m.d.sync += [step.eq(_READ), tap.eq(tap + 1)]
                with m.If(tap.all()):
                    m.d.sync += [tap.eq(first_tap), ir.eq(~ir), busy.eq(~ir), summed.eq(1)]

        # A register keeps the running sum from toggling all the logic downstream.
        m.d.sync += self.o.valid.eq(summed)
        with m.If(summed):
            # `ir` has already moved on to the other wavelength.
            m.d.sync += self.o.payload.eq(Cat(total[shift:], ~ir))
        return m
