"""How the vitals' processor is wired to the PTT processor and the records, in any core."""

from typing import Any, NamedTuple

from amaranth import Cat, Module, Mux, Signal, Value

from auricle.firmware import ports
from auricle.firmware.language import Input
from auricle.hdl.common.offset_binary import plus_mid_scale
from auricle.hdl.common.register_port import register_shape
from auricle.hdl.engine.processor import Processor
from auricle.hdl.ptt_processor.extended_core import ExtendedCore
from auricle.spec import monitor
from auricle.spec.engine import events
from auricle.spec.engine.events import Kind

SAMPLE_EVENT, R_EVENT = map(register_shape, (events.SAMPLE, events.R_WAVE))


class Event(NamedTuple):
    """``word`` is one of the other two, or the window's end. Their flags are left clear."""

    valid: Value
    word: Value
    sample: Signal
    r_wave: Signal


def window_samples(samples: Value) -> Value:
    """The minimum is a power of two, so setting its bit adds it."""
    return samples | Mux(samples < monitor.MIN_SAMPLES, monitor.MIN_SAMPLES, 0)


def event_of(m: Module, core: ExtendedCore) -> Event:
    sample, r_wave = Signal(SAMPLE_EVENT), Signal(R_EVENT)
    m.d.comb += [
        sample.kind.eq(Kind.SAMPLE),
        sample.offset_value.eq(plus_mid_scale(core.bcg.payload)),
        r_wave.kind.eq(Kind.R_WAVE),
        r_wave.age.eq(core.found.payload.age),
        r_wave.eighth.eq(monitor.EIGHTHS // 2),
    ]
    word = Mux(core.bcg.valid, sample, Mux(core.found.valid, r_wave, Kind.WINDOW_END))
    return Event(core.bcg.valid | core.found.valid | core.data_ready, word, sample, r_wave)


def result_ports(results: Any) -> dict[Input, Value]:
    """``results`` has the PTT processor's result registers."""
    status = Cat(*(results.status[flag.name] for flag in monitor.PTT_FLAGS), results.summed)
    return {
        ports.RJ: results.rj,
        ports.IJ: results.ij,
        ports.J_HEIGHT: results.j_height,
        ports.PTT_STATUS: status,
        ports.PTT_VERDICT: results.verdict,
        ports.RJ_MS: results.rj_ms,
    }


def connect_outputs(m: Module, cpu: Processor, *, record: Any, marks: Any) -> None:
    for sink, port in ((record, ports.RECORD), (marks, ports.MARKS)):
        m.d.comb += [
            sink.valid.eq(cpu.writes(port)),
            sink.payload.data.eq(cpu.w_data),
            sink.payload.index.eq(cpu.index),
        ]
