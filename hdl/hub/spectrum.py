"""The rate tracker's Fourier transform, one bin at a time and one sample a clock."""

from amaranth import Array, Const, Module, Mux, Signal, signed
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out
from amaranth.utils import ceil_log2, exact_log2

from auricle.firmware.ports import BIN, POWER, TRACE
from auricle.hdl.engine.processor import Processor
from auricle.spec.engine import BITS, PORT_BITS
from auricle.spec.hub import tracker as spec

_TO_SUM = 2
_TO_POWER = 2
CLOCKS = spec.WINDOW + _TO_SUM + _TO_POWER
"""For one bin."""


class Spectrum(wiring.Component):
    """Its members are wired to those of the same names on the processor.

    Members
    -------
    r_data, r_valid
        Are 0 and 1 for every port but :data:`POWER`.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "port": In(PORT_BITS),
                "writing": In(1),
                "w_data": In(BITS),
                "reading": In(1),
                "r_data": Out(BITS),
                "r_valid": Out(1),
            }
        )

    def follow(self, processor: Processor) -> list[object]:
        """The statements that wire its inputs."""
        inputs = ("port", "writing", "w_data", "reading")
        return [getattr(self, name).eq(getattr(processor, name)) for name in inputs]

    def elaborate(self, platform: object) -> Module:
        m = Module()
        depth = 1 << ceil_log2(spec.WINDOW)
        m.submodules.samples = ram = Memory(shape=signed(spec.SAMPLE_BITS), depth=depth, init=[])
        write, read = ram.write_port(), ram.read_port()
        oldest = Signal.like(read.addr)
        m.d.comb += [
            write.en.eq(self.writing & (self.port == TRACE.number)),
            write.addr.eq(oldest + spec.WINDOW),
            write.data.eq(self.w_data),
            read.en.eq(~write.en),
        ]
        with m.If(write.en):
            m.d.sync += oldest.eq(oldest + 1)

        step, busy = Signal(range(CLOCKS + 1)), Signal()
        stride, phase = (Signal(exact_log2(spec.POINTS), name=n) for n in ("stride", "phase"))
        starting, ending, asked = Signal(), step == CLOCKS - 1, self.port == POWER.number
        m.d.comb += read.addr.eq(oldest + step)
        with m.If(busy):
            m.d.sync += [step.eq(step + 1), phase.eq(phase + stride), busy.eq(~ending)]
        with m.If(self.writing & (self.port == BIN.number)):
            m.d.comb += starting.eq(1)
            m.d.sync += stride.eq(self.w_data)
        with m.Elif(self.reading & asked & ~busy):
            m.d.comb += starting.eq(1)
            m.d.sync += stride.eq(stride + 1)
        with m.If(starting):
            m.d.sync += [step.eq(0), phase.eq(0), busy.eq(1)]

        # The stages are the wave and the sample, their product, its sum, and that sum's square.
        # The products' registers have no reset, so that they can be those of DSP blocks.
        cosines = Array(Const(each, signed(8)) for each in spec.cosines().tolist())
        angle = phase[-exact_log2(spec.PHASES) :]
        squares = []
        for name, lag in (("real", 0), ("imaginary", spec.PHASES // 4)):
            wave = Signal(signed(8), reset_less=True, name=f"{name}_wave")
            product = Signal(signed(8 + spec.SAMPLE_BITS), reset_less=True, name=f"{name}_product")
            total = Signal(signed(BITS), name=f"{name}_sum")
            square = Signal(signed(32), reset_less=True, name=f"{name}_square")
            part = total[spec.SUM_SHIFT :].as_signed()
            with m.If(busy):
                m.d.sync += [
                    wave.eq(cosines[(angle - lag)[: len(angle)]]),
                    product.eq(read.data * wave),
                    total.eq(Mux(step < _TO_SUM, 0, total + product)),
                    square.eq(part * part),
                ]
            squares.append(square[spec.POWER_SHIFT : -2])

        power = Signal(BITS - 2)
        with m.If(ending):
            m.d.sync += power.eq(sum(squares))
        m.d.comb += [self.r_valid.eq(~(asked & busy)), self.r_data.eq(Mux(asked, power, 0))]
        return m
