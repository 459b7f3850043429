"""The whole hub through its pins, under its driver."""

from dataclasses import replace

import numpy as np

from auricle.firmware import hub_program
from auricle.flow.verilog import Design, design_as_set
from auricle.golden.digital.hub import results as golden
from auricle.host.hub.driver import HubDriver
from auricle.sim.benches.block_harness import under_test
from auricle.sim.benches.spi_harness import Board, board_test, on_board
from auricle.sim.loops.hub import compare
from auricle.sim.spi_link import HUB_LINK, Framing
from auricle.spec import hub as spec
from auricle.spec.arrays import Floats, Ints
from auricle.spec.cores import HUB
from auricle.spec.hub import gains
from auricle.spec.hub.body import MAX30102, Curve

PARAMS = under_test(spec.PUBLISHED)
_QUICK_TICK = 16
_QUICK_S = _QUICK_TICK / spec.CLOCK_HZ


def design(params: spec.HubParams = PARAMS, bus: str = "spi") -> Design:
    return on_board(design_as_set(HUB, params, bus), HUB_LINK)


def heart(rng: np.random.Generator, ticks: int, beat_ticks: float = 110) -> dict[str, Ints]:
    """Every input, each with an offset and a gain of its own."""

    def wave(lag: int, width: int) -> Floats:
        return np.exp(-0.5 * (((np.arange(ticks) - lag) % beat_ticks - 55) / width) ** 2)

    pulse = sum(
        (wave(lag, 9) * size for lag, size in ((62, 1), (78, 0.6), (94, 0.3))), 0 * wave(0, 1)
    )
    inputs = {
        "ecg": 9000 + 3000 * wave(0, 2),
        "bcg": 40_000 + 500 * wave(38, 7),
        "light": 196_900 - 900 * pulse,
        "second_light": 65_700 - 300 * pulse,
        **{axis: np.full(ticks, mg) for axis, mg in zip(spec.AXES, (-700, 30, 700), strict=True)},
    }
    return {name: np.rint(rng.normal(each, 3)).astype(np.int64) for name, each in inputs.items()}


def _driver(board: Board, *, detail: bool = False) -> HubDriver:
    """With the program loaded, if the hub needs that."""
    driver = HubDriver(board, PARAMS, detail=detail)
    if PARAMS.program_in_ram:
        driver.load(hub_program().image())
    return driver


def _replay(
    board: Board, samples: dict[str, Ints], window: int, curve: Curve = MAX30102, **switches: int
) -> golden.Results:
    board.reset(replace(HUB_LINK, phase=board.rng.random()))
    sensors = spec.SENSORS.encode(**dict.fromkeys(map(spec.sensor_of, samples), 1), **switches)
    settings = {"sensors": sensors, "samples": window, **curve.settings()}
    driver, expected = _driver(board, detail=True), golden.results(settings, samples)
    driver.start(**settings, tick_clocks=0)
    given = list(driver.replay(samples))
    rates = [each for each in given if isinstance(each, int)]
    reports = [each for each in given if not isinstance(each, int)]
    found = replace(expected, rates=rates, reports=reports, intervals=driver.intervals())
    compare(board.tally, found, expected)
    board.tally.value("a pause", "pause" in driver.events(), bool(expected.pauses))
    return expected


@board_test
def registers(board: Board) -> None:
    narrow = {r.name: r.reset for r in spec.REGISTERS if r.words == 1}
    for framing, sck_hz in zip(Framing, (1e5, 1e6, 2 * spec.CLOCK_HZ), strict=True):
        board.reset(replace(HUB_LINK, sck_hz=sck_hz, phase=board.rng.random(), framing=framing))
        registers = HubDriver(board, PARAMS).registers
        stored = spec.REGISTERS.defaults()
        values = {n: int(board.rng.integers(spec.REGISTERS[n].maximum + 1)) for n in stored}
        flipped = {name: spec.REGISTERS[name].maximum - value for name, value in values.items()}
        for written in ({}, values, flipped):
            registers.write(**written, ecg=1)
            for name, value in registers.read(*narrow).items():
                board.tally.value(f"register {name}", value, (narrow | written)[name])
    for name in ("record", "verdict", "more", "marks", "beat"):
        words = registers.read_bursts(name, 1)
        board.tally.series(f"{name} before a start", words, 0 * words, unit="word")


