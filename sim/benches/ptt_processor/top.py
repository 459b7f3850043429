"""The whole PTT processor through its pins, under the real driver, against its golden model."""

import math

import numpy as np

from auricle.flow.verilog import Design, design_as_set
from auricle.golden.digital.ptt_processor import published as golden
from auricle.host.ptt_processor.driver import PERIOD_S, PttDriver
from auricle.sim.benches.block_harness import under_test
from auricle.sim.benches.ptt_processor.edge_cases import CASES, Case, random_case
from auricle.sim.benches.spi_harness import Board, board_test, on_board
from auricle.sim.spi_link import MAX_SCK_HZ, MIN_SCK_HZ, Framing, Link
from auricle.spec import ptt_processor as ptt
from auricle.spec.cores import PTT_PROCESSOR
from auricle.spec.errors import DeviceError
from auricle.spec.registers import WRITE_FLAG, Access

PARAMS = under_test(ptt.PUBLISHED)
PLAIN = CASES["plain"]
SLOWEST_HZ = MIN_SCK_HZ * PARAMS.sample_rate_hz / ptt.SAMPLE_RATE_HZ
CLOCK_S = 1 / ptt.CLOCK_HZ


def design(params: ptt.PttParams = PARAMS, bus: str = "spi") -> Design:
    return on_board(design_as_set(PTT_PROCESSOR, params, bus), Link())


def connect(
    board: Board, sck_hz: float = MAX_SCK_HZ, framing: Framing = Framing.TRANSACTION
) -> PttDriver:
    board.reset(
        Link(sck_hz=sck_hz, clock_hz=PARAMS.clock_hz, phase=board.rng.random(), framing=framing)
    )
    return PttDriver(board, PARAMS)


def expect(board: Board, name: str, readout: ptt.Readout, case: Case) -> None:
    expected = golden.measure(PARAMS, case.ecg, case.bcg, case.threshold)
    board.tally.readout(name, readout, expected, len(case.ecg))


def measure(board: Board, driver: PttDriver, name: str, case: Case) -> None:
    ready = board.pulse_widths_ps["data_ready"]
    ready.clear()
    expect(board, name, driver.measure(case.ecg, case.bcg, case.threshold), case)
    board.tally.value(f"{name}, data_ready's widths in ps", ready, [2 * board.link.clock_half_ps])


def expect_registers(board: Board, driver: PttDriver, name: str, **values: int) -> None:
    for register, value in driver.registers.read(*values).items():
        board.tally.value(f"{name}, register {register}", value, values[register])


def begin_plain(driver: PttDriver, pairs: int) -> None:
    driver.start(len(PLAIN.ecg), PLAIN.threshold)
    driver.feed(PLAIN.ecg[:pairs], PLAIN.bcg[:pairs])


def end_plain(board: Board, driver: PttDriver, name: str, pairs: int) -> None:
    driver.feed(PLAIN.ecg[pairs:], PLAIN.bcg[pairs:])
    expect(board, name, driver.finish(), PLAIN)


@board_test
def edge_cases(board: Board) -> None:
    driver = connect(board)
    for name, case in CASES.items():
        measure(board, driver, name, case)


@board_test
def registers(board: Board) -> None:
    for sck_hz in (MIN_SCK_HZ, MAX_SCK_HZ):
        for framing in Framing:
            driver = connect(board, sck_hz, framing)
            expect_registers(board, driver, "after reset", **{r.name: 0 for r in ptt.REGISTERS})
            addresses = [*range(1, 20), 0x101, 0x4001, 0x7FFF]
            written = board.rng.integers(1 << 16, size=len(addresses))
            board.exchange(np.column_stack([np.array(addresses) | WRITE_FLAG, written]))
            read = board.exchange(np.column_stack([addresses, written])).words[:, 1]
            kept = {r.address: r.maximum for r in PARAMS.registers if r.access is Access.STORED}
            for address, value, reply in zip(addresses, written, read, strict=True):
                board.tally.value(f"address {address}", reply, value & kept.get(address, 0))


@board_test
def longest_measurement_at_both_ends_of_sck(board: Board) -> None:
    for sck_hz, framing in ((SLOWEST_HZ, Framing.WORD), (MAX_SCK_HZ, Framing.NEVER)):
        driver = connect(board, sck_hz, framing)
        measure(
            board,
            driver,
            f"SCK {sck_hz:g} Hz",
            random_case(board.rng, PARAMS.registers["samples"].maximum, PARAMS),
        )


@board_test
def random_signals_and_clocks(board: Board) -> None:
    for framing in list(Framing) * 3:
        sck_hz = math.exp(board.rng.uniform(math.log(SLOWEST_HZ), math.log(MAX_SCK_HZ)))
        case = random_case(board.rng, int(board.rng.integers(100, 600)), PARAMS)
        measure(board, connect(board, sck_hz, framing), f"SCK {sck_hz:.0f} Hz", case)
    board.tally.value("these signals have beats", len(board.pulse_widths_ps["r_wave"]) > 0, True)


@board_test
def jitter_of_half_a_period(board: Board) -> None:
    driver = connect(board)
    driver.start(len(PLAIN.ecg), PLAIN.threshold)
    bursts = driver.registers.bursts({"ecg": PLAIN.ecg, "bcg": PLAIN.bcg})
    gaps_s = PERIOD_S + np.diff(board.rng.uniform(0, PERIOD_S / 2, len(bursts) + 1))
    for burst, gap_s in zip(bursts, gaps_s, strict=True):
        board.exchange(burst[np.newaxis], gap_s - 64 / MAX_SCK_HZ)
    board.pause(4 * PERIOD_S)
    expected = golden.measure(ptt.PUBLISHED, PLAIN.ecg, PLAIN.bcg, PLAIN.threshold)
    expect_registers(board, driver, "jitter", **{r: getattr(expected, r) for r in ptt.RESULTS})


