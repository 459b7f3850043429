"""The extended build, from recordings to vitals."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from wfdb.processing import xqrs_detect

from auricle.analysis import run as verb
from auricle.analysis.ec57 import match
from auricle.analysis.score import score
from auricle.analysis.synthetic_recording import record_subject
from auricle.golden.subject import MEAN_SUBJECT, SUBJECTS
from auricle.recordings.readers import read_recording
from auricle.recordings.recording import Channel, Recording
from measure.labs.ecg_digital import CLEAN_RECORDS

replay = partial(verb.replay, core="ptt_processor")
RECORDING, BODY = record_subject()
ECG, BCG = (channel.samples - channel.samples.mean() for channel in RECORDING.channels)
TIME_S = np.arange(len(ECG)) / 1000
R_CODES = 410  # 1 mV through the front end.
NOISE = np.random.default_rng(0).standard_normal(len(ECG))


def report(rate_hz=1000, **signals):
    channels = tuple(Channel(name, rate_hz, values) for name, values in signals.items())
    result = replay(Recording("r", channels)).as_dict()
    assert (result["build"], result["matches_golden"]) == ("extended", True)
    return result


def assert_finds(result, true_s, *left_out):
    """Every beat and no other, to 4 ms, but for the spans ``left_out``."""
    found_s = np.array(result["r_peaks_s"])
    apart = np.abs(found_s[:, np.newaxis] - true_s) > 0.004
    wrong_s = [*found_s[apart.all(axis=1)], *true_s[apart.all(axis=0)]]
    spans = (*left_out, (TIME_S[-1] - 0.1, np.inf))
    assert [t for t in wrong_s if not any(low < t < high for low, high in spans)] == []


@pytest.mark.sweep
def test_all_of_mit_bih(data):
    """On the model, for speed; the tests below hold the RTL to it."""
    gross = score([data / "mitdb"], core="ptt_processor", engine="golden")["gross"]
    assert gross["beats"] == 91_285
    assert gross["f1"] >= 99.84


@pytest.mark.parametrize(
    "name",
    [pytest.param(n, marks=[pytest.mark.sweep] * (n not in ("100", "112"))) for n in CLEAN_RECORDS],
)
def test_r_is_located_whichever_way_it_points(data, name):
    result = score([data / "mitdb" / name], core="ptt_processor")
    assert result["matches_golden"] is True
    assert abs(result["gross"]["error_mean_ms"]) <= 4
    assert result["gross"]["error_sd_ms"] <= 2


@pytest.mark.parametrize("name", ["108", "112", "203", "207"])
def test_negating_the_ecg_changes_nothing(data, name):
    ecg = read_recording(data / "mitdb" / name).channels[0].samples[:200_000]
    upright, negated = (report(360, ecg=sign * ecg) for sign in (1, -1))
    assert (upright["r_peaks_s"], upright["windows"]) == (negated["r_peaks_s"], negated["windows"])


def test_no_worse_than_xqrs_under_noise_stress(data):
    ours = score([data / "nstdb"], core="ptt_processor")["records"]
    theirs = score([data / "nstdb"], detector="xqrs")["records"]
    assert [row["record"] for row in ours] == ["118e06", "118e24"]
    assert all(row["f1"] >= rival["f1"] for row, rival in zip(ours, theirs, strict=True))


def test_t_waves_as_tall_as_r():
    t_waves = sum(np.exp(-0.5 * ((TIME_S - r_s - 0.25) / 0.04) ** 2) for r_s in BODY.r_peaks_s)
    assert_finds(report(ecg=ECG + R_CODES * t_waves), BODY.r_peaks_s)


@pytest.mark.parametrize("hz", [49.9, 50, 60, 60.1])
def test_mains_at_three_times_the_qrs(hz):
    assert_finds(report(ecg=ECG + 3 * R_CODES * np.sin(2 * np.pi * hz * TIME_S)), BODY.r_peaks_s)


@pytest.mark.parametrize("from_s", [0, 30])
@pytest.mark.parametrize("noise", [0, 1])
def test_a_minute_of_flat_line_and_a_prompt_start(from_s, noise):
    flat = (from_s <= TIME_S) & (from_s + 60 > TIME_S)
    result = report(ecg=np.where(flat, noise * NOISE, ECG))
    assert_finds(result, BODY.r_peaks_s[~flat[(1000 * BODY.r_peaks_s).astype(int)]])


def test_noise_that_outlasts_every_counter():
    noise = 2 * R_CODES * np.random.default_rng(1).standard_normal(600_000)
    result = report(ecg=np.concatenate([noise, ECG]))
    found_s = np.array(result["r_peaks_s"]) - 600
    assert found_s[found_s > 10] == pytest.approx(BODY.r_peaks_s[BODY.r_peaks_s > 10], abs=0.004)
    assert {window["heart_rate_bpm"] for window in result["windows"] if window["end_s"] < 600} == {
        None
    }


@pytest.mark.parametrize("bpm", [76, 220])
@pytest.mark.parametrize(("factor", "settle_s"), [(0.5, 0), (2, 0), (0.15, 8), (6, 5)])
def test_sudden_changes_of_amplitude(factor, settle_s, bpm):
    recording, body = record_subject(replace(MEAN_SUBJECT, heart_rate_bpm=bpm))
    ecg = recording.channels[0].samples - 2048
    settle_s = settle_s or 5 * (bpm > 200)
    result = report(ecg=ecg * np.where(TIME_S < 60, 1, factor))
    assert_finds(result, body.r_peaks_s, (0, 8 * (factor > 2)), (59.8, 60.1 + settle_s))


@pytest.mark.parametrize("bpm", [30, 45, 120, 180, 220])
def test_no_halving_or_doubling(bpm):
    recording, body = record_subject(replace(MEAN_SUBJECT, heart_rate_bpm=bpm))
    result = replay(recording).as_dict()
    assert_finds(result, body.r_peaks_s)
    rates = [window["heart_rate_bpm"] for window in result["windows"]]
    assert np.mean(rates) == pytest.approx(bpm, rel=0.02)


@pytest.mark.parametrize(
    "rj_ms", [None, *(pytest.param(each, marks=pytest.mark.sweep) for each in (100, 300))]
)
def test_rj_of_the_thirteen_subjects(rj_ms):
    errors_ms = []
    for subject in SUBJECTS.values():
        subject = replace(subject, rj_ms=rj_ms or subject.rj_ms)
        result = replay(record_subject(subject)[0]).as_dict()
        errors_ms += [window["rj_ms"] - subject.rj_ms for window in result["windows"]]
    assert np.mean(np.abs(errors_ms)) <= 4


def test_rj_of_the_real_bcg_shifted_through_the_range(data):
    ecg, bcg = (channel.samples for channel in read_recording(data / "bcg/ecg_bcg.csv").channels)
    errors_ms = []
    for rj_ms in range(100, 301, 50):
        result = report(500, ecg=ecg, bcg=np.roll(bcg, (rj_ms - 160) // 2))
        errors_ms += [window["rj_ms"] - rj_ms for window in result["windows"]]
    assert np.mean(np.abs(errors_ms)) <= 4
    found = match(xqrs_detect(ecg / 2000, 500, verbose=False) / 500, np.array(result["r_peaks_s"]))
    assert found.f1 == 100


@pytest.mark.parametrize("at_s", [0, 2, 14, 29, 75])
def test_a_burst_of_motion_does_not_move_rj(at_s):
    size = 20 * np.ptp(BCG[:2000])
    burst = size / 2 * np.sin(2 * np.pi * 4.3 * TIME_S) * ((at_s <= TIME_S) & (at_s + 2 > TIME_S))
    still, moved = (report(ecg=ECG, bcg=BCG + extra) for extra in (0, burst))
    assert "motion" in moved["summary"]["flags"]
    assert "motion" not in still["summary"]["flags"]
    assert moved["summary"]["rj_ms"] == pytest.approx(still["summary"]["rj_ms"], abs=2)
    for before, after in zip(still["windows"], moved["windows"], strict=True):
        assert after["rj_ms"] == pytest.approx(before["rj_ms"], abs=4)


def test_a_still_person_is_not_flagged_for_motion():
    for seed, subject in enumerate(SUBJECTS.values()):
        recording = record_subject(subject, duration_s=65, seed=seed)[0]
        assert "motion" not in replay(recording, engine="golden").as_dict()["summary"]["flags"]


NO_HEARTBEAT = {
    "flat": 0 * BCG,
    "white noise": NOISE,
    "vibration": np.sin(2 * np.pi * 7 * TIME_S),
    "sway": record_subject(replace(MEAN_SUBJECT, i_mg=0, j_mg=0, k_mg=0))[0].channels[1].samples,
    "another heart": record_subject(SUBJECTS["H002"], seed=5)[0].channels[1].samples,
}


@pytest.mark.parametrize("bcg", NO_HEARTBEAT.values(), ids=NO_HEARTBEAT)
def test_a_bcg_with_no_heartbeat_is_flagged(bcg):
    recording = Recording("r", (Channel("ecg", 1000, ECG), Channel("bcg", 1000, bcg)))
    result = replay(recording, bcg="bcg").as_dict()
    assert result["matches_golden"]
    for window in result["windows"]:
        assert (window["rj_ms"], window["ij_ms"]) == (None, None)
        assert "no_heartbeat" in window["flags"]
        assert window["heart_rate_bpm"] == pytest.approx(76, abs=1)
