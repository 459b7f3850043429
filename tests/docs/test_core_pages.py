"""The cores' pages are true: their formulas and C code, and the tests they name."""

import ctypes
import re
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from auricle.flow.export.descriptions import c_header
from auricle.flow.tools import compiler
from auricle.flow.verilog import core_design, monitor_design, ppg_design, ptt_design
from auricle.golden.analog.ppg_core.front_end import PpgFrontEnd
from auricle.golden.analog.ppg_core.light import OFFICE
from auricle.golden.digital.ppg_core import entries as ppg_entries
from auricle.golden.digital.ppg_core import loop as ppg_loop
from auricle.host.common.register_file import RegisterFile
from auricle.host.ecg_digital.driver import PATH_DELAY_S, beats_from
from auricle.host.monitor.scaling import CODES_PER_MG
from auricle.host.monitor.units import fuse
from auricle.host.ppg_core.units import rebuild
from auricle.host.ptt_processor.driver import PERIOD_S, PttDriver
from auricle.host.ptt_processor.extended_driver import ExtendedDriver
from auricle.sim.compiled import wires
from auricle.sim.compiled.engine import CompiledCore
from auricle.sim.loops.ecg_digital.probe import system_design
from auricle.sim.spi_link import ECG_LINK, HUB_LINK, PPG_LINK, Framing, Link
from auricle.spec import ecg_digital as ecg
from auricle.spec import live, monitor
from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt
from auricle.spec.cores import CORES
from auricle.spec.monitor import pulses
from auricle.spec.ptt_processor import extended as ptt_extended
from measure.labs.ppg_core import pulsing

ROOT = Path(__file__).parents[2]

# A synthetic heart at exactly 75 a minute. Times are in samples.
BEAT, FIRST_R, RJ, IJ, J_CODES = 200, 130, 40, 17, 64
BPM = 75


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text()


def formulas(name):
    """Each formula of the page's table, as a function of a mapping of names to values."""
    table = page(name).split("| Quantity | Formula |")[1].split("\n\n")[0]
    found = {}
    for row in table.splitlines()[2:]:
        quantity, text = (cell.strip() for cell in row.split("|")[1:3])
        code = re.sub("[`,]", "", text).replace(" x ", " * ").replace(" mod ", " % ")
        found[quantity] = lambda values, code=code: eval(code, {}, dict(values))
    return found


