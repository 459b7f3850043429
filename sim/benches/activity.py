"""A core at its real timing on given signals, for counting a netlist's toggles."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from auricle.golden.digital.ptt_processor import extended as golden_extended
from auricle.golden.digital.ptt_processor import published as golden
from auricle.host.ppg_core.driver import target_steps
from auricle.host.ppg_core.scaling import Light
from auricle.host.ptt_processor.driver import PttDriver
from auricle.host.ptt_processor.extended_driver import ExtendedDriver
from auricle.sim.benches.ecg_digital import top as ecg_top
from auricle.sim.benches.ppg_core import top as ppg_top
from auricle.sim.benches.spi_harness import Board, board_test, now_ps
from auricle.sim.loops.ppg_core.closed_loop import office_scene
from auricle.sim.spi_link import Link
from auricle.spec import ecg_digital as ecg
from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt
from auricle.spec.cores import ECG_CONFIG, ECG_DIGITAL, PPG_CORE, PTT_PROCESSOR

STIMULUS_FILE, CLOCKS_FILE = "stimulus.npz", "clocks.txt"
_PPG_ENTRIES = 16


def _one_measurement(board: Board, given: Mapping[str, Any]) -> None:
    ecg, bcg, threshold = given["ecg"], given["bcg"], int(given["threshold"])
    board.reset(Link())
    ours: ptt.Readout
    theirs: ptt.Readout
    if given["extended"]:
        (ours,) = ExtendedDriver(board).measure(ecg, bcg, len(ecg), 1)
        (theirs,) = golden_extended.measure(ecg, bcg, len(ecg), 1)
    else:
        ours = PttDriver(board).measure(ecg, bcg, threshold)
        theirs = golden.measure(ptt.PUBLISHED, ecg, bcg, threshold)
    board.tally.readout("measurement", ours, theirs, len(ecg))


def _first_entries(board: Board, given: Mapping[str, Any]) -> None:
    red, ir = given["red"], given["ir"]
    light = Light(red=red, ir=ir, missing=np.isnan(ir), inverted=False, flags=())
    rig = ppg_top.Rig(board, office_scene(light))
    rig.start(ppg.Mode.FAST, slot_clocks=ppg.SLOT_CLOCKS, target=target_steps(light.target_a))
    rig.driver.collect(_PPG_ENTRIES)
    rig.check(_PPG_ENTRIES)


def _beats(board: Board, given: Mapping[str, Any]) -> None:
    rig = ecg_top.Rig(board, given["electrodes_v"])
    epochs = max(int(len(given["electrodes_v"]) / ecg.CLOCK_HZ / rig.epoch_s), 1)
    rig.driver.listen((epochs + 0.1) * rig.epoch_s)
    rig.check(epochs)


_RUNS = {
    PTT_PROCESSOR.name: _one_measurement,
    PPG_CORE.name: _first_entries,
    ECG_DIGITAL.name: _beats,
    ECG_CONFIG.name: _beats,
}


@board_test
def from_reset(board: Board) -> None:
    given = np.load(STIMULUS_FILE)
    _RUNS[str(given["core"])](board, given)
    Path(CLOCKS_FILE).write_text(str(now_ps() // (2 * board.link.clock_half_ps)))
