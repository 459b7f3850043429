"""The whole monitor through its pins, under its driver. Long runs are the compiled replay's."""

from dataclasses import replace
from functools import partial

import cocotb
import numpy as np

from auricle.flow.verilog import Design, core_design
from auricle.golden import monitor_loop
from auricle.golden.analog.ppg_front_end import PpgFrontEnd
from auricle.golden.digital.ecg_chain import IDLE, Chain, bits
from auricle.host.monitor_driver import MonitorDriver
from auricle.sim.benches import ppg_core
from auricle.sim.benches.board import Board, board_test, on_board
from auricle.sim.benches.kit import Bench
from auricle.sim.link import MAX_SCK_HZ, PPG_LINK, Framing, Link
from auricle.sim.monitor_rig import compare_reports
from auricle.sim.ppg_rig import Probe, compare_entries, compare_pins
from auricle.spec import monitor as spec
from auricle.spec import ppg, ppg_pins, ptt
from auricle.spec.arrays import Bools
from auricle.spec.cores import MONITOR

QUICK = {"tick_clocks": spec.MIN_TICK_CLOCKS, "samples": spec.MIN_SAMPLES}
_BUSY = ("sample", "amp_enable")
_ASIC_PINS = (
    "asic_clk",
    "d_out",
    *(f"cfg_{p}" for p in ("shift", "latch", "capture", "sdi", "sdo")),
)


def design() -> Design:
    widths = {**ppg_pins.WIDTHS, "sar_dac": ppg.ADC_BITS, "sar_comparator": 1}
    return on_board(core_design(MONITOR), PPG_LINK, widths | dict.fromkeys(_ASIC_PINS, 1))


async def serve(light: Probe, chain: Chain, bench: Bench, link: Link) -> None:
    """The PPG's front end, and the ASIC's register with a comparator that never fires."""
    task = cocotb.start_soon(ppg_core.serve(light, bench, link))
    try:
        while True:
            await bench.dut.asic_clk.falling_edge
            chain.clock({pin: bench.read(f"cfg_{pin}") for pin in IDLE})
            bench.dut.cfg_sdo.value = chain.sdo
    finally:
        task.cancel()


@board_test
def registers(board: Board) -> None:
    narrow = {r.name: r.reset for r in spec.REGISTERS if r.words == 1}
    for framing, sck_hz in zip(Framing, (1e6, 2 * spec.CLOCK_HZ, MAX_SCK_HZ), strict=True):
        board.reset(replace(PPG_LINK, sck_hz=sck_hz, phase=board.rng.random(), framing=framing))
        registers = MonitorDriver(board).registers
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
    for name in ("record", "marks", "beat", "entry"):
        words = registers.read_bursts(name, 1)
        board.tally.series(f"{name} before a start", words, 0 * words, unit="word")


@board_test
def a_setting_or_a_zero_stops_it(board: Board) -> None:
    board.reset(PPG_LINK)
    registers = MonitorDriver(board).registers
    for name in ("run", *spec.SETTINGS):
        registers.write(run=1, ecg=5)
        board.pause(20 / spec.CLOCK_HZ)
        board.tally.value("run", registers.read("run")["run"], 1)
        board.tally.value("while running", board.pins(*_BUSY), dict.fromkeys(_BUSY, 1))
        registers.write(**{name: spec.REGISTERS[name].reset})
        board.tally.value(f"run after writing {name}", registers.read("run")["run"], 0)
        board.tally.value("when stopped", board.pins(*_BUSY), dict.fromkeys(_BUSY, 0))


@board_test
def the_shortest_window_with_both_front_ends(board: Board) -> None:
    light, chain = Probe(PpgFrontEnd(ppg_core.PULSING)), Chain()
    board.reset(PPG_LINK, partial(serve, light, chain))
    settings = QUICK | {"sensors": spec.SENSORS.maximum, "target": 40, "pga_gain": 21}
    ecg, bcg = board.rng.integers(ptt.MID_SCALE - 50, ptt.MID_SCALE + 50, (2, spec.MIN_SAMPLES))
    driver = MonitorDriver(board, detail=True)
    driver.start(**settings)
    reports = list(driver.measure(ecg, bcg))

    def silent(word: int, start: int, stop: int) -> Bools:
        return np.zeros(stop - start, bool)

    golden = monitor_loop.run(settings, ecg, bcg, PpgFrontEnd(ppg_core.PULSING), silent)
    assert golden.light
    assert golden.asic
    compare_reports(board.tally, "monitor", reports, golden.reports)
    compare_pins(board.tally, "pins", light.waveforms, golden.light.waveforms)
    compare_entries(board.tally, "entries", driver.entries(), golden.light.frames)
    board.tally.value("the ASIC's bits", chain.latched, bits(golden.asic.words[1][1]))
    board.tally.value("pulses of irq", len(board.pulse_widths_ps["irq"]), 1)
