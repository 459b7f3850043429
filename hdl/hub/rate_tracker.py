"""The hub's rate tracker, as a block for other designs."""

from amaranth import Array, Module, Mux, Signal, signed
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from auricle.firmware import ports, rate_tracker
from auricle.firmware.compiler import compile_program
from auricle.hdl.engine.processor import Processor
from auricle.hdl.hub.spectrum import Spectrum
from auricle.spec import hub
from auricle.spec.registers import WORD_BITS

SAMPLE = data.StructLayout(
    dict.fromkeys(("light", "second_light"), hub.LIGHT_BITS)
    | dict.fromkeys(hub.AXES, signed(WORD_BITS))
)
RATE = data.StructLayout({"rate": WORD_BITS, "confident": 1})


class RateTracker(wiring.Component):
    """From a stream of light and acceleration to a heart rate that survives motion, in ``sync``.

    Members
    -------
    i
        50 samples for each second: ``light`` and ``second_light`` as unsigned 18-bit codes, and
        ``x``, ``y`` and ``z`` in mG. None is taken while a rate is being found, or waits.
    o
        ``rate`` in 1/64 beat a minute, or 0 for none, and whether it is ``confident``.
    """

    def __init__(self) -> None:
        super().__init__({"i": In(stream.Signature(SAMPLE)), "o": Out(stream.Signature(RATE))})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.processor = cpu = Processor(compile_program(rate_tracker.main))
        m.submodules.spectrum = spectrum = Spectrum()
        m.d.comb += spectrum.follow(cpu)

        words = Array(self.i.payload[name] for name in SAMPLE.members)
        word, ours = Signal(range(len(words))), cpu.port == ports.SAMPLES.number
        offered = self.i.valid & ~self.o.valid
        m.d.comb += [
            cpu.r_data.eq(Mux(ours, words[word], spectrum.r_data)),
            cpu.r_valid.eq(Mux(ours, offered, spectrum.r_valid)),
        ]
        with m.If(cpu.reading & ours & offered):
            m.d.comb += self.i.ready.eq(word == len(words) - 1)
            m.d.sync += word.eq(Mux(self.i.ready, 0, word + 1))

        with m.If(self.o.ready):
            m.d.sync += self.o.valid.eq(0)
        with m.If(cpu.writes(ports.RATE)):
            m.d.sync += self.o.payload.rate.eq(cpu.w_data)
        with m.If(cpu.writes(ports.CONFIDENT)):
            m.d.sync += [self.o.payload.confident.eq(cpu.w_data != 0), self.o.valid.eq(1)]
        return m
