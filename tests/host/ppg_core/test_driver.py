"""The PPG driver on the compiled RTL, with hosts that stall, give up and run at any speed."""

from dataclasses import replace

import numpy as np
import pytest

from auricle.flow.verilog import ppg_design, ptt_design
from auricle.golden.analog.ppg_core.front_end import PpgFrontEnd
from auricle.golden.analog.ppg_core.light import OFFICE
from auricle.golden.digital.ppg_core import entries as ppg_entries
from auricle.golden.digital.ppg_core import loop as ppg_loop
from auricle.host.ppg_core.driver import PpgDriver, target_steps
from auricle.host.ppg_core.units import rebuild
from auricle.sim.compiled.engine import CompiledCore
from auricle.sim.compiled.wires import to_ppg
from auricle.sim.loops.ppg_core.probe import Probe, compare_entries, compare_pins
from auricle.sim.spi_link import PPG_LINK, Framing, Link
from auricle.sim.tally import Tally
from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt
from auricle.spec.errors import DeviceError, InputError
from measure.labs.ppg_core import pulsing

SETTINGS = {"mode": ppg.Mode.FAST, "slot_clocks": ppg.MIN_SLOT_CLOCKS}
FRAME_S = ppg.SLOTS * ppg.MIN_SLOT_CLOCKS / ppg.CLOCK_HZ
SCENE = pulsing(20, lambda time_s: OFFICE(time_s) + 1e-6 * time_s)


@pytest.fixture(scope="module")
def connect():
    design = ppg_design()
    return lambda front_end=lambda waveform: 0, **link: CompiledCore(
        design, replace(PPG_LINK, **link), to_ppg(front_end)
    )


@pytest.mark.parametrize("framing", Framing)
@pytest.mark.parametrize("sck_hz", [300e3, 1.1e6, 6e6, 12e6])
def test_a_stalling_host_loses_only_what_is_counted(connect, framing, sck_hz):
    rng = np.random.default_rng([framing, int(sck_hz)])
    probe = Probe(PpgFrontEnd(SCENE))
    core = connect(probe, sck_hz=sck_hz, phase=rng.random(), framing=framing)
    driver = PpgDriver(core)
    driver.start(**SETTINGS)
    for _ in range(30):
        driver.read(pause_s=rng.choice([0.3, 2, 31, 33, 70]) * rng.uniform(0.9, 1.1) * FRAME_S)
        # Part of a burst, a pause, and a short frame that gives it up.
        words = [ppg.ENTRY.address, *[0] * rng.integers(ppg.ENTRY.words)]
        core.exchange(np.array([words]), rng.choice([0.1, 10]) * FRAME_S)
        core.resynchronise()

    entries, currents = driver.entries(), driver.photocurrents()
    assert entries["lost"].sum() > 50
    golden = ppg_loop.run(PpgFrontEnd(SCENE), currents.frame[-1] + 1, SETTINGS)
    tally = Tally()
    compare_pins(tally, "pins", probe.waveforms, golden.waveforms)
    compare_entries(tally, "entries", entries, golden.frames)
    assert tally.messages == []

    # What can still be rebuilt is what a host that lost nothing would have had.
    whole = rebuild(ppg_entries.entries(golden.frames), ppg.REGISTERS.defaults())
    known = np.isfinite(currents.diode_a[:, 0])
    assert known[~currents.flags["changed"] & ~currents.flags["clipped"]].all()
    assert 0.3 < known.mean() < 1
    rows = currents.frame[known] - whole.frame[0]
    assert currents.diode_a[known] == pytest.approx(whole.diode_a[rows], rel=1e-9)
    assert currents.time_s[known] == pytest.approx(whole.time_s[rows])


def test_blind_reads_at_any_moment_give_whole_entries_or_nothing(connect):
    driver = PpgDriver(connect(PpgFrontEnd(SCENE), sck_hz=7.3e6))
    driver.start(**SETTINGS)
    words = driver.registers.read_bursts("entry", 10_000)
    found = words.any(axis=1)
    assert 250 < found.sum() < 1000
    golden = ppg_loop.run(PpgFrontEnd(SCENE), ppg.SPAN_FRAMES - 1 + found.sum(), SETTINGS)
    tally = Tally()
    compare_entries(tally, "entries", ppg.ENTRY.unpack(words[found]), golden.frames)
    assert tally.messages == []


def test_a_second_start_leaves_nothing_of_the_first(connect):
    driver = PpgDriver(connect(lambda waveform: 256))
    driver.start(**SETTINGS)
    driver.collect(5)
    driver.registers.read("part_id", pause_s=50 * FRAME_S)
    driver.start(ppg.Mode.MANUAL, slot_clocks=0)
    assert (driver.read(), len(driver.photocurrents().time_s)) == (0, 0)
    driver.collect(1)
    entries = driver.entries()
    assert (entries["mode"][0], entries["lost"][0], entries["red"][0]) == (ppg.Mode.MANUAL, 0, 0)


def test_another_part_is_refused():
    with pytest.raises(DeviceError, match="part_id reads 0x0000, not 0x5047"):
        PpgDriver(CompiledCore(ptt_design(ptt.PUBLISHED), Link()))


def test_a_clock_too_slow_is_reported(connect):
    driver = PpgDriver(connect(clock_hz=20e3))
    with pytest.raises(DeviceError, match="did not land"):
        driver.start(target=50, led_max=100)
    assert driver.registers.read("write_lost") == {"write_lost": 1}


def test_a_core_that_is_off_is_reported(connect):
    driver = PpgDriver(connect())
    driver.start(ppg.Mode.OFF, slot_clocks=0)
    with pytest.raises(DeviceError, match="no entries come"):
        driver.collect(1)


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"target": 256}, "0 to 255"), ({"lost": 1}, "read-only"), ({"events": 1}, "no setting")],
)
def test_bad_settings_are_refused_and_the_core_runs_on(connect, settings, message):
    driver = PpgDriver(connect())
    driver.start(target=9)
    with pytest.raises(InputError, match=message):
        driver.start(**settings)
    assert driver.registers.read("target") == {"target": 9}


@pytest.mark.parametrize("current_a", [-1e-6, 101e-6, float("nan")])
def test_a_target_out_of_range_is_refused(current_a):
    with pytest.raises(InputError, match="give 0 to"):
        target_steps(current_a)


def test_a_burst_is_not_read_as_one_word(connect):
    with pytest.raises(InputError, match="several words"):
        PpgDriver(connect()).registers.read("entry")


def test_a_count_that_has_stopped_gives_no_times():
    entries = ppg.ENTRY.unpack(np.array([[0x8000, 0, 0, 0xFFFF, 0, 0]]))
    with pytest.raises(DeviceError, match="too many entries were lost"):
        rebuild(entries, ppg.REGISTERS.defaults())


def test_an_error_in_the_front_end_reaches_the_caller(connect):
    driver = PpgDriver(connect(lambda waveform: 1 // 0))
    driver.start(**SETTINGS)
    with pytest.raises(ZeroDivisionError):
        driver.collect(1)
