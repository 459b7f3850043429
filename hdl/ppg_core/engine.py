"""Everything in the PPG core that runs only while it measures."""

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.entry_fifo import entry_words
from auricle.hdl.common.pins import forward
from auricle.hdl.common.register_port import struct_of
from auricle.hdl.ppg_core import feedback, sequencer
from auricle.hdl.ppg_core.decimator import Decimator
from auricle.hdl.ppg_core.packer import Packer
from auricle.hdl.ppg_core.sar import Sar
from auricle.hdl.ppg_core.tagger import Tagger
from auricle.spec import ppg_core as ppg
from auricle.spec.registers import WORD_BITS

ANALOG_PINS = {**sequencer.PINS, "sar_dac": Out(ppg.ADC_BITS), "sar_comparator": In(1)}
SETTINGS = (*sequencer.SETTINGS.members, *feedback.SETTINGS.members)
READINGS = ("status", *ppg.Codes._fields, "adc_red", "adc_ir", "adc_dark")


class Engine(wiring.Component):
    """The loop from the front end's pins and back, and the entries that it yields.

    Members
    -------
    settings, readings
        The registers that steer it and those that it supplies.
    lost, o
        The FIFO's count of dropped entries, and the words for the FIFO.
    """

    def __init__(self, params: ppg.PpgParams = ppg.PUBLISHED) -> None:
        self._params = params
        super().__init__(
            {
                **ANALOG_PINS,
                "settings": In(struct_of(ppg.REGISTERS, SETTINGS)),
                "readings": Out(struct_of(ppg.REGISTERS, READINGS)),
                "lost": In(WORD_BITS),
                "o": Out(entry_words(ppg.ENTRY.words)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.sequencer = timing = sequencer.Sequencer()
        m.submodules.sar = sar = Sar()
        m.submodules.feedback = loops = feedback.Feedback()
        m.submodules.decimator = decimator = Decimator(self._params)
        m.submodules.tagger = tagger = Tagger(self._params)
        m.submodules.packer = packer = Packer()

        for block in (timing, loops):
            m.d.comb += [block.settings[n].eq(self.settings[n]) for n, _ in block.settings.shape()]
        for sink in (loops.i, decimator.i, tagger.conversions):
            wiring.connect(m, sar.o, sink)
        for sink in (tagger.outputs, packer.outputs):
            wiring.connect(m, decimator.o, sink)
        forward(m, self, timing, sequencer.PINS)
        wiring.connect(m, packer.o, wiring.flipped(self.o))
        m.d.comb += [
            *(block.codes.eq(loops.codes) for block in (timing, tagger, packer)),
            *(self.readings[name].eq(loops.codes[name]) for name in ppg.Codes._fields),
            sar.sample.eq(timing.adc_sample),
            sar.slot.eq(timing.slot),
            sar.comparator.eq(self.sar_comparator),
            self.sar_dac.eq(sar.dac),
            loops.update.eq(packer.update),
            tagger.changing.eq(loops.changing),
            tagger.searching.eq(loops.searching),
            tagger.too_bright.eq(loops.too_bright),
            packer.closed.eq(tagger.closed),
            packer.status.eq(tagger.status),
            packer.mode.eq(self.settings.mode),
            packer.lost.eq(self.lost),
            self.readings.status.eq(tagger.status),
        ]

        latest = {name: Signal(ppg.ADC_BITS, name=name) for name in READINGS if "adc" in name}
        m.d.comb += [self.readings[name].eq(code) for name, code in latest.items()]
        with m.If(sar.o.valid), m.Switch(sar.o.payload.slot):
            for name, slot in (("adc_red", ppg.RED_SLOT), ("adc_ir", ppg.IR_SLOT)):
                with m.Case(slot):
                    m.d.sync += latest[name].eq(sar.o.payload.code)
            with m.Default():
                m.d.sync += latest["adc_dark"].eq(sar.o.payload.code)
        return m
