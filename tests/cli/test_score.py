import json
import sys
from pathlib import Path

import numpy as np
import pytest
import wfdb

from auricle.analysis.synthetic_recording import record_subject


@pytest.fixture
def beats(auricle):
    """Writes db/a, whose annotations lack one beat. Returns how many they have from 30 s."""
    body = record_subject(duration_s=60)[1]
    Path("db").mkdir()
    volts = body.electrodes_v[::4, np.newaxis] - body.electrodes_v.mean()
    wfdb.wrsamp("a", 250, ["mV"], ["II"], 1e3 * volts, fmt=["16"], write_dir="db")
    marks = np.rint(250 * np.delete(body.r_peaks_s, -5)).astype(int)
    wfdb.wrann("a", "atr", np.append(1, marks), ["+", *"N" * len(marks)], write_dir="db")
    return int((marks >= 7500).sum())


@pytest.mark.parametrize(
    "options",
    [
        "",
        "--core ptt_processor",
        "--build published",
        "--detector asic",
        "--detector xqrs",
        "--detector sleepecg",
    ],
)
def test_every_detector_under_one_scorer(auricle, beats, options):
    status, out, _ = auricle("score", "db", "db/a.hea", "--start", 30, "--json", *options.split())
    report = json.loads(out)
    assert (status, report["format"], len(report["records"])) == (0, 1, 1)
    assert report["records"][0] == {"record": "a", **report["gross"]}
    assert [report["gross"][key] for key in ("beats", "missed", "false")] == [beats, 0, 1]
    assert report["gross"]["predictivity"] == pytest.approx(100 * beats / (beats + 1), abs=0.001)


def test_the_table(auricle, beats):
    out = auricle("score", "db/a", "--start", 30, "--engine", "golden")[1]
    assert out.splitlines()[-1].split()[:5] == ["Gross", str(beats), "0", "1", "100.00"]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("db/a", "no beat after 300 s; give a smaller --start"),
        (".", "holds no annotated record"),
        ("absent", "is no WFDB record"),
        ("db/b.hea", "b.atr does not exist"),
        ("db/c.hea", "c.atr"),
        ("db/d.hea", "cut short"),
        ("db/a --start nan", "give 0 or more"),
        ("db/a --detector other", "choose from ptt, asic, xqrs, sleepecg"),
        ("db/a --start 0 --detector sleepecg", "pip install sleepecg"),
        ("db/a --ecg V9", "is no channel"),
    ],
)
def test_bad_input(auricle, beats, monkeypatch, command, message):
    monkeypatch.setitem(sys.modules, "sleepecg", None)
    for name in "bcd":
        Path(f"db/{name}.hea").write_text(Path("db/a.hea").read_text())
    Path("db/c.atr").write_bytes(b"\x01\x02\x03")
    Path("db/d.atr").write_bytes(Path("db/a.atr").read_bytes()[:60])
    status, out, err = auricle("score", *command.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