def heart(count):
    def wave(lag, width):
        distance = (np.arange(count) - FIRST_R - lag + BEAT // 2) % BEAT - BEAT // 2
        return np.exp(-0.5 * (distance / width) ** 2)

    bcg = J_CODES * (wave(RJ, 6) - 0.4 * wave(RJ - IJ, 4) - 0.6 * wave(RJ + 19, 5))
    return [np.rint(ptt.MID_SCALE + each).astype(np.int64) for each in (220 * wave(0, 2.5), bcg)]


def check_intervals(formula, values):
    assert formula["Heart rate (bpm)"](values) == pytest.approx(BPM)
    assert formula["RJ (ms)"](values) == 4 * RJ
    assert formula["IJ (ms)"](values) == pytest.approx(4 * IJ, abs=4)


def test_the_published_builds_formulas():
    driver = PttDriver(CompiledCore(ptt_design(ptt.PUBLISHED), Link()))
    values, formula = vars(driver.measure(*heart(ptt.MAX_SAMPLES), 120)), formulas("ptt_processor")
    check_intervals(formula, values)
    assert formula["Time of the first R wave (ms)"](values) == pytest.approx(4 * FIRST_R, abs=2)


def test_the_extended_builds_formulas_while_the_sample_numbers_wrap():
    longest = re.search(r"`samples` is at most ([\d,]+)", page("ptt_extended"))[1]
    samples, count = int(longest.replace(",", "")), 6
    assert samples - 1 + ptt_extended.MAX_AGE <= ptt.MAX_SAMPLES
    driver = ExtendedDriver(CompiledCore(ptt_design(ptt_extended.PARAMS), Link()))
    readouts = list(driver.measure(*heart(samples * count), samples, count))
    assert sum(each.last_r < each.first_r for each in readouts) >= 3
    assert readouts[-1].r_waves[0] > 1 << ptt_extended.R_TIME_BITS

    formula = formulas("ptt_extended")
    window = heart(2 * BEAT)[1][FIRST_R:][: ptt_extended.WINDOW_WORDS]
    over_mean = window.max() - window.mean()
    for number, readout in enumerate(readouts):
        values = vars(readout) | {"beat": np.array(readout.beat), "sent": (number + 1) * samples}
        check_intervals(formula, values)
        assert formula["J amplitude (input codes)"](values) == pytest.approx(over_mean, rel=0.03)
        averaged = formula["Averaged beat (filtered codes)"](values)
        assert averaged.max() == pytest.approx(J_CODES * sum(ptt.BCG_TAPS) / 256, rel=0.03)
        r_waves = np.array(readout.r_waves)
        values["sample"] = r_waves % (1 << ptt_extended.R_TIME_BITS)
        true_ms = 4 * (r_waves // BEAT * BEAT + FIRST_R)
        assert formula["Time of an R wave (ms)"](values) == pytest.approx(true_ms, abs=2)


def test_the_ppg_formulas_agree_with_the_driver():
    settings = {"mode": ppg.Mode.FAST, "slot_clocks": ppg.MIN_SLOT_CLOCKS}
    entries = ppg_entries.entries(ppg_loop.run(light(), 120, settings).frames)
    currents, formula = rebuild(entries, ppg.REGISTERS.defaults()), formulas("ppg_core")
    valid = (entries["changed"] | entries["clipped"]) == 0
    assert valid.sum() > 30
    found_na = formula["Red photocurrent, without ambient light (nA)"](entries)
    assert found_na[valid] == pytest.approx(currents.diode_a[valid, 0] * 1e9, abs=0.5)
    led_ua = formula["Red LED current (uA)"](entries)
    assert led_ua[valid] == pytest.approx(currents.led_a[valid, 0] * 1e6)


def test_the_ecg_formulas_agree_with_the_driver():
    words = np.random.default_rng(0).integers(1, ecg.NO_INTERVAL, (20, ecg.ENTRY.words))
    entries = ecg.ENTRY.unpack(words[words[:, 3].argsort()])
    beats, formula = beats_from(entries, {"glitch": 11}), formulas("ecg_digital")
    assert formula["Heart rate (bpm)"](entries) == pytest.approx(60 / beats.rr_s)
    times_s = formula["Time of R from the start (s)"](entries | {"glitch": 11})
    assert times_s == pytest.approx(beats.time_s - PATH_DELAY_S, abs=1e-6)


def test_the_monitors_formulas_agree_with_the_driver():
    words = np.random.default_rng(0).integers(1, 1 << 16, (1, monitor.WHOLE_RECORD.words))
    record = {name: int(column[0]) for name, column in monitor.WHOLE_RECORD.unpack(words).items()}
    fused, count_na = fuse(record), pulses.COUNT_A * 1e9
    wanted = {
        "Heart rate (bpm)": fused.heart_rate_bpm,
        "RJ (ms)": record["rj_ms"],
        "IJ (ms)": record["ij"] * PERIOD_S * 1e3,
        "PAT (ms)": fused.pat_ms,
        "PTT (ms)": fused.ptt_ms,
        "J amplitude (mG)": fused.j_codes / CODES_PER_MG,
        "Red pulse (nA)": record["red_ac"] * count_na,
        "Red level (nA)": (record["red_dc"] << pulses.DC_SHIFT) * count_na,
        "Ratio of ratios, from which SpO2 is found": fused.ratio_of_ratios,
    }
    found = {quantity: formula(record) for quantity, formula in formulas("monitor").items()}
    assert found == pytest.approx(wanted, rel=2e-3)  # The page gives 1.76 to three figures.


def light():
    return PpgFrontEnd(pulsing(2, OFFICE))


PLATFORM = """
uint16_t (*on_shift)(uint16_t, int);
void set_cs_n(int) {}
uint16_t spi_shift(uint16_t out, int bits) { return on_shift(out, bits); }
"""
SHIFT = ctypes.CFUNCTYPE(ctypes.c_uint16, ctypes.c_uint16, ctypes.c_int)


@pytest.fixture
def firmware(tmp_path):
    """A page's C code, wired to a compiled core that an earlier host left a word out of step."""

    def build(name, described, design, link, wired=wires.UNWIRED):
        core = CompiledCore(design, replace(link, framing=Framing.WORD), wired)
        core.exchange(np.array([[1]]))
        code = "".join(re.findall(r"```c\n(.*?)```", page("spi") + page(name), re.S))
        (tmp_path / f"{described.name}.h").write_text(c_header(described))
        source = f'#include <stdint.h>\nextern "C" {{\n{code}{PLATFORM}}}\n'
        (tmp_path / "page.cpp").write_text(source)
        flags = ["-Wall", "-Werror", "-shared", "-fPIC", "page.cpp", "-o", "page.so"]
        subprocess.run([*compiler(), *flags], cwd=tmp_path, check=True)
        library = ctypes.CDLL(str(tmp_path / "page.so"))

        def shift(word, bits):
            if bits % 16:
                core.resynchronise()
                return 0
            return int(core.exchange(np.array([[word]])).words[0, 0])

        library.shift = SHIFT(shift)  # The library keeps it alive.
        pointer = ctypes.cast(library.shift, ctypes.c_void_p).value
        ctypes.c_void_p.in_dll(library, "on_shift").value = pointer
        if hasattr(library, "heart_rate_bpm"):
            library.heart_rate_bpm.restype = ctypes.c_float
        return library, core

    return build


def wait(core, seconds):
    """Returns the pins that rose meanwhile."""
    risen = core.exchange(np.zeros((1, 0), np.int64), seconds).pulses
    return [pin for pin, rises in risen.items() if len(rises)]


@pytest.mark.parametrize(
    ("name", "build", "pairs", "results"),
    [("ptt_processor", "published", 7520, 1), ("ptt_extended", "extended", 10_020, 4)],
)
def test_the_ptt_processors_code(firmware, name, build, pairs, results):
    described = CORES["ptt_processor"].as_built(build)
    library, core = firmware(name, described, ptt_design(described.params(build)), Link(sck_hz=8e6))
    library.begin()
    rates = []
    for pair in np.column_stack(heart(pairs)).tolist():
        library.every_4_ms(*pair)
        if "data_ready" in wait(core, PERIOD_S):
            rates.append(library.heart_rate_bpm())
    assert rates == [BPM] * results


def test_the_ppg_cores_code(firmware):
    library, core = firmware(
        "ppg_core", CORES["ppg_core"], ppg_design(), PPG_LINK, wires.to_ppg(light())
    )
    assert library.begin() == 0
    found_na, currents = [], (ctypes.c_float * ppg.FIFO_ENTRIES)()
    for _ in range(70):
        if "irq" in wait(core, ppg.FRAME_S):
            count = library.on_irq(currents)
            found_na += currents[:count]
    entries = ppg_entries.entries(ppg_loop.run(light(), 70, {"mode": ppg.Mode.FAST}).frames)
    valid = (entries["changed"] | entries["clipped"]) == 0
    wanted_na = rebuild(entries, ppg.REGISTERS.defaults()).diode_a[valid, 0] * 1e9
    assert len(found_na) >= 5
    assert found_na == pytest.approx(wanted_na[: len(found_na)], abs=0.5)


def test_the_ecg_controllers_code(firmware):
    interval = 60 * ecg.CLOCK_HZ // BPM
    asic = wires.to_ecg(lambda word, start, stop: np.arange(start, stop) % interval < 50)
    library, core = firmware("ecg_digital", CORES["ecg_digital"], system_design(), ECG_LINK, asic)
    assert (library.begin(), library.heart_rate_bpm()) == (0, 0)
    assert "irq" in wait(core, 40)
    assert library.heart_rate_bpm() == BPM


def test_the_monitors_code(firmware):
    library, core = firmware(
        "monitor", CORES["monitor"], monitor_design(), PPG_LINK, wires.to_monitor(None, None)
    )
    assert library.begin() == 0
    registers = RegisterFile(core, monitor.REGISTERS)
    assert registers.read("run") == {"run": 1}
    registers.write(tick_clocks=monitor.MIN_TICK_CLOCKS, samples=1200, run=1)
    for pair in np.column_stack(heart(1200 + monitor.MIN_SAMPLES)).tolist():
        core.on_demand(np.zeros((1, 0), np.int64), "sample")
        library.on_sample(*pair)
    assert library.heart_rate_bpm() == BPM


def test_the_hubs_code(firmware):
    library, core = firmware("hub", CORES["hub"], core_design(CORES["hub"]), HUB_LINK)
    assert library.begin() == 0
    rates = []
    for at_s in np.arange(0, 16.5, 0.02):
        phase = 2 * np.pi * BPM / 60 * at_s
        pulse = np.sin(phase) + 0.5 * np.sin(2 * phase)
        library.on_sample(round(131_000 - 300 * pulse), 0, -20, 1000)
        if "irq" in wait(core, 0.02 - 5 * 32 / HUB_LINK.sck_hz):
            rates.append(library.heart_rate_bpm())
    assert (len(rates), rates[0], rates[-1]) == (5, 0, pytest.approx(BPM, abs=1))


def test_the_live_page_has_the_current_frames():
    for kind, payload in live.PAYLOADS.items():
        assert f"\n| {kind.value} | {payload.words} | " in page("live")
    assert f"{live.BAUD:,} baud" in page("live")


def test_the_test_plans_name_tests_that_exist():
    sources = [*(ROOT / "sim/benches").rglob("*.py"), *(ROOT / "spec").rglob("*.py")]
    known = set(re.findall(r"\w+", " ".join(path.read_text() for path in sources)))
    plans = (ROOT / "sim/benches/README.md").read_text()
    assert set(re.findall(r"`(\w+)`", plans)) - known == set()
