"""The processor with its program, on what the cores' models yield."""

from dataclasses import replace

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge, RisingEdge, Timer

from auricle.flow.verilog import Design, convert
from auricle.golden.analog.ppg_core.front_end import PpgFrontEnd
from auricle.golden.analog.ppg_core.light import Scene
from auricle.golden.digital.monitor import records as golden
from auricle.golden.digital.ppg_core import entries as ppg_entries
from auricle.golden.digital.ppg_core import loop as ppg_loop
from auricle.golden.digital.ptt_processor.published import FIRST_FILTERED
from auricle.hdl.engine.ptt_link import R_EVENT, SAMPLE_EVENT
from auricle.hdl.monitor.vitals import RESULTS, Vitals
from auricle.sim.benches.block_harness import Bench, bench_test, signed, struct
from auricle.sim.loops.monitor.compare import compare_reports
from auricle.spec import monitor as spec
from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Floats
from auricle.spec.engine.events import Kind
from auricle.spec.ptt_processor.extended import STATUS, WINDOW_WORDS, Readout
from auricle.spec.registers import WORD_BITS

_PERIOD_NS = 10
_SAMPLE_CLOCKS, _END_CLOCKS = 650, 45_000
_SAMPLES, _BEAT_S = 800, 0.332


def design() -> Design:
    return convert("vitals", Vitals(), ["sync"])


def _waves(time_s: Floats, lag_s: float, width_s: float) -> Floats:
    """A heart at 181 a minute, so that a window needs few clocks."""
    return np.exp(-0.5 * (((time_s - lag_s + _BEAT_S / 2) % _BEAT_S - _BEAT_S / 2) / width_s) ** 2)


def _sensed(bench: Bench, settings: dict[str, int]) -> golden.Sensed:
    time_s = np.arange(_SAMPLES, dtype=np.float64) / ptt.SAMPLE_RATE_HZ
    ecg, bcg = (
        np.rint(bench.rng.normal(ptt.MID_SCALE + wave, 2)).astype(np.int64)
        for wave in (200 * _waves(time_s, 0.1, 0.01), 90 * _waves(time_s, 0.25, 0.03))
    )
    scene = Scene(
        red=lambda t: 0.004 - 2e-5 * _waves(t, 0.38, 0.05),
        ir=lambda t: 0.005 - 5e-5 * _waves(t, 0.38, 0.05),
    )
    frames = _SAMPLES * spec.SAMPLE // spec.FRAME
    run = ppg_loop.run(PpgFrontEnd(scene), frames, spec.ppg_settings(settings))
    return golden.sense(settings, ecg, bcg, ppg_entries.entries(run.frames), None)


async def _push(bench: Bench, stream: str, *words: int) -> None:
    await FallingEdge(bench.dut.clk)
    for word in words:
        await bench.drive(**{f"{stream}__valid": 1, f"{stream}__payload": word})
        await FallingEdge(bench.dut.clk)
    await bench.drive(**{f"{stream}__valid": 0})


async def _gather(bench: Bench, stream: str, words: dict[int, int]) -> None:
    while True:
        await RisingEdge(bench.dut[f"{stream}__valid"])
        await FallingEdge(bench.dut.clk)
        if bench.read(f"{stream}__valid"):
            index, word = divmod(bench.read(f"{stream}__payload"), 1 << WORD_BITS)
            words[index] = word


