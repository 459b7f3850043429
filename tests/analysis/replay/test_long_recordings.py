"""Parts of a couple of minutes stand in for those of a long recording."""

import json
import tracemalloc
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from auricle.analysis.replay import hub, joined_parts, recording_parts
from auricle.analysis.replay.window_row import Row
from auricle.analysis.run import replay
from auricle.analysis.synthetic_recording import record_subject
from auricle.flow.copies import on_cores
from auricle.host.ppg_core.pulses import PulseVitals
from auricle.recordings.recording import Channel, Recording
from auricle.recordings.samples import Stored


@pytest.fixture(scope="module")
def subject():
    recording = record_subject(duration_s=270, ppg=True)[0]
    return {c.name: Channel(c.name, 1000 / 3, c.samples[::3]) for c in recording.channels}


def shorten(monkeypatch):
    monkeypatch.setattr(recording_parts, "WHOLE_S", 0)
    monkeypatch.setattr(recording_parts, "PART_S", 0)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"core": "ptt_processor"},
        {"build": "published"},
        {"detector": "asic", "engine": "golden"},
    ],
)
def test_the_parts_give_the_beats_of_the_whole(subject, monkeypatch, options):
    recording = Recording("r", (subject["ecg"], subject["bcg"]), start_s=50)
    whole = replay(recording, **options | {"engine": "golden"}).as_dict()
    shorten(monkeypatch)
    result = replay(recording, **options)
    found, windows = result.as_dict(), result.as_dict()["windows"]
    assert (len(result.joined.parts) > 1, found["mismatches"]) == (True, [])
    assert found["r_peaks_s"] == pytest.approx(whole["r_peaks_s"], abs=0.0041)
    assert sum(window["beats"] for window in windows) == len(found["r_peaks_s"])
    assert (windows[0]["start_s"], windows[-1]["end_s"]) == pytest.approx((50, 320), abs=0.005)
    overlap_s = 0.068 * ("build" in options)
    assert all(a["end_s"] - b["start_s"] == pytest.approx(overlap_s) for a, b in pairwise(windows))
    assert found["summary"]["rj_ms"] == pytest.approx(whole["summary"]["rj_ms"], abs=4)


@pytest.mark.parametrize(("roles", "seconds"), [("ecg red ir", 70), ("red ir", 130)])
def test_the_files_of_the_parts_are_one(auricle, subject, monkeypatch, roles, seconds):
    arrays = {role: subject[role].samples[: seconds * 1000 // 3] for role in roles.split()}
    np.savez("r.npz", fs=1000 / 3, **arrays)
    whole = replay(
        Recording("r", tuple(Channel(n, 1000 / 3, a) for n, a in arrays.items())),
        core="monitor",
        engine="golden",
    ).as_dict()
    shorten(monkeypatch)
    found = json.loads(
        auricle("run", "r.npz", "--core", "monitor", "--engine", "golden", "--json", "--out", ".")[
            1
        ]
    )
    assert found["windows"] != whole["windows"]
    assert found["pulses_s"] == pytest.approx(whole["pulses_s"], abs=0.01)
    for key in ("pulse_rate_bpm", "ratio_of_ratios", *["pat_ms"] * ("ecg" in roles)):
        assert found["summary"][key] == pytest.approx(whole["summary"][key], rel=0.01)
    time_s = np.loadtxt("r.photocurrents.csv", delimiter=",", skiprows=1, usecols=0)
    assert (np.diff(time_s).min() > 0, np.diff(time_s).max() < 0.013) == (True, True)
    assert time_s[-1] == pytest.approx(seconds, abs=0.02)
    assert Path("r.report.html").read_text().count("<tr data-start") == len(found["windows"])


@pytest.mark.parametrize(
    ("given_s", "settling_s", "first_s", "expected_s"),
    [((30, 31.8), (30,), (31.804, 33), (33,)), ((30,), (30.004, 31.8), (33,), (31.8, 33))],
)
def test_a_beat_on_a_seam_counts_once(given_s, settling_s, first_s, expected_s):
    rows = [
        Row(32, 64, len(t), t, None, PulseVitals(times_s=t)) for t in (given_s, settling_s, first_s)
    ]
    row = joined_parts._seamless(*rows, has_ecg=True)
    assert (row.r_peaks_s, row.pulse.times_s, row.beats) == (
        expected_s,
        expected_s,
        len(expected_s),
    )


def test_memory_does_not_grow_with_the_samples(subject, monkeypatch):
    shorten(monkeypatch)
    loop, peaks = subject["ecg"].samples, []
    for length in (280_000, 580_000):
        samples = Stored(length, lambda start, stop: loop.take(range(start, stop), mode="wrap"))
        tracemalloc.start()
        replay(Recording("r", (replace(subject["ecg"], samples=samples),)), engine="golden")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] - peaks[0] < 4 * 300_000


def test_results_do_not_depend_on_the_number_of_cores(subject, monkeypatch):
    shorten(monkeypatch)
    found = []
    for cores in (1, 3):
        with on_cores(cores):
            found.append(replay(Recording("r", (subject["ecg"], subject["ir"]))))
    assert len(found[0].joined.parts) == 3
    assert found[0].as_dict() == found[1].as_dict()
    assert found[1].as_dict()["matches_golden"]


def test_a_long_gap_is_not_replayed(subject, monkeypatch):
    def with_gap(channel):
        before, after = np.split(channel.samples[:20_000], 2)
        return replace(channel, samples=np.concatenate([before, np.full(200_000, np.nan), after]))

    def counted(settings, samples, *rest):
        ticks.append(len(samples["ecg"]))
        return replay_ticks(settings, samples, *rest)

    recording = Recording("r", (with_gap(subject["ecg"]), with_gap(subject["ir"])))
    ticks, replay_ticks = [], hub.replay_ticks
    monkeypatch.setattr(hub, "replay_ticks", counted)
    with on_cores(1):
        found = replay(recording).as_dict()
    assert found["mismatches"] == []
    assert sum(ticks) / 250 < 300
    assert [rate["time_s"] for rate in found["rates"]] == list(range(8, 661, 2))
    assert [w["start_s"] for w in found["windows"]] == list(range(0, 660, 16))
    assert found["windows"][0]["confident"]
    assert found["windows"][-2]["confident"]
    monkeypatch.setattr(hub, "_WINDOWS_TO_REST", 1000)
    whole = replay(recording, engine="golden").as_dict()
    assert all(found[key] == whole[key] for key in ("windows", "rates", "intervals", "summary"))
