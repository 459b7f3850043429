"""Each C driver runs the compiled RTL on a real recording, and must agree with the Python driver.

Python's floats are rounded to the C driver's unit, and must then be equal.
"""

import ctypes
import re
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from bumble.profiles.heart_rate_service import HeartRateService

from auricle.flow import export
from auricle.flow.verilog import core_design, design_as_set
from auricle.golden.analog.ecg_asic import EcgAsic
from auricle.golden.analog.ppg_core.front_end import PpgFrontEnd
from auricle.golden.analog.ppg_core.light import DESIGN_COUPLING, OFFICE, Scene, sampled
from auricle.host.ecg_digital.driver import EcgDriver, beats_from
from auricle.host.hub.driver import HubDriver
from auricle.host.hub.units import intervals_of, more_of, rates_of
from auricle.host.monitor.driver import MonitorDriver
from auricle.host.monitor.units import fuse
from auricle.host.ppg_core.driver import PpgDriver
from auricle.host.ppg_core.units import rebuild
from auricle.host.ptt_processor.driver import PERIOD_S, PttDriver
from auricle.host.ptt_processor.extended_driver import ExtendedDriver
from auricle.host.ptt_processor.scaling import Stimulus, to_codes
from auricle.host.ptt_processor.units import interpret
from auricle.recordings.resampling import Sampled
from auricle.sim.compiled import wires
from auricle.sim.compiled.engine import CompiledCore
from auricle.sim.loops.ecg_digital.probe import system_design
from auricle.sim.spi_link import ECG_LINK, HUB_LINK, PPG_LINK, Link
from auricle.spec import hub, monitor
from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt
from auricle.spec.cores import ECG_DIGITAL, HUB, MONITOR, PPG_CORE, PTT_PROCESSOR, builds_of

HEART, PATIENT = "bcg/ecg_bcg.csv", "bidmc/bidmc_04_Signals.csv"
NO_WORDS = np.zeros((1, 0), np.int64)
SCK_HZ = 8e6


def whole(value, per_unit):
    return round((value or 0) * per_unit)


def pairs(signals, rate_hz=250):
    return [to_codes(each) for each in signals(HEART, ("ecg", "bcg"), rate_hz)]


def feed(driver, core, pair, period_s=PERIOD_S):
    assert driver.call("feed", *pair) == "ok"
    core.exchange(NO_WORDS, period_s)


def ptt_vitals(readout, ecg, bcg):
    """As the Python driver gives them, in the C driver's units."""
    stimulus = Stimulus(span=slice(0, len(ecg)), ecg_codes=ecg, bcg_codes=bcg, threshold=0)
    present = Sampled(ecg, np.zeros(len(ecg), bool))
    vitals = interpret(readout, stimulus, present, present)
    assert vitals.heart_rate_bpm
    intervals = whole(vitals.rj_ms, 1000), whole(vitals.ij_ms, 1000)
    return whole(vitals.heart_rate_bpm, 100), *intervals, readout.beats, readout.status


def members(struct):
    return tuple(getattr(struct, name) for name, _ in struct._fields_)


def test_the_published_ptt_processor(firmware, signals):
    ecg, bcg = (codes[:7500] for codes in pairs(signals))
    ours, theirs = (
        CompiledCore(core_design(PTT_PROCESSOR, "published"), Link(sck_hz=SCK_HZ)) for _ in "cp"
    )
    driver = firmware(PTT_PROCESSOR, ours)
    assert (driver.opened, driver.call("start", len(ecg), 120)) == ("ok", "ok")
    assert driver.drain("results", "vitals") == []
    for pair in np.column_stack([ecg, bcg]).tolist():
        feed(driver, ours, pair)
    ours.exchange(NO_WORDS, 4 * PERIOD_S)
    (found,) = driver.drain("results", "vitals", 1)
    assert members(found) == ptt_vitals(PttDriver(theirs).measure(ecg, bcg, 120), ecg, bcg)
    assert found.rj_us

    assert driver.call("feed", 1024, 0) == driver.call("start", 8192, 0) == "bad_argument"
    driver.call("start", 100, 120)
    assert [driver.call("feed", 0, 0) for _ in range(3)] == ["ok"] * 3
    assert driver.call("results", ctypes.byref(found)) == "data_lost"


