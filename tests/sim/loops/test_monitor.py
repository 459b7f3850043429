"""The compiled monitor through its pins, under its driver."""

from dataclasses import replace

import numpy as np
import pytest

from auricle.flow.verilog import monitor_design
from auricle.golden.analog.ppg_core.front_end import PpgFrontEnd
from auricle.golden.analog.ppg_core.light import OFFICE, Scene, sampled
from auricle.host.monitor.driver import MonitorDriver
from auricle.sim.benches.ptt_processor.extended_top import rough_signals
from auricle.sim.compiled import wires
from auricle.sim.compiled.engine import CompiledCore
from auricle.sim.loops.monitor.closed_loop import close_loop
from auricle.sim.spi_link import PPG_LINK
from auricle.sim.tally import Tally
from auricle.spec import monitor as spec
from auricle.spec.errors import DeviceError, InputError

QUICK = {"tick_clocks": 2, "samples": 128, "sensors": 3}
PERIOD_S = 2 * spec.SAMPLE_TICKS * 2e-12 * PPG_LINK.clock_half_ps


def connect(link=PPG_LINK, front_end=None):
    core = CompiledCore(monitor_design(), link, wires.to_monitor(front_end, None))
    return core, MonitorDriver(core)


def rough_light(rng, count):
    """Pulses of changing rate and size, with dropped ones, steps, darkness and glare."""
    light, at, interval = np.ones(count + 400), 0, 100
    while at < count:
        interval = rng.choice([48, 70, 200]) if rng.random() < 0.05 else interval
        light[at : at + 40] -= rng.choice([0.008, 0.002, 0], p=[0.85, 0.1, 0.05]) * np.hanning(40)
        at += interval + rng.integers(6)
    for factor in (1.05, 0, 40):
        light[(at := rng.integers(count)) : at + 150] *= factor
    return lambda: PpgFrontEnd(
        Scene(red=sampled(0.003 * light**0.6, 250), ir=sampled(0.004 * light, 250), ambient=OFFICE)
    )


def checked(settings, ecg, bcg, light):
    tally = Tally()
    loop = close_loop(settings, ecg, bcg, light, None, tally)
    assert tally.messages == []
    return [report.record for report in loop.reports]


@pytest.mark.parametrize(("sensors", "samples"), [(7, 1500), (6, 1100), (5, 128), (3, 700)])
def test_rough_signals_are_bit_exact(sensors, samples):
    rng = np.random.default_rng(sensors)
    settings = {"sensors": sensors, "samples": samples, "still_limit": 700}
    light = rough_light(rng, 6000) if sensors & 4 else None
    records = checked(settings, *rough_signals(rng, 6000), light)
    assert len(records) == 6000 // samples


def test_the_most_work_that_a_window_can_bring_is_done_in_time():
    time = np.arange(2 * spec.MAX_SAMPLES)
    ecg = 512 + 300 * (time % 52 == 20)
    bcg = np.rint(512 + 100 * np.sin(time / 4.9)).astype(int)
    light = sampled(0.004 + 2e-5 * np.sin(2 * np.pi * time / 52), 250)
    settings = {"samples": spec.MAX_SAMPLES}
    last = checked(settings, ecg, bcg, lambda: PpgFrontEnd(Scene(red=light, ir=light)))[-1]
    assert (last["pulses"], last["beats"] > 75, last["pat"] > 0) == (spec.MOST_PULSES, True, True)


def test_the_real_tick_gives_the_same_records():
    signals, light = (
        rough_signals(np.random.default_rng(0), 600),
        rough_light(np.random.default_rng(5), 600),
    )
    real, quick = (checked({"tick_clocks": n, "samples": 300}, *signals, light) for n in (15, 2))
    assert real == quick


@pytest.mark.parametrize("sck_hz", [150e3, 12e6])
def test_the_hosts_speed_changes_nothing(sck_hz):
    signals = rough_signals(np.random.default_rng(1), 600)
    settings = QUICK | {"samples": 300, "tick_clocks": 15 if sck_hz < 1e6 else 2}
    driver = connect(replace(PPG_LINK, sck_hz=sck_hz))[1]
    driver.start(**settings)
    golden = close_loop(settings, *signals, None, None, None).reports
    assert [each.record for each in driver.measure(*signals)] == [each.record for each in golden]


def test_a_hundred_times_fewer_bytes_leave_than_the_samples_take():
    rng = np.random.default_rng(2)
    driver = connect(front_end=rough_light(rng, 4000)())[1]
    driver.start(tick_clocks=2)
    (report,) = driver.measure(*rough_signals(rng, 4000))
    assert report.record["beats"] > 0
    raw_bits = 16 * (250 * 2 * 10 + 165 * 2 * 16)
    assert raw_bits / (16 * driver.words_read) >= 100


@pytest.mark.parametrize("fault", ["late", "twice"])
def test_a_missed_pair_is_flagged_in_its_window(fault):
    _, driver = connect()
    driver.start(**QUICK)
    bursts = driver.registers.bursts({"ecg": [512] * 200, "bcg": [512] * 200})
    driver.feed(bursts)
    if fault == "late":
        driver.registers.read("run", pause_s=2 * PERIOD_S)
    else:
        driver.registers.write(bcg=512)
    driver.feed(bursts)
    assert [driver.record()["missed"] for _ in range(3)] == [0, 1, 0]


def test_a_stalled_host_loses_only_what_is_counted():
    _, driver = connect()
    driver.start(**QUICK | {"sensors": 0})
    driver.registers.read("run", pause_s=19.5 * 128 * PERIOD_S)
    records = [driver.record() for _ in range(17)]
    assert [r["number"] for r in records if r["valid"]] == list(range(16))
    driver.registers.read("run", pause_s=128 * PERIOD_S)
    driver.registers.write(run=0)
    assert [(r := driver.record())["number"], r["lost"], r["missed"]] == [19, 3, 0]

    driver.start(**QUICK)
    driver.registers.read("run", pause_s=1.5 * 128 * PERIOD_S)
    assert driver.registers.read("fifo_level") == {"fifo_level": 1}
    driver.start(**QUICK)
    assert driver.registers.read("fifo_level") == {"fifo_level": 0}


def test_too_short_a_window_is_refused_by_the_driver_and_lengthened_by_the_core():
    _, driver = connect()
    with pytest.raises(InputError, match="too short"):
        driver.start(samples=127)
    driver.registers.write(samples=0, tick_clocks=0, run=1)
    driver.registers.read("run", pause_s=3.5 * 128 * PERIOD_S)
    assert driver.registers.read("fifo_level") == {"fifo_level": 3}


def test_a_monitor_that_was_not_started_is_reported():
    with pytest.raises(DeviceError, match="sample pin stays low"):
        next(connect()[1].measure(*np.full((2, 4000), 512)))
