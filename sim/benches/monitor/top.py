"""The whole monitor through its pins, under its driver."""

from dataclasses import replace
from functools import partial

import cocotb
import numpy as np

from auricle.flow.verilog import Design, design_as_set
from auricle.golden.analog.ecg_asic import EcgAsic
from auricle.golden.analog.ppg_core.front_end import PpgFrontEnd
from auricle.golden.digital.ecg_digital.config import IDLE, Chain, bits
from auricle.golden.digital.ecg_digital.loop import Asic
from auricle.golden.digital.monitor import loop as monitor_loop
from auricle.host.monitor.driver import MonitorDriver
from auricle.sim.benches.block_harness import Bench, under_test
from auricle.sim.benches.ecg_digital.top import spikes
from auricle.sim.benches.ppg_core import top as ppg_top
from auricle.sim.benches.ptt_processor.extended_top import rough_signals
from auricle.sim.benches.spi_harness import Board, board_test, on_board
from auricle.sim.loops.monitor.compare import compare_reports
from auricle.sim.loops.ppg_core.probe import Probe, compare_entries, compare_pins
from auricle.sim.spi_link import MAX_SCK_HZ, PPG_LINK, Framing, Link
from auricle.spec import monitor as spec
from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Bools
from auricle.spec.cores import MONITOR
from auricle.spec.ecg_digital import Polarity
from auricle.spec.ppg_core import pins as ppg_pins

PARAMS = under_test(spec.PUBLISHED)
QUICK = {"tick_clocks": spec.MIN_TICK_CLOCKS, "samples": spec.MIN_SAMPLES}
_SAMPLE_S = spec.SAMPLE_TICKS * spec.MIN_TICK_CLOCKS / spec.CLOCK_HZ
_AHEAD = 4096
_BUSY = ("sample", "amp_enable")
_ASIC_PINS = (
    "asic_clk",
    "d_out",
    *(f"cfg_{p}" for p in ("shift", "latch", "capture", "sdi", "sdo")),
)


def design(params: spec.MonitorParams = PARAMS, bus: str = "spi") -> Design:
    widths = {**ppg_pins.WIDTHS, "sar_dac": ppg.ADC_BITS, "sar_comparator": 1}
    return on_board(
        design_as_set(MONITOR, params, bus), PPG_LINK, widths | dict.fromkeys(_ASIC_PINS, 1)
    )


def silent(word: int, start: int, stop: int) -> Bools:
    return np.zeros(stop - start, bool)


async def serve(light: Probe, chain: Chain, asic: Asic, bench: Bench, link: Link) -> None:
    """The PPG's front end, and the ASIC with its register."""
    task = cocotb.start_soon(ppg_top.serve(light, bench, link))
    clock, latched, first, d_out = -1, None, 0, np.zeros(0, bool)
    try:
        while True:
            await bench.dut.asic_clk.falling_edge
            pins = {pin: bench.read(f"cfg_{pin}") for pin in IDLE}
            chain.clock(pins)
            bench.dut.cfg_sdo.value = chain.sdo
            if clock >= 0 or pins["shift"]:
                clock += 1
                if chain.latched != latched or clock - first == len(d_out):
                    latched, first = chain.latched, clock
                    d_out = asic(int("".join(map(str, latched)), 2), clock, clock + _AHEAD)
                bench.dut.d_out.value = int(d_out[clock - first])
    finally:
        task.cancel()


@board_test
def registers(board: Board) -> None:
    narrow = {r.name: r.reset for r in spec.REGISTERS if r.words == 1}
    for framing, sck_hz in zip(Framing, (1e6, 2 * spec.CLOCK_HZ, MAX_SCK_HZ), strict=True):
        board.reset(replace(PPG_LINK, sck_hz=sck_hz, phase=board.rng.random(), framing=framing))
        registers = MonitorDriver(board, PARAMS).registers
        values = {
            n: int(board.rng.integers(spec.REGISTERS[n].maximum + 1))
            for n in spec.REGISTERS.defaults()
        }
        flipped = {name: spec.REGISTERS[name].maximum - value for name, value in values.items()}
        for written in ({}, values, flipped):
            if written:
                registers.write(**written)
            for name, value in registers.read(*narrow).items():
                board.tally.value(f"register {name}", value, (narrow | written)[name])
            for pin, value in board.pins(*ppg.TRIMS).items():
                board.tally.value(pin, value, (ppg.REGISTERS.defaults() | written)[pin])
    for name in ("record", "verdict", "marks", "beat", "entry"):
        words = registers.read_bursts(name, 1)
        board.tally.series(f"{name} before a start", words, 0 * words, unit="word")


@board_test
def a_setting_or_a_zero_stops_it(board: Board) -> None:
    board.reset(PPG_LINK)
    registers = MonitorDriver(board, PARAMS).registers
    for name in ("run", *spec.SETTINGS):
        registers.write(run=1, ecg=5)
        board.pause(ppg.REFRESH_CLOCKS / spec.CLOCK_HZ)
        board.tally.value("run", registers.read("run")["run"], 1)
        board.tally.value("while running", board.pins(*_BUSY), dict.fromkeys(_BUSY, 1))
        registers.write(**{name: spec.REGISTERS[name].reset})
        board.tally.value(f"run after writing {name}", registers.read("run")["run"], 0)
        board.tally.value("when stopped", board.pins(*_BUSY), dict.fromkeys(_BUSY, 0))