def test_the_units_follow_the_parameters(firmware, signals):
    values = {"sample_rate_hz": 360, "adc_bits": 12, "window_words": 110}
    params = PTT_PROCESSOR.params("published", values)
    ecg, bcg = (4 * codes[:3600] for codes in pairs(signals, 360))
    link = Link(sck_hz=SCK_HZ, clock_hz=params.clock_hz)
    ours, theirs = (CompiledCore(design_as_set(PTT_PROCESSOR, params), link) for _ in "cp")
    driver = firmware(PTT_PROCESSOR, ours, **values)
    assert driver.call("start", len(ecg), 480) == "ok"
    for pair in np.column_stack([ecg, bcg]).tolist():
        feed(driver, ours, pair, 1 / 360)
    ours.exchange(NO_WORDS, 0.02)
    (found,) = driver.drain("results", "vitals", 1)
    readout = PttDriver(theirs, params).measure(ecg, bcg, 480)
    bpm = 60 * 360 * (readout.beats - 1) / (readout.last_r - readout.first_r)
    intervals_us = (whole(samples / 360, 1e6) for samples in (readout.rj, readout.ij))
    assert members(found) == (whole(bpm, 100), *intervals_us, readout.beats, readout.status)

    # The same heart at the published rate, with as long a window.
    slower = [codes[:2500] for codes in pairs(signals)]
    usual = PttDriver(CompiledCore(core_design(PTT_PROCESSOR, "published"), Link())).measure(
        *slower, 120
    )
    assert (readout.beats, found.rj_us) == (usual.beats, pytest.approx(4000 * usual.rj, abs=4000))


def test_the_extended_ptt_processor(firmware, signals):
    """The sample numbers wrap within the last measurement."""
    (ecg, bcg), samples, count = pairs(signals), 2500, 4
    design = core_design(PTT_PROCESSOR, "extended")
    ours, theirs = (CompiledCore(design, Link(sck_hz=SCK_HZ)) for _ in "cp")
    driver = firmware(PTT_PROCESSOR, ours, "extended")
    assert (driver.opened, driver.call("start", samples, True)) == ("ok", "ok")
    found, times_ms, vitals = [], [], driver.struct("vitals")
    for number, pair in enumerate(np.column_stack([ecg, bcg]).tolist(), 1):
        feed(driver, ours, pair)
        if number == len(ecg):
            ours.exchange(NO_WORDS, 16 * PERIOD_S)
        if number % samples < 20:
            found += driver.drain("results", vitals)
            times_ms += [each.value for each in driver.drain("next_r_wave", ctypes.c_uint32)]

    readouts = list(ExtendedDriver(theirs).measure(ecg, bcg, samples, count))
    assert readouts[-1].last_r < readouts[-1].first_r
    assert [*map(members, found)] == [(*ptt_vitals(r, ecg, bcg), r.verdict) for r in readouts]
    assert times_ms == [4 * (at - ptt.DELAY_SAMPLES) for r in readouts for at in r.r_waves]


def lit(signals):
    """A patient's pulse in the light, and a lamp that comes on after a second."""
    (pulse,) = signals(PATIENT, ("PLETH",))
    red, ir = (sampled(DESIGN_COUPLING * (1 - depth * pulse), 250) for depth in (0.02, 0.04))
    return PpgFrontEnd(Scene(red=red, ir=ir, ambient=lambda s: OFFICE(s) + 20e-6 * (s > 1)))


@pytest.mark.parametrize("values", [{}, {"taps": 45, "fifo_entries": 16}], ids=["published", "set"])
def test_the_ppg_core(values, firmware, signals):
    """Through a search, a step of light, and a stall in which entries are lost."""
    params = PPG_CORE.params("published", values)
    design = design_as_set(PPG_CORE, params)
    ours, theirs = (CompiledCore(design, PPG_LINK, wires.to_ppg(lit(signals))) for _ in "cp")
    settings = {"slot_clocks": ppg.MIN_SLOT_CLOCKS, "trim_cf": 2}
    driver, python, found = firmware(PPG_CORE, ours, **values), PpgDriver(theirs, params), []
    assert (driver.opened, driver.start(**settings)) == ("ok", "ok")
    python.start(**settings)
    frame_s = ppg.SLOTS * ppg.MIN_SLOT_CLOCKS / ppg.CLOCK_HZ
    driver.traffic.clear()
    for frames in (*[8] * 30, 60, *[8] * 20):
        ours.exchange(NO_WORDS, frames * frame_s)
        found += driver.drain("next_light", "light")
    python.collect(200)

    # Which entries a stall loses depends on the host's timing, so Python gets the C driver's.
    words = np.reshape(driver.traffic, (-1, 1 + ppg.ENTRY.words, 2))[:, 1:, 1]
    entries = ppg.ENTRY.unpack(words[words.any(axis=1)])
    for name, column in python.entries().items():
        assert entries[name][:200].tolist() == column[:200].tolist()
    currents = rebuild(entries, python.settings, params)
    times_us = currents.time_s * 1e6 * ppg.MIN_SLOT_CLOCKS / ppg.SLOT_CLOCKS
    assert [each.time_us for each in found] == np.rint(times_us).tolist()
    assert any(each.lost for each in found)
    for row, each in enumerate(found):
        assert each.usable == (not np.isnan(currents.diode_a[row, 0]))
        assert ppg.STATUS.decode(each.status) == tuple(
            f for f, on in currents.flags.items() if on[row]
        )
        for mine, amperes, unit in (
            (each.diode_pa, currents.diode_a, 1e12),
            (each.led_na, currents.led_a, 1e9),
        ):
            assert list(mine) == np.rint(np.nan_to_num(amperes[row]) * unit).tolist()
    assert any(each.usable and "changed" in ppg.STATUS.decode(each.status) for each in found)
    assert driver.start(trim_cf=4) == driver.start(status=0) == "bad_argument"


