"""The compiled hub through its pins, under its driver."""

import numpy as np
import pytest

from auricle.flow.verilog import core_design
from auricle.host.hub.driver import HubDriver
from auricle.host.hub.units import intervals_of, rates_of
from auricle.sim.benches.hub.top import heart
from auricle.sim.benches.ptt_processor.extended_top import rough_signals
from auricle.sim.compiled.engine import CompiledCore
from auricle.sim.loops.hub import replay_ticks
from auricle.sim.spi_link import HUB_LINK
from auricle.sim.tally import Tally
from auricle.spec import hub as spec
from auricle.spec.cores import HUB
from auricle.spec.errors import DeviceError, InputError

LOWEST_TICK_CLOCKS = 4000
"""A clock of 1 MHz, which docs/hub.md gives as the lowest."""


def connect():
    return HubDriver(CompiledCore(core_design(HUB), HUB_LINK))


def sensors(samples, **switches):
    return spec.SENSORS.encode(**dict.fromkeys(map(spec.sensor_of, samples), 1), **switches)


def rough(rng, ticks):
    """Beats, with stretches of silence, rails, steps and full-scale noise in every input."""
    inputs = heart(rng, ticks, 170)
    ecg, bcg = rough_signals(rng, ticks)
    inputs |= {"ecg": 20 * ecg, "bcg": 30_000 + 3 * bcg}
    for name, values in inputs.items():
        lowest = -32_768 * (name in spec.AXES)
        highest = lowest + (1 << (18 if name.endswith("light") else 16)) - 1
        for low, high in ((lowest, lowest), (highest, highest), (lowest, highest)):
            at = rng.integers(ticks - 700)
            values[at : at + 700] = rng.integers(low, high + 1, 700)
    return inputs


