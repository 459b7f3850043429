"""The manual's own vital on the emulator and the RTL, and what becomes of its image."""

from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from auricle.analysis.own_program import compile_file, try_program
from auricle.analysis.synthetic_recording import record_subject
from auricle.boards import bitstreams
from auricle.firmware import hub_program
from auricle.flow.verilog import design_as_set
from auricle.golden.manoeuvres import Manoeuvre
from auricle.host.hub.driver import HubDriver
from auricle.recordings.readers import read_recording
from auricle.sim.compiled.engine import CompiledCore
from auricle.sim.spi_link import HUB_LINK
from auricle.spec import AuricleError, hub, live
from auricle.spec.cores import HUB

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples/own_vital.py"


def test_the_example_gives_its_vitals_on_both_engines():
    recording, body = record_subject(manoeuvre=Manoeuvre(duration_s=34), ppg=True, axes=True)
    for at_s in (19, 22, 27):
        recording.channels[-1].samples[1000 * at_s :][:100] = 3
    program = compile_file(EXAMPLE)
    emulated, rtl = (try_program(program, recording, engine=e) for e in ("emulator", "rtl"))
    assert (emulated.own, emulated.mismatches, rtl.mismatches) == (rtl.own, [], [])
    r_s = body.r_peaks_s[body.r_peaks_s < 15.7]
    assert rtl.own[16] == [pytest.approx(1e3 * np.diff(r_s).max(), abs=5), 0, 0, 0]
    assert rtl.own[32][1] == 3


def test_the_page_shows_the_example():
    code = EXAMPLE.read_text().split('"""\n\n', 1)[1]
    assert code in (ROOT / "docs/firmware.md").read_text()


@pytest.mark.parametrize("name", ["bidmc/bidmc_41_Signals.csv", "bcg/ecg_bcg.csv"])
def test_a_real_recording_traps_nothing(data, name):
    trial = try_program(hub_program(), read_recording(data / name))
    assert (trial.mismatches, len(trial.own) > 16) == ([], True)


@pytest.mark.parametrize("name", ["ecg", "bcg", "ir"])
def test_one_signal_alone_matches_the_golden_model(name):
    recording = record_subject(duration_s=20, ppg=True)[0]
    alone = replace(recording, channels=tuple(c for c in recording.channels if c.name == name))
    assert try_program(hub_program(), alone).mismatches == []


@pytest.mark.parametrize(
    ("source", "status", "cause"),
    [
        ("def each_window():\n Own.words[Beats.count] = 1", 1, "line 3, in each_window: 18 is no"),
        ("def each_window():\n Beats.count = 0", 1, "golden"),
        ("def each_window():\n Own.words[0] = Beats.count / 2", 2, "line 3: the engine cannot"),
        ("def each_motion():\n Own.words[0] = 1", 2, "too many"),
        ("def window(): pass", 2, "define each_motion or each_window"),
        ("def (", 2, "SyntaxError"),
    ],
)
def test_a_fault_is_named_and_no_image_is_written(auricle, source, status, cause):
    Path("mine.py").write_text(f"from auricle.firmware import *\n{source}\n")
    found = auricle("firmware", "mine.py", "--manoeuvre", "sit_to_stand", "--out", "a.img")
    assert (found[0], cause in found[2], Path("a.img").exists()) == (status, True, False)


def test_an_image_goes_into_the_file_for_iceprog(auricle, monkeypatch):
    Path("top.bin").write_bytes(b"bits")
    placed = SimpleNamespace(bitstream=Path("top.bin"), pins="")
    monkeypatch.setattr(bitstreams, "place", lambda *arguments: placed)

    def flashed(*more):
        status, _, err = auricle("bitstream", "hub", "--board", "icebreaker", "--out", ".", *more)
        return err if status else Path("hub-published-icebreaker.bin").read_bytes()

    assert auricle("firmware", EXAMPLE, "--out", "top.bin")[0] == 2
    assert auricle("firmware", EXAMPLE, "--out", "a.img")[0] == 0
    image = Path("a.img").read_bytes()
    assert flashed()[live.PROGRAM_OFFSET :] == hub_program().image() != image
    assert flashed("--program", "a.img") == b"bits".ljust(live.PROGRAM_OFFSET, b"\xff") + image
    for spoilt, cause in ((image[:-2], "cut short"), (b"\xae\x09" + image[2:], "has format 9")):
        Path("a.img").write_bytes(spoilt)
        assert cause in flashed("--program", "a.img")


def test_the_hub_runs_only_a_whole_image():
    driver = HubDriver(CompiledCore(design_as_set(HUB, hub.LOADABLE), HUB_LINK), hub.LOADABLE)
    image = hub_program().image()

    def runs():
        driver.registers.write(run=1)
        driver.registers.read("run")
        return driver.registers.read("run")["run"]

    with pytest.raises(AuricleError, match="no program"):
        driver.start()
    assert not runs()
    for spoilt, cause in ((image[:-2], "cut short"), (image[:-1] + b"?", "damaged")):
        driver.load(image)
        assert runs()
        with pytest.raises(AuricleError, match=cause):
            driver.load(spoilt)
        assert (driver.registers.read("run")["run"], runs()) == (0, 0)
