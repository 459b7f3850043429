"""The PTT processor at its pins."""

from amaranth import Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.cdc import FFSynchronizer

from auricle.hdl.common.burst_ram import BurstRam
from auricle.hdl.common.cdc import Mailbox, Restart
from auricle.hdl.common.domains import add_domains
from auricle.hdl.common.entry_fifo import EntryFifo
from auricle.hdl.common.pins import SPI_PINS, core_pins, forward
from auricle.hdl.common.register_port import RegisterPort
from auricle.hdl.ptt_processor.extended_core import ExtendedCore
from auricle.hdl.ptt_processor.published_core import PttCore
from auricle.hdl.ptt_processor.streams import PAIR
from auricle.spec import ptt_processor as ptt
from auricle.spec.ptt_processor import extended as ptt_extended


class PttProcessor(wiring.Component):
    """The register port, the core, and every crossing between them.

    Members
    -------
    clk
        The core clock: at least 32 times the rate of pairs.
    rst
        Active high and asynchronous; it needs no edge of either clock.
    sck, cs_n, copi, cipo
        SPI mode 0.
    data_ready, r_wave
        High for one core clock when the results are valid, and at each R wave.
    """

    def __init__(self, params: ptt.PttParams = ptt.PUBLISHED) -> None:
        self._params = params
        super().__init__(core_pins(*ptt.EVENT_PINS))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        extended = self._params.extended
        m.submodules.port = port = RegisterPort(
            ptt_extended.REGISTERS if extended else ptt.REGISTERS
        )
        m.submodules.restart = restart = Restart()
        m.submodules.mailbox = mailbox = Mailbox(PAIR)
        m.submodules.core = core = ExtendedCore() if extended else PttCore(self._params)
        regs = port.regs
        add_domains(m, self, sync=restart.reset)
        forward(m, self, port, SPI_PINS)
        forward(m, self, core, ptt.EVENT_PINS)

        # Pairs cross in the mailbox.
        measuring, overrun = regs.start.value, Signal()
        m.d.comb += [
            mailbox.i.valid.eq(regs.bcg.w_stb & measuring),
            mailbox.i.payload.ecg.eq(regs.ecg.value),
            mailbox.i.payload.bcg.eq(port.w_data),
        ]
        wiring.connect(m, mailbox.o, core.i)
        with m.If(mailbox.i.valid & ~mailbox.i.ready):
            m.d.sck += overrun.eq(1)

        # Settings cross while the start holds the core in reset.
        start = regs.start.w_stb & port.w_data[0]
        m.d.comb += [restart.strobe.eq(start), mailbox.clear.eq(start)]
        with m.If(start):
            m.d.sck += [
                core.samples.eq(regs.samples.value),
                core.repeat.eq(regs.repeat.value)
                if extended
                else core.threshold.eq(regs.threshold.value),
                overrun.eq(0),
            ]

        # Results cross once `done` has said that they hold still; until then they read 0.
        done = Signal()
        m.submodules.finish = FFSynchronizer(core.done, done, o_domain="sck", reset_less=False)
        m.d.comb += measuring.eq(restart.started & ~done)
        results = ptt_extended.RESULTS if extended else ptt.RESULTS
        with m.If(done):
            m.d.comb += [getattr(regs, name).value.eq(getattr(core, name)) for name in results]
        m.d.comb += regs.status.value.overrun.eq(overrun)
        if extended:
            m.d.comb += measuring.eq(restart.started & (core.repeat | ~done))
            _add_memories(m, port, core, start)
        return m


def _add_memories(m: Module, port: RegisterPort, core: ExtendedCore, start: Value) -> None:
    """The extended build's R times and summed beat, which cross in dual-clock RAMs."""
    regs = port.regs
    m.submodules.r_times = fifo = EntryFifo(words=1, depth=ptt_extended.FIFO_ENTRIES)
    m.submodules.beat = beat = BurstRam(ptt_extended.WINDOW_WORDS)
    wiring.connect(m, core.r_times, fifo.i)
    wiring.connect(m, core.beat, beat.i)
    lost, lost_seen = Signal(), Signal()
    m.d.sync += lost.eq(lost | fifo.dropped)
    m.submodules.lost = FFSynchronizer(lost, lost_seen, o_domain="sck", reset_less=False)
    m.d.comb += [
        *fifo.read_through(port, regs.r_time, start),
        regs.status.value.r_time_lost.eq(lost_seen),
        beat.r_word.eq(port.r_word),
        # A measurement with no window leaves the last one's beat in the RAM.
        regs.beat.value.eq(Mux(regs.summed.value != 0, beat.r_data, 0)),
    ]