def test_the_ecg_controller(firmware, signals):
    (lead,) = signals(PATIENT, ("II",), 1900, 90)
    volts = 1.5e-3 * lead / np.abs(lead).max()
    cores = [CompiledCore(system_design(), ECG_LINK, wires.to_ecg(EcgAsic(volts))) for _ in "cp"]
    driver, python, found = firmware(ECG_DIGITAL, cores[0]), EcgDriver(cores[1]), []
    assert (driver.opened, driver.start(glitch=9)) == ("ok", "ok")
    python.start(glitch=9)
    for _ in range(17):
        cores[0].exchange(NO_WORDS, 5)
        found += driver.drain("next_beat", "beat")
        python.read(pause_s=5)
    beats = beats_from(python.entries(), python.settings)
    rr_s = np.nan_to_num(beats.rr_s, nan=0)
    columns = [
        beats.time_s * 1e6,
        rr_s * 1e6,
        np.nan_to_num(6000 / beats.rr_s),
        beats.width_s * 1e6,
    ]
    columns += [0 * rr_s, beats.regular, beats.locked, beats.irregular, beats.reverse]
    assert len(found) > 30
    assert [list(members(each)) for each in found] == np.rint(np.column_stack(columns)).tolist()


def check_window(found, record):
    words = np.array([[*found.record, *found.verdict, *found.more]])
    assert {name: c[0] for name, c in monitor.WHOLE_RECORD.unpack(words).items()} == record
    fused = fuse(record)
    rates = fused.heart_rate_bpm, fused.ecg_rate_bpm, fused.bcg_rate_bpm, fused.ppg_rate_bpm
    intervals_ms = record["rj_ms"], 4 * record["ij"], fused.pat_ms, fused.ptt_ms
    assert members(found)[:-3] == (
        *(whole(bpm, 100) for bpm in rates),
        *(whole(ms, 1000) for ms in intervals_ms),
        whole(fused.j_codes, 100),
        whole(fused.ratio_of_ratios, 1e6),
        *(record[name] for name in ("number", "lost", "source", "confident", "still", "agree")),
    )


def test_the_monitor(firmware, signals):
    samples = 2000
    ecg, bcg = (codes[:samples] for codes in pairs(signals))
    design, unlit = core_design(MONITOR), wires.to_monitor(None, None)
    ours, theirs = (CompiledCore(design, PPG_LINK, unlit) for _ in "cp")
    settings = {"tick_clocks": 2, "samples": samples, "sensors": 3, "still_limit": 1023}
    driver, python = firmware(MONITOR, ours), MonitorDriver(theirs)
    assert (driver.opened, driver.start(**settings)) == ("ok", "ok")
    assert driver.drain("next_window", "window") == []
    for pair in np.pad(np.column_stack([ecg, bcg]), ((0, monitor.MIN_SAMPLES), (0, 0)), "edge"):
        ours.on_demand(NO_WORDS, "sample")
        assert driver.call("feed", *pair.tolist()) == "ok"
    python.start(**settings)
    (found,), (report,) = driver.drain("next_window", "window"), python.measure(ecg, bcg)
    check_window(found, report.record)
    assert all((found.ecg_rate_centibpm, found.rj_us, found.j_centicodes))
    assert driver.start(samples=127) == "bad_argument"


