"""A summary rests on confident values alone, and says on how much of the recording."""

import csv
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from auricle.analysis.replay.window_row import Row
from auricle.analysis.run import replay
from auricle.analysis.summary import summed
from auricle.analysis.synthetic_recording import put_through
from auricle.host.hub.units import Rate
from auricle.host.ptt_processor.units import Vitals
from auricle.recordings.readers import read_recording


def test_each_confident_stretch_counts_by_its_length():
    spans = ((0, 10, 60, True), (10, 40, 200, False), (40, 70, 90, True))
    windows = [{"start_s": a, "end_s": b, "heart_rate_bpm": bpm} for a, b, bpm, _ in spans]
    nothing = Vitals(heart_rate_bpm=None, rj_ms=None, ij_ms=None, flags=())
    rows = [Row(a, b, 0, (), replace(nothing, confident=sure)) for a, b, _, sure in spans]
    assert summed("heart_rate_bpm", windows, rows) == (82.5, round(4 / 7, 4))
    rates = [Rate(14, 120, True), Rate(16, 140, True), Rate(30, 250, False)]
    mean_bpm = (10 * 60 + 4 * 130 + 2 * 140 + 30 * 90) / 46
    assert summed("heart_rate_bpm", windows, rows, rates) == (round(mean_bpm, 2), round(46 / 70, 4))


def test_a_run_counts_as_well_as_the_rest_before_it():
    recording, truth = put_through("run")
    wrist = tuple(each for each in recording.channels if each.name not in ("ecg", "bcg"))
    summary = replay(replace(recording, channels=wrist), engine="golden").as_dict()["summary"]
    true_bpm = truth["heart_rate_bpm"].values.mean()
    assert summary["heart_rate_bpm"] == pytest.approx(true_bpm, abs=6)
    assert summary["pulse_rate_bpm"] == pytest.approx(true_bpm, abs=6)
    assert 0.7 < summary["confident_share"] <= 1


def test_electrode_noise_has_no_headline(auricle, data):
    noise = read_recording(data / "nstdb/em").channels[0]
    Path("study").mkdir()
    np.savetxt("study/em.csv", noise.samples[: 120 * 360], header="ecg", comments="")
    assert auricle("run", "study", "--fs", 360, "--engine", "golden", "--jobs", 1)[::2] == (0, "")
    windows = csv.DictReader(Path("auricle-out/em.windows.csv").read_text().splitlines())
    assert any(window["heart_rate_bpm"] for window in windows)
    (row,) = csv.DictReader(Path("auricle-out/summary.csv").read_text().splitlines())
    assert (row["heart_rate_bpm"], row["confident"], row["confident_share"]) == ("", "False", "0.0")
    tiles = re.search(r'id="vitals">(.*?)<h2', Path("auricle-out/em.report.html").read_text(), re.S)
    assert "<b>" not in tiles[1]


def test_the_share_is_shown(auricle):
    out = auricle("run", "--manoeuvre", "walk", "--core", "monitor", "--engine", "golden")[1]
    assert "rests on the 57% of the time" in out
    assert "From 57% of the time" in Path("auricle-out/synthetic.report.html").read_text()
