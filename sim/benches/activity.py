"""One measurement of the PTT processor on given codes, for counting a netlist's toggles."""

from pathlib import Path

import numpy as np

from auricle.golden.digital import ptt as golden
from auricle.golden.digital import ptt_extended as golden_extended
from auricle.host.ptt_driver import PttDriver
from auricle.host.ptt_extended_driver import ExtendedDriver
from auricle.sim.benches.board import Board, board_test, now_ps
from auricle.sim.link import Link
from auricle.spec import ptt

STIMULUS_FILE, CLOCKS_FILE = "stimulus.npz", "clocks.txt"


@board_test
def one_measurement(board: Board) -> None:
    given = np.load(STIMULUS_FILE)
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
    Path(CLOCKS_FILE).write_text(str(now_ps() // (2 * board.link.clock_half_ps)))