def test_the_hub_by_the_offsets_of_a_parallel_bus(firmware, signals):
    lead, pulse = signals(PATIENT, ("II", "PLETH"), seconds=10)
    columns = {
        "light": 200_000 - 4000 * pulse,
        "second_light": 90_000 - 900 * pulse,
        "ecg": 30_000 + 8000 * lead,
        **{axis: np.full(len(lead), mg) for axis, mg in zip("xyz", (-700, 30, 700), strict=True)},
    }
    samples = {name: np.rint(column).astype(np.int64) for name, column in columns.items()}
    sensors = hub.SENSORS.encode(ecg=1, light=1, second_light=1, axes=1, red=1)
    settings = {"sensors": sensors, "samples": len(lead), "tick_clocks": 0}
    ours, theirs = (CompiledCore(core_design(HUB), HUB_LINK) for _ in "cp")
    driver, python, rates = firmware(HUB, ours, bus="apb"), HubDriver(theirs), []
    assert (driver.opened, driver.start(**settings)) == ("ok", "ok")
    row, rate = driver.struct("samples"), driver.struct("rate")
    for light, second, ecg, *axes in np.column_stack([*samples.values()]).tolist():
        assert driver.call("feed", ctypes.byref(row(light, second, ecg, 0, *axes))) == "ok"
        driver.write("tick", 1)
        ours.exchange(NO_WORDS, 1e-3)
        rates += driver.drain("next_rate", rate)
    ours.exchange(NO_WORDS, 0.5)
    rates += driver.drain("next_rate", rate)

    python.start(**settings)
    *words, report = python.replay(samples)
    wanted = [(whole(each.bpm, 100), each.confident) for each in rates_of(words, 0)]
    assert [(each.centibpm, each.confident) for each in rates] == wanted
    assert [each.source for each in rates] == [word >> 14 for word in words]
    (found,) = driver.drain("next_window", "window")
    check_window(found, report.record)
    assert all((rates[-1].centibpm, found.ppg_rate_centibpm, found.pat_us, found.ratio_ppm))
    intervals = [members(each) for each in driver.drain("next_interval", "interval")]
    wanted = [(1e3 * e.ms, whole(e.time_s, 2000), e.good) for e in intervals_of(python.intervals())]
    assert (intervals, len(intervals) > 10) == (wanted, True)
    words = np.random.default_rng(0).integers(1, 1 << 16, (1, monitor.MORE.words), np.uint16)
    words[0, 6] = 0b1110011
    more = driver.struct("more")()
    driver.library.dut_more_of(words.ctypes.data_as(ctypes.c_void_p), ctypes.byref(more))
    ours = more_of(
        {name: int(each[0]) for name, each in monitor.MORE.unpack(words.astype(int)).items()}
    )
    ms, percent = (ours.rmssd_ms, ours.sdnn_ms), (ours.spo2_percent, ours.perfusion_percent)
    assert members(more)[:2] == pytest.approx([1e3 * each for each in ms], abs=6)
    assert members(more)[2:5] == pytest.approx(
        [100 * each for each in (ours.breathing_per_min, *percent)], abs=1
    )
    assert members(more)[5:] == (ours.steps, 3, True, False, True)
    assert driver.call("feed", ctypes.byref(row(1 << 18))) == "bad_argument"


def test_the_hub_runs_only_a_whole_image(firmware, tmp_path):
    core = CompiledCore(design_as_set(HUB, hub.LOADABLE), HUB_LINK)
    driver = firmware(HUB, core, program_in_ram=1)
    image = (tmp_path / "dut.img").read_bytes()
    settings = {"sensors": hub.SENSORS.encode(ecg=1), "tick_clocks": 0}
    for bad in (b"", image[:-2], image[:100] + bytes([image[100] ^ 1]) + image[101:]):
        assert driver.call("load", bad, len(bad)) == "bad_argument"
        assert driver.start(**settings) == "no_answer"
    assert (driver.call("load", image, len(image)), driver.start(**settings)) == ("ok", "ok")
    for _ in range(8 * 250 + 50):
        driver.write("tick", 1)
        core.exchange(NO_WORDS, 2e-4)
    core.exchange(NO_WORDS, 0.5)
    assert len(driver.drain("next_rate", "rate")) == 1


