"""The memories through which a host reads the vitals, in any core."""

from typing import Any

from amaranth import Cat, DomainRenamer, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.utils import exact_log2

from auricle.hdl.common.burst_ram import BurstRam
from auricle.hdl.common.domains import add_bridged_domains
from auricle.hdl.common.entry_fifo import EntryFifo
from auricle.hdl.common.host_ports import Bridge
from auricle.spec import monitor
from auricle.spec.buses import Bus

ON_SCK = ("part_id", "fifo_level", "record", "verdict", "more", "marks", "beat")
"""The registers that need no crossing in the bridge."""


def add_run_control(
    m: Module,
    top: wiring.Component,
    bridge: Bridge,
    settings: tuple[str, ...],
    may_run: Value | int = 1,
) -> None:
    """Domain ``run`` is in reset while the core is stopped, and ``queue`` only as it starts.

    So a stop leaves the FIFOs as they are, and a start empties them.
    """
    regs = bridge.regs
    starting, stopped, wanted = Signal(init=1), Signal(init=1), Signal()
    start = regs.run.w_stb & bridge.w_data[0] & may_run
    stop = Cat(getattr(regs, name).w_stb for name in ("run", *settings)).any()
    m.d.link += [
        starting.eq(start),
        wanted.eq(start | (wanted & ~stop)),
        stopped.eq(stop | ~wanted),
    ]
    m.d.comb += regs.run.value.eq(wanted)
    add_bridged_domains(m, top, queue=starting, run=stopped)


def start_posted(bridge: Bridge) -> Value:
    """In ``sck``."""
    return bridge.posted.run & bridge.posted_data[0]


def add_readout(
    m: Module, bridge: Bridge, *, record: Any, marks: Any, beat: Any, depth: int, bus: Bus
) -> EntryFifo:
    """From those three streams to their registers. Returns the records' FIFO."""
    regs = bridge.regs
    records = EntryFifo(words=monitor.WHOLE_RECORD.words, depth=depth, any_order=bus.parallel)
    m.submodules.records = DomainRenamer("queue")(records)
    wiring.connect(m, record, records.i)
    m.d.comb += records.read_through(
        bridge, regs.record, start_posted(bridge), regs.verdict, regs.more
    )
    # `verdict` and `more` are the rest of the same entry, and remove nothing.
    word = bridge.r_word[: exact_log2(monitor.RECORD.words)]
    is_rest = (bridge.r_address & monitor.VERDICT.address).any()
    is_more = (bridge.r_address & (monitor.MORE.address ^ monitor.VERDICT.address)).any() & is_rest
    m.d.comb += [
        records.r_word.eq(
            Cat(Mux(is_more, word + monitor.VERDICT.words, word)[: len(word)], is_rest)
        ),
        *(each.value.eq(records.r_data) for each in (regs.verdict, regs.more)),
        records.unwatched.eq(records.w_level == 0),  # No read can lower that.
        regs.fifo_level.value.eq(records.r_level),
    ]
    for name, source in (("marks", marks), ("beat", beat)):
        m.submodules[name] = ram = DomainRenamer("run")(BurstRam(monitor.REGISTERS[name].words))
        wiring.connect(m, source, ram.i)
        m.d.comb += [ram.r_word.eq(bridge.r_word), getattr(regs, name).value.eq(ram.r_data)]
    return records
