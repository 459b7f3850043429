"""All of the PTT processor that must keep up with the bus's clock."""

from typing import Any

from amaranth import Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.cdc import FFSynchronizer
from amaranth.lib.wiring import In, Out

from auricle.hdl.common.burst_ram import BurstRam
from auricle.hdl.common.cdc import Mailbox, Restart
from auricle.hdl.common.entry_fifo import EntryFifo
from auricle.hdl.common.host_ports import Port, port_for
from auricle.hdl.common.pins import bus_signals, forward
from auricle.hdl.ptt_processor.streams import pair
from auricle.spec import ptt_processor as ptt
from auricle.spec.buses import Bus
from auricle.spec.ptt_processor import extended as ptt_extended


class SpiSide(wiring.Component):
    """The register port, and both ends of every crossing.

    On a chip the core may have a supply so low that a signal takes most of a core clock to pass
    through it. So no pulse of the bus's clock goes there, and no prompt answer is expected back.

    Members
    -------
    core
        The other end of each of the core's ports.
    core_reset
        Lasts for at least one whole core clock, however short the write or ``rst`` that caused it.
    """

    def __init__(self, params: ptt.PttParams, bus: Bus, core: wiring.Signature) -> None:
        self._params, self._bus = params, bus
        super().__init__({**bus_signals(bus), "core": In(core), "core_reset": Out(1)})

    def elaborate(self, platform: object) -> Module:
        m, core, extended = Module(), wiring.flipped(self.core), self._params.extended
        m.submodules.port = port = port_for(self._bus, self._params.registers)
        m.submodules.restart = restart = Restart()
        m.submodules.mailbox = mailbox = Mailbox(pair(self._params))
        regs = port.regs
        forward(m, self, port, self._bus.signals)
        m.d.comb += self.core_reset.eq(restart.reset)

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
        # A slow core still shows the last measurement's `done` for a while after a start.
        finished, done = core.done & ~restart.reset, Signal()
        m.submodules.finish = FFSynchronizer(finished, done, o_domain="sck", reset_less=False)
        m.d.comb += measuring.eq(restart.started & ~done)
        results = ptt_extended.RESULTS if extended else ptt.RESULTS
        with m.If(done):
            m.d.comb += [getattr(regs, name).value.eq(getattr(core, name)) for name in results]
        m.d.comb += regs.status.value.overrun.eq(overrun)
        if isinstance(self._params, ptt_extended.PttExtendedParams):
            m.d.comb += regs.part_id.value.eq(ptt_extended.PART_ID)
            m.d.comb += measuring.eq(restart.started & (core.repeat | ~done))
            fifo = EntryFifo(words=1, depth=self._params.fifo_entries, any_order=self._bus.parallel)
            _add_memories(m, port, core, fifo, start)
        return m


def _add_memories(m: Module, port: Port, core: Any, fifo: EntryFifo, start: Value) -> None:
    """The extended build's R times and summed beat, which cross in dual-clock RAMs."""
    regs = port.regs
    m.submodules.r_times = fifo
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