@pytest.mark.parametrize(
    ("names", "switches", "window"),
    [
        (spec.INPUTS, {"bcg_in_mg": 1, "red": 1}, 1503),
        (spec.INPUTS, {"light_rises": 1}, 4095),
        (("bcg", *spec.AXES), {}, 1000),
        (("light",), {}, 500),
        (("ecg",), {}, 2500),
    ],
)
def test_rough_signals_are_bit_exact(names, switches, window):
    inputs, tally = rough(np.random.default_rng(window), 10_000), Tally()
    samples = {name: inputs[name] for name in names}
    settings = {"sensors": sensors(samples, **switches), "samples": window, "still_limit": 900}
    found = replay_ticks(settings, samples, tally)
    assert (tally.messages, len(found.rates), len(found.reports)) == ([], 17, 10_000 // window)


@pytest.mark.parametrize(("spike", "confident"), [(0, 1), (1200, 0)])
def test_quick_beats_with_pacing_spikes_are_doubted(spike, confident):
    phase = np.arange(4600) % 100
    ecg = 30_000 + 107 * np.maximum(0, 14 - np.abs(phase - 30)) + spike * (phase == 4)
    tally, samples = Tally(), {"ecg": ecg}
    record = replay_ticks({"sensors": sensors(samples)}, samples, tally).reports[0].record
    assert (tally.messages, record["beats"] > 35, record["ecg_confident"]) == ([], True, confident)


def test_light_that_is_driven_against_either_limit_is_bit_exact():
    """After a quiet start its gain is high, and each step of a steep ramp is as large as may be."""
    quiet = heart(np.random.default_rng(0), 1500, 200)["light"]
    ramps = np.concatenate([np.arange(250_000, 0, -5000), np.arange(0, 250_000, 5000)])
    samples, tally = {"light": np.concatenate([quiet, ramps[25:], ramps[:25], quiet])}, Tally()
    found = replay_ticks({"sensors": sensors(samples), "samples": 3000}, samples, tally)
    assert (tally.messages, found.reports[0].record["pulses"] > 8) == ([], True)


@pytest.mark.parametrize(("noise", "has_red"), [(0, True), (6000, False)])
def test_a_red_that_does_not_follow_the_infrared_has_no_swing(noise, has_red):
    rng, tally = np.random.default_rng(0), Tally()
    light = heart(rng, 4000, 200)["light"]
    samples = {"light": light, "second_light": light // 2 + rng.integers(0, noise + 1, 4000)}
    (report,) = replay_ticks({"sensors": sensors(samples)}, samples, tally).reports
    found = [bool(report.record[name]) for name in ("ir_ac", "red_ac")]
    assert (tally.messages, found) == ([], [True, has_red])


def live(driver, samples, tick_clocks, *, speed=1.0, every=1):
    """The host writes each row at its own time, and serves the events twice a second."""
    driver.start(sensors=sensors(samples), tick_clocks=tick_clocks)
    period_s, rates, records, faults = every * tick_clocks / spec.CLOCK_HZ / speed, [], [], set()
    for at in range(0, len(samples["light"]), 125):
        driver.write(
            {name: each[at : at + 125 : every] for name, each in samples.items()}, period_s
        )
        events = driver.events()
        rates += [driver.rate()] * ("rate" in events)
        records += (
            [record] if "record" in events and (record := driver.records.take())["valid"] else []
        )
        faults |= set(events) - {"rate", "record"}
    return rates_of(rates, 0), records, faults


@pytest.mark.parametrize("speed", [0.98, 1.02])
def test_a_host_whose_clock_is_off_changes_no_vital(speed):
    """The heart keeps the hub's time, so a fast host sees it in more of its own samples."""
    samples = heart(np.random.default_rng(0), 5000, 200 * speed)
    samples = {name: samples[name] for name in ("ecg", "light")}
    rates, (record,), faults = live(connect(), samples, 2000, speed=speed)
    assert [rate.bpm for rate in rates] == pytest.approx([75] * len(rates), abs=0.3)
    assert (len(rates) >= 6, rates[-1].confident, faults) == (True, True, set())
    assert [record[f"{name}_rate"] / 64 for name in ("ecg", "ppg")] == pytest.approx(
        [75] * 2, abs=0.3
    )


def test_a_sensor_of_50_hz_is_held_between_its_samples():
    samples = {"light": heart(np.random.default_rng(0), 5000, 200)["light"]}
    rates, (record,), _ = live(connect(), samples, 2000, every=5)
    assert (rates[-1].bpm, record["ppg_rate"] / 64) == pytest.approx((75, 75), abs=1)


def test_it_keeps_up_with_the_most_work_at_the_lowest_clock():
    samples = heart(np.random.default_rng(0), 12_625, 68)
    samples["bcg"] = np.rint(40_000 + 500 * np.sin(np.arange(12_625) / 2.3)).astype(int)
    rates, records, faults = live(connect(), samples, LOWEST_TICK_CLOCKS)
    assert (len(rates), len(records), faults) == (22, 3, set())
    assert "behind" in live(connect(), samples, LOWEST_TICK_CLOCKS // 4)[2]


def test_a_rate_that_is_not_read_is_flagged():
    driver = connect()
    driver.start(sensors=spec.SENSORS.encode(ecg=1), tick_clocks=1000)
    flat = {"ecg": np.zeros(500, int)}
    for _ in range(4):
        driver.write(flat, 1000 / spec.CLOCK_HZ)
    assert driver.registers.read("events") == {"events": spec.EVENTS.encode(rate=1)}
    driver.write(flat, 1000 / spec.CLOCK_HZ)
    assert (driver.events(), driver.events()) == (("rate", "unread"), ())


def test_a_host_that_comes_late_loses_intervals_but_no_time():
    samples, driver = {"ecg": heart(np.random.default_rng(0), 16_000, 80)["ecg"]}, connect()
    driver.start(sensors=sensors(samples), tick_clocks=0)
    words = []
    for each in driver.replay(samples):
        if not isinstance(each, int) and each.record["number"] >= 2:
            words += driver.intervals()
    every = intervals_of(replay_ticks({"sensors": sensors(samples)}, samples, None).intervals)
    found = intervals_of(words)
    assert (len(every) - len(found) >= 20, found[-1]) == (True, every[-1])
    assert set(found) < set(every)


def test_the_driver_refuses_what_the_hub_could_not_take():
    driver = connect()
    for samples in (
        {"light": np.array([1 << 18])},
        {"x": np.array([40_000])},
        {"eeg": np.ones(1, int)},
    ):
        with pytest.raises(InputError, match="no such samples"):
            driver.write(samples, 0.004)
    with pytest.raises(InputError, match="tick_clocks=0"):
        next(driver.replay({"ecg": np.zeros(4000, int)}))
    driver.settings["tick_clocks"] = 0
    with pytest.raises(DeviceError, match="does not get on"):
        next(driver.replay({"ecg": np.zeros(4000, int)}))