@board_test
def a_setting_or_a_zero_stops_it(board: Board) -> None:
    board.reset(HUB_LINK)
    driver = _driver(board)
    for name in ("run", *spec.SETTINGS):
        driver.start(tick_clocks=200)
        driver.registers.write(irq_mask=0)
        board.pause(250 / spec.CLOCK_HZ)
        board.tally.value("sample after a tick", board.pins("sample"), {"sample": 1})
        driver.registers.write(x=5)
        board.pause(8 / spec.CLOCK_HZ)
        board.tally.value("sample after a write", board.pins("sample"), {"sample": 0})
        driver.registers.write(**{name: spec.REGISTERS[name].reset})
        board.pause(250 / spec.CLOCK_HZ)
        found = driver.registers.read("run") | board.pins("sample")
        board.tally.value(f"after writing {name}", found, {"run": 0, "sample": 0})


@board_test
def each_fault_calls_the_host(board: Board) -> None:
    """The ticks are so short that the program, which is still clearing its RAM, takes no word."""
    board.reset(HUB_LINK)
    driver = _driver(board)
    quiet = {"irq_mask": spec.EVENTS.encode(hung=1), "sensors": spec.SENSORS.encode(ecg=1, bcg=1)}
    driver.start(tick_clocks=_QUICK_TICK, **quiet)
    driver.write({"ecg": np.zeros(4, np.int64)}, 50 * _QUICK_S)
    board.tally.value("in the first second", (driver.events(), board.pins("irq")["irq"]), ((), 0))
    driver.write({"ecg": np.zeros(2, np.int64)}, 50 * _QUICK_S)
    board.tally.value("after it", (driver.events(), board.pins("irq")["irq"]), (("hung",), 1))
    for ticks, added in ((300, ("silent",)), (1000, ("silent", "behind"))):
        board.pause(ticks * _QUICK_S)
        board.tally.value(f"after {ticks} more", driver.events(), (*added, "hung"))
    board.pause(500 * _QUICK_S)
    board.tally.value("at last", driver.events(), ("silent", "behind", "hung", "overrun"))
    driver.start(tick_clocks=0)
    board.tally.value("after a start", (driver.events(), board.pins("irq")["irq"]), ((), 0))


@board_test
def the_first_block_of_an_ecg(board: Board) -> None:
    samples = {"ecg": heart(board.rng, gains.BLOCK_TICKS)["ecg"]}
    (report,) = _replay(board, samples, gains.BLOCK_TICKS).reports
    board.tally.value("this stimulus has a rate", report.record["ecg_rate"] > 0, True)


@board_test
def every_sensor_until_the_first_rate(board: Board) -> None:
    samples = heart(board.rng, spec.RATE_SPAN_TICKS)
    found = _replay(board, samples, spec.RATE_SPAN_TICKS, Curve(111.1, -27.7, 3.3), red=1)
    rates = "ecg_rate", "bcg_rate", "ppg_rate"
    for name in (*rates, "rj_ms", "pat", "red_dc", "confident", "rmssd", "rhythm", "spo2"):
        board.tally.value(f"this stimulus gives {name}", found.reports[0].record[name] > 0, True)
    board.tally.value("its rate", spec.RATE.decode(found.rates[0]), ("confident",))


@board_test
def rising_light_and_a_jolt(board: Board) -> None:
    inputs = heart(board.rng, 2500)
    samples = {"light": 200_000 - inputs["light"], **{axis: inputs[axis] for axis in spec.AXES}}
    samples["y"][1500:1900] += board.rng.integers(-30_000, 30_000, 400)
    found = _replay(board, samples, 1250, light_rises=1)
    board.tally.value("still", [each.record["still"] for each in found.reports], [1, 0])


@board_test
def a_pause_calls_the_host(board: Board) -> None:
    lead = heart(board.rng, 1600)["ecg"]
    lead[770:] = board.rng.integers(8990, 9010, 830)
    found = _replay(board, {"ecg": lead}, 800)
    board.tally.value("this stimulus has a pause", len(found.pauses), 1)


LONG_TESTS = (a_pause_calls_the_host, every_sensor_until_the_first_rate, rising_light_and_a_jolt)
