import re
from pathlib import Path

import pytest


def assert_one_line(outcome, pattern):
    status, out, err = outcome
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert re.search(pattern, err)


@pytest.mark.parametrize(
    ("command", "pattern"),
    [
        ("run absent.csv --json", "absent.csv does not exist; give"),
        ("info .", "is a folder; give"),
        ("run r.csv --fs 250 --ecg lead9", "'lead9' is no channel; choose .* 0 'ecg', 1 'bcg'"),
        ("run r.csv --fs 250 --red 2", "--red '2' is no channel"),
        ("run r.csv --fs 250 --red 0 --ir 0", "--red and --ir name the same channel"),
        ("export ppg_core --build other --out x", "choose from published"),
        ("run --detector other", "choose from ptt, asic"),
        ("run r.csv --fs 250 --bcg 1 --ppg 0 --detector asic", "needs an ECG, .* give --ecg"),
        ("run r.csv", "sample rate is unknown; give --fs"),
        ("run r.csv --fs 0", "give a positive number"),
        ("run r.csv --fs nan", "give a positive number"),
        ("run r.csv --fs 3", "3 Hz is too slow for an ECG"),
        ("run r.csv --fs fast", "--fs.* See `auricle run --help`"),
        ("run --fs 250", "give a file"),
        ("run --build other", "choose from published"),
        ("run --engine other", "choose from rtl, golden"),
        ("run --engine golden --out r.csv", "give a writable folder"),
        ("sim other", "choose from monitor, hub, ptt_processor"),
        ("sim --sim other", "choose from verilator, icarus"),
        ("sim --seed -1", "give 0 or more"),
        ("export other --out x", "choose from ptt_processor"),
        ("export ptt_processor", "Missing option '--out'"),
        ("other", "See `auricle --help`"),
        ("", "See `auricle --help`"),
    ],
)
def test_bad_input(auricle, command, pattern):
    Path("r.csv").write_text("ecg,bcg\n1,2\n3,4\n")
    assert_one_line(auricle(*command.split()), pattern)
    assert [path.name for path in Path().iterdir()] == ["r.csv"]


@pytest.mark.parametrize(("variable", "value"), [("PATH", ""), ("CXX", "no-such-c++")])
def test_a_missing_compiler(auricle, monkeypatch, variable, value):
    monkeypatch.delenv("CXX", raising=False)
    monkeypatch.setenv(variable, value)
    assert_one_line(auricle("run"), r"c\+\+ was not found; install a C\+\+ compiler")


def test_a_missing_simulator(auricle, monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setenv("SIM", "icarus")
    assert_one_line(auricle("sim"), "iverilog was not found; install")