@board_test
def start_reads_one_until_results_are_valid(board: Board) -> None:
    driver = connect(board)
    begin_plain(driver, len(PLAIN.ecg) - 1)
    driver.registers.write(start=0)
    board.pause(10 * PERIOD_S)
    expect_registers(board, driver, "one pair short", start=1, **dict.fromkeys(ptt.RESULTS, 0))
    driver.registers.write(ecg=PLAIN.ecg[-1], bcg=PLAIN.bcg[-1])
    for poll in range(4 * ptt.CLOCKS_PER_PAIR):
        seen = driver.registers.read("start", "rj", pause_s=CLOCK_S)
        if not seen["start"]:
            board.tally.value(f"rj at poll {poll}", seen["rj"], PLAIN.expected["rj"])
            break
    board.tally.value("data_ready when start falls", len(board.pulse_widths_ps["data_ready"]), 1)
    board.tally.value("r_wave's widths in ps", board.pulse_widths_ps["r_wave"], [125_000_000] * 3)


@board_test
def pairs_outside_a_measurement_are_ignored(board: Board) -> None:
    driver = connect(board)
    noise = random_case(board.rng, 60)
    board.exchange(driver.registers.bursts({"ecg": noise.ecg, "bcg": noise.bcg}))
    begin_plain(driver, len(PLAIN.ecg))
    driver.feed(noise.ecg, noise.bcg)
    board.exchange(driver.registers.bursts({"ecg": noise.ecg, "bcg": noise.bcg}))
    expect(board, "extra pairs", driver.finish(), PLAIN)


@board_test
def settings_wait_for_the_next_start(board: Board) -> None:
    driver = connect(board)
    begin_plain(driver, 100)
    driver.registers.write(samples=120, threshold=1000)
    end_plain(board, driver, "settings changed", 100)


@board_test
def only_bcg_commits_the_pair(board: Board) -> None:
    driver = connect(board)
    driver.start(len(PLAIN.ecg), PLAIN.threshold)
    bursts = driver.registers.bursts({"ecg": PLAIN.ecg, "bcg": PLAIN.bcg})
    wrong = driver.registers.bursts({"ecg": ptt.MAX_CODE - PLAIN.ecg})
    board.exchange(np.hstack([wrong, bursts, wrong]), PERIOD_S)
    board.pause(4 * PERIOD_S)
    expect_registers(board, driver, "ecg rewritten", start=0, first_r=30, last_r=230, status=0)


@board_test
def overrun_is_sticky_until_the_next_start(board: Board) -> None:
    driver = connect(board)
    begin_plain(driver, 100)
    # Pair 100 lands; the one on its heels must be dropped without harming it.
    board.exchange(
        driver.registers.bursts({"ecg": [PLAIN.ecg[100], 0], "bcg": [PLAIN.bcg[100], 0]})
    )
    overrun = ptt.STATUS.encode(overrun=True)
    expect_registers(board, driver, "at the overrun", status=overrun)
    board.pause(PERIOD_S)
    driver.feed(PLAIN.ecg[101:], PLAIN.bcg[101:])
    try:
        driver.finish()
        board.tally.fail("the driver did not report the overrun")
    except DeviceError:
        expect_registers(board, driver, "after it", start=0, status=overrun, last_r=230, rj=40)
    measure(board, driver, "the next start", PLAIN)


@board_test
def restart_at_any_point(board: Board) -> None:
    driver = connect(board)
    for pairs, clocks in ((0, 0), (10, 0), (45, 1), (45, 3), (45, 20), (299, 20), (299, 50)):
        begin_plain(driver, pairs)
        driver.registers.write(ecg=ptt.MAX_CODE, bcg=ptt.MAX_CODE)
        board.pause(clocks * CLOCK_S)
        driver.registers.write(start=1)
        measure(board, driver, f"restart after {pairs} pairs and {clocks} clocks", PLAIN)


@board_test
def stray_clocks_and_aborted_frames(board: Board) -> None:
    for sck_hz in (MIN_SCK_HZ, MAX_SCK_HZ):
        driver = connect(board, sck_hz)
        begin_plain(driver, 50)
        for name in ("start", "bcg"):
            write = (ptt.REGISTERS[name].address | WRITE_FLAG) << 16 | 0xFFFF
            board.frame(write, 32, stray=True)
            for bits in (1, 15, 17, 31):
                board.frame(write >> (32 - bits), bits)
            board.frame(write >> 16, 16)
            board.frame(0x7FFF, 15, stray=True)
            board.resynchronise()
        board.frame(ptt.REGISTERS["threshold"].address | WRITE_FLAG, 16)
        board.frame(0xFFFF, 19, stray=True)
        board.frame(777, 16)
        expect_registers(board, driver, "stray clocks between the words", threshold=777)
        end_plain(board, driver, f"SCK {sck_hz:g} Hz", 50)


@board_test
def reset_in_mid_measurement(board: Board) -> None:
    for pairs, bits in ((45, 0), (140, 23), (300, 16)):
        driver = connect(board)
        begin_plain(driver, pairs)
        if bits:
            board.frame(0x8001_FFFF >> (32 - bits), bits, end=bits == 16)
        board.pulse_widths_ps["data_ready"].clear()
        board.reset(board.link)
        board.pause(8 * PERIOD_S)
        name = f"reset after {pairs} pairs"
        board.tally.value(f"{name}, data_ready", board.pulse_widths_ps["data_ready"], [])
        driver.registers.write(ecg=5)
        expect_registers(board, driver, name, **{r.name: 0 for r in ptt.REGISTERS} | {"ecg": 5})
        measure(board, driver, name, PLAIN)