async def _end_window(bench: Bench, record: dict[int, int]) -> dict[str, int]:
    record.clear()
    await _push(bench, "events", Kind.WINDOW_END)
    for _ in range(80):
        if len(record) < spec.WHOLE_RECORD.words:
            await Timer(_END_CLOCKS // 10 * _PERIOD_NS, "ns")
    fields = spec.WHOLE_RECORD.unpack(
        np.array([[record[word] for word in range(spec.WHOLE_RECORD.words)]])
    )
    return {name: int(column[0]) for name, column in fields.items()}


def _results(readout: Readout) -> int:
    return sum(getattr(readout, name) << field.offset for name, field in RESULTS)


@bench_test
async def a_window_of_all_three_sensors(bench: Bench) -> None:
    settings = spec.REGISTERS.defaults() | {"samples": _SAMPLES}
    sensed = _sensed(bench, settings)
    assert sensed.entries
    (readout,), record, marks = sensed.readouts, dict[int, int](), dict[int, int]()
    results = _results(readout)
    await bench.reset(settings=settings["still_limit"] << 4 | settings["sensors"], results=results)
    Clock(bench.dut.clk, _PERIOD_NS, "ns", impl="gpi").start()
    cocotb.start_soon(_gather(bench, "record", record))
    cocotb.start_soon(_gather(bench, "marks", marks))

    await _push(bench, "frames", *[0] * (ppg_entries.FIRST_OUTPUT * (ppg.ENTRY.words - 2)))
    entries = zip(*(column.tolist() for column in sensed.entries.values()), strict=True)
    waiting = [ppg.ENTRY.encode(**dict(zip(sensed.entries, e, strict=True))) for e in entries]
    sent = 0
    for sample, value in enumerate(sensed.bcg.tolist(), FIRST_FILTERED):
        # Entries may come early or late, so their queue is by turns empty and over half full.
        ahead = 20 - 35 * np.sin(4 * np.pi * sample / _SAMPLES)
        due = sample * spec.SAMPLE / spec.FRAME - ppg.SPAN_FRAMES + ahead
        while sent < len(waiting) and sent <= due:
            words = np.frombuffer(waiting[sent].to_bytes(2 * ppg.ENTRY.words, "little"), "<u2")
            await _push(bench, "frames", *words.tolist())
            sent += 1
        ages = (sample - sensed.beats["r"][sensed.beats["at"] == sample]).tolist()
        await _push(
            bench,
            "events",
            *(struct(R_EVENT, kind=Kind.R_WAVE, eighth=spec.EIGHTHS // 2, age=age) for age in ages),
            struct(SAMPLE_EVENT, offset_value=value - ptt.FILTERED_MIN),
        )
        await Timer(_SAMPLE_CLOCKS * _PERIOD_NS, "ns")
    found = await _end_window(bench, record)
    times = signed(np.array([marks[word] for word in range(len(marks))]), WORD_BITS).tolist()
    ours = spec.report_of(found, times, readout.beat)
    compare_reports(bench.tally, "vitals", [ours], golden.reports(settings, sensed))
    bench.tally.value("overrun", bench.read("overrun"), 0)
    for name in ("ecg_rate", "bcg_rate", "ppg_rate", "pat", "ptt", "red_ac", "agree"):
        bench.tally.value(f"this stimulus gives {name}", bool(found[name]), True)


@bench_test
async def any_result_of_the_ptt_processor_reaches_the_record(bench: Bench) -> None:
    settings = spec.REGISTERS.defaults() | {"samples": spec.MIN_SAMPLES}
    flat, record = np.full(spec.MIN_SAMPLES, ptt.MID_SCALE), dict[int, int]()
    sensed = golden.sense(settings, flat, flat, None, None)
    await bench.reset()
    Clock(bench.dut.clk, _PERIOD_NS, "ns", impl="gpi").start()
    cocotb.start_soon(_gather(bench, "record", record))
    for number in range(16):
        highest = [WINDOW_WORDS, WINDOW_WORDS, ptt.MAX_BEATS, STATUS.maximum, 0xFFFF, 0x3FFF]
        rj, ij, summed, status, lost, switches = bench.rng.integers(1, highest).tolist()
        height, rj_ms, said = bench.rng.integers([-32 * summed, 1, 0], [256 * summed, 355, 16])
        values = {"rj": rj, "ij": ij, "summed": summed, "j_height": int(height) % (1 << WORD_BITS)}
        values |= {"rj_ms": int(rj_ms), "verdict": int(said)}
        readout = replace(sensed.readouts[0], status=status, **values)
        await bench.drive(
            results=_results(readout), lost=lost, settings=switches & ~spec.SENSORS.encode(ppg=1)
        )
        (report,) = golden.reports(settings, replace(sensed, readouts=[readout]))
        expected = report.record | {"number": number, "lost": lost}
        for name, value in (await _end_window(bench, record)).items():
            bench.tally.value(f"window {number}, {name}", value, expected[name])


@bench_test
async def a_full_queue_is_flagged(bench: Bench) -> None:
    """Both fill while the program still clears its RAM."""
    Clock(bench.dut.clk, _PERIOD_NS, "ns", impl="gpi").start()
    for stream, places in (("events", 255), ("frames", 1023)):
        await bench.drive(rst=1, events__valid=0, frames__valid=0)
        await bench.drive(rst=0)
        for words, flagged in ((places, 0), (1, 1), (0, 1)):
            await _push(bench, stream, *[0] * words)
            await FallingEdge(bench.dut.clk)
            bench.tally.value(f"overrun of {stream}", bench.read("overrun"), flagged)