@pytest.fixture
def bluetooth(firmware, tool, tmp_path):
    """The hub's packets for a rate and some intervals, as Bumble reads them."""
    driver = firmware(HUB, CompiledCore(core_design(HUB), HUB_LINK))
    inline_made_public = ("-Dstatic=", "-Dinline=", "-shared", "-fPIC", "-x", "c", "dut.h")
    subprocess.run(
        [tool("cc"), *STRICT, *inline_made_public, "-o", "radio.so"], cwd=tmp_path, check=True
    )
    pack, size = ctypes.CDLL(tmp_path / "radio.so").dut_heart_rate_measurement, ctypes.c_size_t

    def packets(centibpm, intervals=(), *, confident=True, room=20, **skin):
        rate, kind = driver.struct("rate")(centibpm, 1, confident), driver.struct("interval")
        more = ctypes.byref(driver.struct("more")(**skin)) if skin else None
        left, found = [kind(us, 0, good) for us, good in intervals], []
        while left or not found:
            packet, taken = ctypes.create_string_buffer(b"?" * (room + 1)), size()
            given = (kind * len(left))(*left), size(len(left)), ctypes.byref(taken)
            length = pack(ctypes.byref(rate), more, *given, packet, size(room))
            assert (length <= room, packet.raw[room]) == (True, ord("?"))
            if not length:
                return None
            found.append(HeartRateService.HeartRateMeasurement.from_bytes(packet.raw[:length]))
            left = left[taken.value :]
        return found

    return packets


def test_bluetooth_s_heart_rate_measurement(bluetooth):
    said = HeartRateService.HeartRateMeasurement
    assert bluetooth(7249, on_skin=True) == [said(72, True)]
    assert bluetooth(7251, off_skin=True) == [said(73, False)]
    assert bluetooth(30_000, [(250_000, True)], steps=1) == [said(300, None, None, (0.25,))]
    assert bluetooth(7200, [(800_000, False)], confident=False) == [said(0)]
    assert bluetooth(7200, room=4) is None

    lengths_us = np.random.default_rng(0).integers(400, 16_384, 25) * 500
    intervals = [(us, at % 5 != 2) for at, us in enumerate(lengths_us.tolist())]
    good_s = [us / 1e6 for us, good in intervals if good]
    for centibpm, room, counts in (
        (7200, 20, [9, 9, 2]),
        (26_000, 20, [8, 8, 4]),
        (7200, 244, [20]),
    ):
        found = bluetooth(centibpm, intervals, room=room)
        assert [len(each.rr_intervals) for each in found] == counts
        assert {each.heart_rate for each in found} == {centibpm // 100}
        sent_s = [at_s for each in found for at_s in each.rr_intervals]
        assert sent_s == pytest.approx(good_s, abs=1 / 2048)


def test_a_slow_clock_is_no_answer(firmware):
    core = CompiledCore(core_design(HUB), replace(HUB_LINK, clock_hz=1e4))
    assert firmware(HUB, core).start() == "no_answer"


def test_the_published_build_is_not_taken_for_the_extended(firmware):
    core = CompiledCore(core_design(PTT_PROCESSOR, "published"), Link())
    assert firmware(PTT_PROCESSOR, core, "extended").opened == "no_answer"


TARGETS = {
    "arm-none-eabi": ("-mcpu=cortex-m0", "-mthumb"),
    "riscv64-unknown-elf": ("-march=rv32imc", "-mabi=ilp32"),
}
INTEGER_HELPER = re.compile(r"__aeabi_(u?[il]div(mod)?|lmul)|__u?(div|mod)di3")
STRICT = ("-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-Werror")


@pytest.mark.parametrize(("core", "build"), [(c.name, build) for c, build in builds_of(())])
def test_it_compiles_for_microcontrollers_with_no_library(core, build, tool, tmp_path):
    """`pytest -s` shows the sizes."""

    def run(*command):
        return subprocess.check_output(command, cwd=tmp_path, text=True)

    for bus in ("spi", "apb"):
        export(core, build=build, bus=bus, out=tmp_path)
        for target, flags in TARGETS.items():
            run(tool(f"{target}-gcc"), *flags, *STRICT, "-Os", "-ffreestanding", "-c", f"{core}.c")
            needed = set(run(f"{target}-nm", "-uj", f"{core}.o").split())
            assert all(INTEGER_HELPER.fullmatch(name) for name in needed), needed
            code, *variables = map(int, run(f"{target}-size", f"{core}.o").split()[6:9])
            assert (0 < code < 2048, variables) == (True, [0, 0])
            print(f"\n{core}, {build}, {bus}, {target}: {code} bytes", end="")
