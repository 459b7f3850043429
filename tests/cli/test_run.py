import csv
import json
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread

from auricle.analysis.synthetic_recording import record_subject


@pytest.fixture
def file(short_recording, tmp_path):
    columns = [np.arange(20_000) / 1000, *(channel.samples for channel in short_recording.channels)]
    path = tmp_path / "r $^$.csv"
    np.savetxt(path, np.transpose(columns), "%g", ",", header="time_s,ecg,bcg", comments="")
    return path


def test_json_keeps_the_contract(auricle, file):
    status, out, _ = auricle("run", file, "--build", "published", "--json")
    report = json.loads(out)
    assert status == 0
    assert (report["format"], report["engine"], report["matches_golden"]) == (1, "rtl", True)
    assert {"start_s", "heart_rate_bpm", "rj_ms", "ij_ms", "flags"} <= report["windows"][0].keys()
    of_the_hub = "rmssd_ms sdnn_ms fibrillation_share breathing_per_min perfusion_percent steps"
    assert report["summary"] == {
        **dict.fromkeys(of_the_hub.split()),
        "heart_rate_bpm": pytest.approx(76, abs=1),
        "rj_ms": pytest.approx(166, abs=6),
        "ij_ms": pytest.approx(70, abs=8),
        "pat_ms": None,
        "ptt_ms": None,
        "pulse_rate_bpm": None,
        "bcg_rate_bpm": None,
        "ratio_of_ratios": None,
        "flags": ["no_ppg"],
        "confident": None,
        "confident_share": None,
        "shares": dict.fromkeys(("pat_ms", "ptt_ms", "pulse_rate_bpm", "bcg_rate_bpm"), 0)
        | dict.fromkeys(of_the_hub.split(), 0)
        | {"ratio_of_ratios": 0, "heart_rate_bpm": 1, "rj_ms": 1, "ij_ms": 1},
    }


def test_the_files_hold_what_was_printed(auricle, file):
    report = json.loads(auricle("run", file, "--json", "--out", "a/b")[1])
    saved = {path.name.removeprefix(file.stem): path for path in Path("a/b").iterdir()}
    assert json.loads(saved[".result.json"].read_text()) == report
    window, _ = csv.DictReader(saved[".windows.csv"].read_text().splitlines())
    assert (window["rj_ms"], window["format"]) == (str(report["windows"][0]["rj_ms"]), "1")
    beats = np.loadtxt(saved[".beats.csv"], delimiter=",", skiprows=1)
    assert beats[:, 0].tolist() == report["r_peaks_s"]
    assert imread(saved[".plot.png"]).std() > 0.05


def test_the_golden_engine_needs_no_compiler_and_claims_no_match(auricle, file, monkeypatch):
    rtl = json.loads(auricle("run", file, "--json")[1])
    monkeypatch.setenv("PATH", "")
    golden = json.loads(auricle("run", file, "--json", "--engine", "golden")[1])
    assert golden == rtl | {"engine": "golden", "matches_golden": None}


def test_without_a_file_it_says_synthetic(auricle):
    status, out, _ = auricle("run", "--engine", "golden")
    assert status == 0
    assert out.startswith("Synthetic subject")
    overall = next(line for line in out.splitlines() if line.startswith("All")).split()
    assert float(overall[6]) == pytest.approx(0.52, rel=0.02)


def test_only_the_rtl_is_said_to_match(auricle, file):
    assert "matches the golden model" in auricle("run", file)[1]
    assert "matches the golden model" not in auricle("run", file, "--engine", "golden")[1]


def test_the_released_columns_keep_their_places(auricle, file):
    auricle("run", file, "--engine", "golden", "--out", ".")
    header = Path(f"{file.stem}.windows.csv").read_text().splitlines()[0]
    assert header.startswith("start_s,end_s,beats,heart_rate_bpm,rj_ms,ij_ms,flags,format,")


def test_red_and_infrared_give_photocurrents(auricle):
    body = record_subject(duration_s=8)[1]
    np.savetxt("p.csv", np.transpose([5e4 * body.ir, 9e4 * body.red]), "%.1f", ",")
    command = ("run", "p.csv", "--fs", 1000, "--red", 1, "--ir", 0, "--json", "--out", ".")
    command += ("--core", "monitor")
    status, out, _ = auricle(*command)
    report = json.loads(out)
    assert (status, report["matches_golden"]) == (0, True)
    assert json.loads(auricle(*command, "--engine", "golden")[1])["summary"] == report["summary"]

    rows = list(csv.DictReader(Path("p.photocurrents.csv").read_text().splitlines()))
    assert (rows[0]["red_a"], rows[0]["flags"], rows[0]["format"]) == ("", "clipped changed", "1")
    assert float(rows[-1]["time_s"]) == pytest.approx(8, abs=0.01)
    assert float(rows[-1]["red_a"]) == pytest.approx(30e-6, rel=0.02)
    assert float(rows[-1]["led_ir_a"]) == pytest.approx(7.5e-3, rel=0.02)
    (window,) = csv.DictReader(Path("p.windows.csv").read_text().splitlines())
    assert float(window["ratio_of_ratios"]) == report["summary"]["ratio_of_ratios"]
    assert imread("p.plot.png").std() > 0.05


@pytest.mark.parametrize("rows", [1, 3000])
def test_no_beats_is_a_result_not_an_error(auricle, rows):
    Path("flat.csv").write_text("ecg,bcg\n" + "1,1\n" * rows)
    status, out, _ = auricle("run", "flat.csv", "--fs", 250)
    assert status == 0
    overall = out.splitlines()[4].split()
    assert (overall[:5], "no_beat" in overall) == (["All", "0", "-", "-", "-"], True)


def test_a_channel_that_ends_early_is_named(auricle):
    np.savez("r.npz", ecg=np.ones(1000), ecg_fs=100, bcg=np.ones(1000), bcg_fs=500)
    assert auricle("run", "r.npz", "--engine", "golden")[2] == "The BCG ends early, after 2 s.\n"


def test_the_asic_as_detector(auricle):
    body = record_subject(duration_s=90)[1]
    np.savetxt("e.csv", -1e3 * body.electrodes_v, header="II", comments="")
    command = ("run", "e.csv", "--fs", 1000, "--detector", "asic", "--json", "--out", ".")
    status, out, _ = auricle(*command)
    report = json.loads(out)
    assert (status, report["matches_golden"], report["detector"]) == (0, True, "asic")
    assert (report["ecg_inverted"], report["summary"]["rj_ms"]) == (True, None)
    assert report["summary"]["heart_rate_bpm"] == pytest.approx(76, abs=1.5)
    late_s = [at_s for at_s in report["r_peaks_s"] if at_s > 30]
    assert late_s == pytest.approx(body.r_peaks_s[body.r_peaks_s > 30], abs=0.003)
    golden = json.loads(auricle(*command, "--engine", "golden")[1])
    assert golden == report | {"engine": "golden", "matches_golden": None}
    assert imread("e.plot.png").std() > 0.05
