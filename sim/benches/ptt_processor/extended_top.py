"""The extended build through its pins, under its driver, against its golden model."""

import numpy as np

from auricle.flow.verilog import Design, design_as_set
from auricle.golden.digital.ptt_processor import extended as golden
from auricle.host.ptt_processor.driver import PERIOD_S
from auricle.host.ptt_processor.extended_driver import ExtendedDriver
from auricle.sim.benches.block_harness import under_test
from auricle.sim.benches.spi_harness import Board, board_test, on_board
from auricle.sim.spi_link import MAX_SCK_HZ, MIN_SCK_HZ, Link
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints
from auricle.spec.cores import PTT_PROCESSOR
from auricle.spec.ptt_processor import extended as spec

PARAMS = under_test(spec.PARAMS)


def design(params: spec.PttExtendedParams = PARAMS, bus: str = "spi") -> Design:
    return on_board(design_as_set(PTT_PROCESSOR, params, bus), Link())


def rough_signals(rng: np.random.Generator, count: int) -> tuple[Ints, Ints]:
    """Beats of changing rate, size and sign, with weak ones, pauses, noise, motion and clipping."""
    ecg, bcg = np.zeros((2, count + 400))
    at, interval, size = 20, 60, 200.0
    while at < count:
        if rng.random() < 0.02:
            interval, size = int(rng.choice([52, 70, 200, 1200])), rng.choice([-300, 40, 200, 900])
        ecg[at : at + 5] += size * rng.choice([1, 0.4], p=[0.9, 0.1]) * np.hanning(7)[1:-1]
        bcg[at + 25 : at + 45] += (
            60 * np.sin(np.arange(20) / 3 + 3) * rng.choice([1, 20], p=[0.97, 0.03])
        )
        at += interval + int(rng.integers(8))
    noisy = (each[:count] + rng.normal(ptt.MID_SCALE, 3, count) for each in (ecg, bcg))
    ecg_codes, bcg_codes = (np.rint(each).clip(0, ptt.MAX_CODE).astype(np.int64) for each in noisy)
    return ecg_codes, bcg_codes


def check(
    board: Board,
    driver: ExtendedDriver,
    samples: int,
    count: int,
    codes: tuple[Ints, Ints] | None = None,
) -> list[spec.Readout]:
    inputs = (*(codes or rough_signals(board.rng, samples * count)), samples, count)
    for widths_ps in board.pulse_widths_ps.values():
        widths_ps.clear()
    expected = golden.measure(*inputs)
    for index, readout in enumerate(driver.measure(*inputs)):
        board.tally.readout(
            f"{samples} pairs, measurement {index}", readout, expected[index], samples
        )
    pulses = {"data_ready": count, "r_wave": sum(len(each.r_waves) for each in expected)}
    for pin, number in pulses.items():
        widths_ps = [2 * board.link.clock_half_ps] * number
        board.tally.value(f"{pin}'s widths in ps", board.pulse_widths_ps[pin], widths_ps)
    board.tally.value("start", driver.registers.read("start")["start"], count > 1)
    return expected


def connect(board: Board, sck_hz: float = MAX_SCK_HZ) -> ExtendedDriver:
    board.reset(Link(sck_hz=sck_hz, phase=board.rng.random()))
    return ExtendedDriver(board, PARAMS)


@board_test
def back_to_back(board: Board) -> None:
    driver = connect(board)
    board.tally.value("part_id", driver.registers.read("part_id")["part_id"], spec.PART_ID)
    check(board, driver, 500, 2)
    check(board, driver, spec.MIN_REPEAT_SAMPLES, 8)


@board_test
def single_measurements_at_the_slowest_sck(board: Board) -> None:
    driver = connect(board, MIN_SCK_HZ)
    for samples in (700, 0, 1, 16, 130):
        check(board, driver, samples, 1)


@board_test
def an_irregular_heart_and_then_noise(board: Board) -> None:
    samples = 2 << spec.DOUBT_SHIFT
    heart = np.convolve(
        np.isin(np.arange(samples) % 250, (20, 120)), (60, 150, 240, 280, 240, 150, 60), "same"
    )
    noise = np.random.default_rng(0).normal(0, 110, samples).clip(-500, 500).astype(np.int64)
    ecg = ptt.MID_SCALE + np.concatenate((heart, noise))
    readouts = check(board, connect(board), samples, 2, (ecg, np.roll(ecg, 40)))
    found = [spec.VERDICT.decode(readout.verdict) for readout in readouts]
    board.tally.value("verdicts", found, [("confident", "irregular"), ("noise",)])


@board_test
def unread_r_times_are_kept_and_their_loss_is_flagged(board: Board) -> None:
    registers = connect(board).registers
    ecg = ptt.MID_SCALE + 400 * (np.arange((PARAMS.fifo_entries + 3) * 55) % 55 == 20)
    registers.write(samples=len(ecg), start=1)
    board.exchange(registers.bursts({"ecg": ecg, "bcg": ecg}), PERIOD_S)
    flags = spec.STATUS.decode(registers.read("status")["status"])
    board.tally.value("r_time_lost", "r_time_lost" in flags, True)
    kept = golden.measure(ecg, ecg, len(ecg), 1)[0].r_waves[: PARAMS.fifo_entries]
    words = registers.read_bursts("r_time", PARAMS.fifo_entries + 1)
    board.tally.series(
        "r_time", words, [*(r | 1 << spec.R_TIME_BITS for r in kept), 0], unit="read"
    )
