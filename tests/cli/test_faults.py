"""A fault in the RTL must reach the user as exit status 1, with its place and both values."""

import json
import re
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import pytest

from auricle.analysis.synthetic_recording import record_subject
from auricle.flow import verilog
from auricle.golden.digital.monitor import bcg as monitor_bcg
from auricle.hdl.ecg_digital import calibrator
from auricle.hdl.ppg_core import decimator
from auricle.hdl.ptt_processor import multiplier


@pytest.fixture(autouse=True)
def elaborated_afresh(monkeypatch):
    monkeypatch.setattr(verilog, "_top", verilog._elaborated)


@pytest.fixture
def plant(monkeypatch):
    """Spoil the constant from which the RTL begins each sum, by a share for each of 16 taps."""
    right = multiplier.shortfall
    return lambda error: monkeypatch.setattr(
        multiplier, "shortfall", lambda tap: right(tap) + error // 16
    )


def test_sim_names_the_block_the_sample_and_both_values(auricle, plant, simulator):
    plant(256)
    status, out, _ = auricle("sim", "fir", "--sim", simulator)
    assert status == 1
    assert "fir (impulses): ecg, sample 16: RTL -15, golden -16" in out


@pytest.mark.parametrize("simulator", ["icarus"], indirect=True)
def test_a_failure_comes_with_the_command_that_repeats_it(auricle, plant, simulator):
    plant(256)
    first = auricle("sim", "fir", "--sim", simulator, "--seed", 7)[1].splitlines()
    report = ET.parse("auricle-out/junit.xml").getroot()
    failure = report.find("testsuite[@name='fir']/testcase[@name='random_codes']/failure")
    *messages, advice = failure.text.splitlines()
    assert {*messages, advice} <= set(first)
    assert int(report.get("failures")) == len(report.findall(".//failure"))

    status, again, _ = auricle(*advice.removeprefix("Repeat it with: auricle ").split())
    assert status == 1
    assert [line for line in again.splitlines() if line.startswith("fir (")] == messages


def test_run_reports_a_mismatch(auricle, plant, short_recording):
    plant(-200 * 256)
    np.save("e.npy", short_recording.channels[0].samples)
    options = ("--fs", 1000, "--ecg", 0, "--build", "published", "--json")
    status, out, err = auricle("run", "e.npy", *options)
    assert (status, json.loads(out)["matches_golden"]) == (1, False)
    assert re.search(
        r"ptt_processor, window 0, sample of r_wave, beat \d+: RTL \w+, golden \d+", err
    )


def test_run_reports_a_mismatch_in_the_ppg_core(auricle, monkeypatch):
    monkeypatch.setattr(decimator, "_FIRST_BIT", 3)
    Path("p.csv").write_text("ppg\n" + "1\n" * 200)
    status, out, err = auricle("run", "p.csv", "--fs", 100, "--build", "published", "--json")
    assert (status, json.loads(out)["matches_golden"]) == (1, False)
    assert re.search(r"ppg_core, red, entry \d+: RTL -?\d+, golden -?\d+", err)


def test_run_reports_a_mismatch_in_the_ecg_controller(auricle, monkeypatch):
    monkeypatch.setattr(calibrator, "_MIDDLE", 16)
    Path("e.csv").write_text("ecg\n" + "1\n" * 500)
    status, out, err = auricle("run", "e.csv", "--fs", 100, "--detector", "asic", "--json")
    assert (status, json.loads(out)["matches_golden"]) == (1, False)
    assert re.search(r"ecg_digital, c_\w+ in load 1: RTL \d+, golden \d+", err)


def test_run_reports_a_mismatch_in_the_monitor(auricle, monkeypatch):
    monkeypatch.setattr(monitor_bcg, "read", lambda *_: monitor_bcg.Reading())
    np.savetxt("b.csv", record_subject(duration_s=10)[1].acceleration_g, header="bcg", comments="")
    status, out, err = auricle("run", "b.csv", "--fs", 1000, "--core", "monitor", "--json")
    assert (status, json.loads(out)["matches_golden"]) == (1, False)
    assert re.search(r"monitor, window 0, bcg_rate: RTL \d+, golden 0", err)