@board_test
def the_shortest_window_with_both_front_ends(board: Board) -> None:
    light, chain = Probe(PpgFrontEnd(ppg_top.PULSING)), Chain()
    board.reset(PPG_LINK, partial(serve, light, chain, silent))
    settings = QUICK | {"sensors": spec.SENSORS.maximum, "target": 40, "pga_gain": 21}
    ecg, bcg = board.rng.integers(ptt.MID_SCALE - 50, ptt.MID_SCALE + 50, (2, spec.MIN_SAMPLES))
    driver = MonitorDriver(board, PARAMS, detail=True)
    driver.start(**settings)
    reports = list(driver.measure(ecg, bcg))

    golden = monitor_loop.run(settings, ecg, bcg, PpgFrontEnd(ppg_top.PULSING), silent)
    assert golden.light
    assert golden.asic
    compare_reports(board.tally, "monitor", reports, golden.reports)
    compare_pins(board.tally, "pins", light.waveforms, golden.light.waveforms)
    compare_entries(board.tally, "entries", driver.entries(), golden.light.frames)
    board.tally.value("the ASIC's bits", chain.latched, bits(golden.asic.words[1][1]))
    board.tally.value("pulses of irq", len(board.pulse_widths_ps["irq"]), 1)


@board_test
def a_beating_heart(board: Board) -> None:
    """Clean beats, rough ones, and a BCG that is sent but switched off."""
    time = np.arange(600)
    phase = time % 80 - 20
    ecg = np.rint(ptt.MID_SCALE + 300 * np.exp(-0.2 * phase**2)).astype(np.int64)
    bcg = np.rint(ptt.MID_SCALE + 120 * np.sinc((phase % 80 - 37) / 8)).astype(np.int64)
    for sensors, samples, codes in (
        (("ecg", "bcg"), 600, (ecg, bcg)),
        (("ecg", "bcg"), 256, rough_signals(board.rng, 256)),
        (("ecg",), 128, (ecg[:128], bcg[:128])),
    ):
        board.reset(PPG_LINK)
        on = spec.SENSORS.encode(**dict.fromkeys(sensors, 1))
        settings = QUICK | {"sensors": on, "samples": samples}
        driver = MonitorDriver(board, PARAMS, detail=True)
        driver.start(**settings)
        golden = monitor_loop.run(settings, codes[0], codes[1], None, None)
        compare_reports(board.tally, "monitor", list(driver.measure(*codes)), golden.reports)
        first = golden.reports[0].record
        board.tally.value("this stimulus has beats", first["beats"] > 0, True)
        board.tally.value("only the longest gives IJ", first["ij"] > 0, samples == len(time))


@board_test
def the_asics_beats_after_a_stalled_host(board: Board) -> None:
    """The FIFO overflows while the controller calibrates."""
    asic, stalled, windows = EcgAsic(-spikes(701)), 23, 30
    board.reset(PPG_LINK, partial(serve, Probe(PpgFrontEnd(ppg_top.PULSING)), Chain(), asic))
    settings = QUICK | {"sensors": spec.SENSORS.encode(asic=1), "polarity": Polarity.REVERSED}
    driver = MonitorDriver(board, PARAMS)
    driver.start(**settings)
    window_s = spec.MIN_SAMPLES * _SAMPLE_S
    board.pause((stalled + 0.5) * window_s)
    records = [driver.record() for _ in range(spec.FIFO_ENTRIES)]
    board.pause((windows - stalled) * window_s)
    records += [driver.record() for _ in range(windows - stalled)]

    flat = np.full(windows * spec.MIN_SAMPLES, ptt.MID_SCALE)
    golden = [each.record for each in monitor_loop.run(settings, flat, flat, None, asic).reports]
    golden[stalled]["lost"] = stalled - spec.FIFO_ENTRIES
    del golden[spec.FIFO_ENTRIES : stalled]
    for ours, theirs in zip(records, golden, strict=True):
        for name, value in theirs.items():
            board.tally.value(f"window {theirs['number']}, {name}", ours[name], value)
    board.tally.value("this stimulus has beats", golden[-1]["beats"] > 0, True)
    board.tally.value("status", driver.status(), ("locked", "reverse"))


@board_test
def a_pair_too_few_or_too_many_is_flagged(board: Board) -> None:
    for sensor, extra, missed in (("ecg", -1, 1), ("bcg", 1, 1), ("asic", -1, 0)):
        board.reset(PPG_LINK)
        driver = MonitorDriver(board, PARAMS)
        sensors = spec.SENSORS.encode(**{sensor: 1, "ecg": sensor != "bcg"})
        driver.start(**QUICK | {"sensors": sensors})
        driver.registers.write(samples=0, run=1)  # This counts as the fewest.
        pairs = driver.registers.bursts({"ecg": [ptt.MID_SCALE] * 70, "bcg": [ptt.MID_SCALE] * 70})
        driver.feed(pairs)
        if extra > 0:
            driver.registers.write(bcg=ptt.MID_SCALE)
        else:
            board.pause(2.5 * _SAMPLE_S)
        driver.feed(pairs)
        found = driver.record()
        board.tally.value(f"{sensor}, missed", (found["valid"], found["missed"]), (1, missed))


LONG_TESTS = (
    a_beating_heart,
    the_asics_beats_after_a_stalled_host,
    a_pair_too_few_or_too_many_is_flagged,
)
