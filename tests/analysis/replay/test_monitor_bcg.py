"""The heart rate from a BCG alone, and the monitor's verdict on it."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy import signal

from auricle.analysis import run as verb
from auricle.analysis.synthetic_recording import record_subject
from auricle.golden.analog.imperfections import band_noise
from auricle.golden.subject import MEAN_SUBJECT, SUBJECTS
from auricle.recordings.readers import read_recording
from auricle.recordings.recording import Channel, Recording

replay = partial(verb.replay, core="monitor")
RATE_HZ = 250
TIME_S = np.arange(31 * RATE_HZ) / RATE_HZ
# A beat's bursts as (delay in s, height, pitch in Hz, width in s), and the band of the noise.
PLACES = {
    "head": ([(0.16, 1, 6, 0.06)], (1, 10)),
    "bed": ([(0.25, 1, 5.5, 0.15)], (1, 12)),
    "chest": ([(0.08, 1, 15, 0.035), (0.38, 0.6, 20, 0.03)], (1, 30)),
}


def beating(place, intervals_s, heights=(1,), noise=0.08):
    """The intervals and the heights repeat. Returns the signal and its beats' times."""
    rng = np.random.default_rng(1)
    beats_s = np.cumsum(np.resize(intervals_s, 200) * rng.normal(1, 0.02, 200))
    beats_s = beats_s[beats_s < TIME_S[-1]]
    bursts, band_hz = PLACES[place]
    values = band_noise(rng, len(TIME_S), RATE_HZ, band_hz, noise)
    for delay_s, height, pitch_hz, width_s in bursts:
        lags_s = np.subtract.outer(TIME_S, beats_s + delay_s)
        waves = np.exp(-0.5 * (lags_s / width_s) ** 2) * np.cos(2 * np.pi * pitch_hz * lags_s)
        values += height * waves @ np.resize(heights, len(beats_s))
    return values, beats_s


def windows(values, rate_hz=RATE_HZ):
    recording = Recording("r", (Channel("bcg", rate_hz, values),))
    return replay(recording, engine="golden").as_dict()["windows"]


def judged(values, beats_s, rate_hz=RATE_HZ):
    """Each window's error in beats a minute, which is NaN if it has no rate, and its verdict."""
    errors, confident = [], []
    for window in windows(values, rate_hz):
        own_s = beats_s[(beats_s >= window["start_s"]) & (beats_s < window["end_s"])]
        errors.append(abs((window["bcg_rate_bpm"] or np.nan) - 60 / np.diff(own_s).mean()))
        confident.append(window["confident"])
    return np.array(errors), np.array(confident)


def bcg_of(recording):
    return next(channel.samples for channel in recording.channels if channel.name == "bcg")


@pytest.mark.parametrize(
    ("place", "bpm"),
    [
        *(("head", bpm) for bpm in (42, 60, 90, 130, 180)),
        *(("bed", bpm) for bpm in (42, 55, 70, 85)),
        *(("chest", bpm) for bpm in (45, 60, 75, 120)),
    ],
)
def test_a_steady_heart_is_read_with_confidence(place, bpm):
    errors, confident = judged(*beating(place, [60 / bpm]))
    assert errors.max() <= 2
    assert confident.all()


@pytest.mark.parametrize("bpm", [85, 95, 100, 105])
def test_a_chests_two_bursts_are_one_beat_even_when_they_are_evenly_spaced(bpm):
    assert judged(*beating("chest", [60 / bpm]))[0].max() <= 2


@pytest.mark.parametrize("bpm", [32, 36, 200])
def test_the_ends_of_the_range_have_a_rate(bpm):
    assert judged(*beating("head", [60 / bpm]))[0].max() <= 2


@pytest.mark.parametrize("place", PLACES)
def test_either_way_up_gives_the_same(place):
    values, _ = beating(place, [0.9], noise=0.25)
    up, down = (
        [(w["bcg_rate_bpm"], w["confident"]) for w in windows(v)] for v in (values, -values)
    )
    assert up == down
    assert [rate for rate, _ in up] == pytest.approx([60 / 0.9] * 2, abs=2)


def test_the_published_subjects_upside_down():
    found = []
    for seed, subject in enumerate(SUBJECTS.values()):
        recording, body = record_subject(subject, duration_s=31, seed=seed)
        found.append(judged(-bcg_of(recording), body.r_peaks_s, 1000))
    errors, confident = np.concatenate(found, axis=1)
    assert np.mean(errors <= 2) >= 0.85
    assert errors[confident > 0].max() <= 2


@pytest.mark.parametrize("band_hz", [(0.2, 3), (1, 10), (2, 6), (4, 7), (8, 25), (0.5, 100)])
def test_noise_gives_no_rate(band_hz):
    noise = band_noise(np.random.default_rng(0), 64 * RATE_HZ, RATE_HZ, band_hz, 1)
    assert {(w["bcg_rate_bpm"], w["confident"]) for w in windows(noise)} == {(None, False)}


@pytest.mark.parametrize(
    "hz", [0, 0.25, 0.6, 1.2, 2, 3.1, 5.2, 9, 11.8, 15.4, 20.6, 30.7, 50, 61.5]
)
def test_a_steady_vibration_is_not_confident(hz):
    assert not any(window["confident"] for window in windows(np.sin(2 * np.pi * hz * TIME_S)))


@pytest.mark.parametrize("steps_hz", [1.3, 1.8, 2.3])
def test_a_walk_is_not_confident_even_if_its_size_is_unknown(steps_hz):
    phase = 2 * np.pi * steps_hz * TIME_S
    walk = np.sin(phase) + 0.4 * np.sin(2 * phase + 1) + 0.02 * beating("head", [0.7])[0]
    assert not any(window["confident"] for window in windows(walk))


@pytest.mark.parametrize("place", ["head", "chest"])
@pytest.mark.parametrize(
    ("intervals_s", "heights"),
    [
        pytest.param([1.12, 0.48], [1], id="bigeminy"),
        pytest.param([1.3, 0.7], [1, 0.6], id="weak bigeminy"),
        pytest.param([1.1, 0.8, 0.5], [1, 1, 0.7], id="trigeminy"),
        pytest.param([0.75], [1, 0.6], id="alternans"),
        pytest.param([0.75, 1.5], [1], id="every third beat dropped"),
        pytest.param([0.75] * 4 + [1.5], [1], id="every sixth beat dropped"),
        pytest.param(np.random.default_rng(0).uniform(0.4, 1.1, 99), [1, 0.8], id="fibrillation"),
        *(pytest.param([60 / bpm], [1], id=f"{bpm} bpm") for bpm in (22, 28, 225, 260, 300)),
    ],
)
def test_an_odd_rhythm_is_right_or_not_confident(place, intervals_s, heights):
    errors, confident = judged(*beating(place, intervals_s, heights))
    assert np.all(errors[confident] <= 5)


@pytest.mark.parametrize("height", [1, 0.6])
def test_bigeminy_on_a_bed_is_not_confidently_halved(height):
    assert not judged(*beating("bed", [1.12, 0.48], [1, height]))[1].any()


@pytest.mark.parametrize("sway", [3, 10])
def test_a_chest_under_one_count_is_read_through_sway(sway):
    values, beats_s = beating("chest", [0.8])
    swaying = band_noise(np.random.default_rng(0), len(values), RATE_HZ, (0.1, 4), sway)
    assert judged(np.rint(0.6 * (values / values.std() + swaying)), beats_s)[0].max() <= 2


def test_a_brief_movement_leaves_a_rate_that_is_not_confident():
    values, beats_s = beating("chest", [0.8])
    errors, confident = judged(values + 40 * np.sin(9 * TIME_S) * (abs(TIME_S - 8) < 0.7), beats_s)
    assert (errors.max() <= 2, confident.tolist()) == (True, [False, True])


@pytest.mark.parametrize("rj_ms", [130, 166, 200])
def test_j_gives_the_transit_time_without_an_ecg(rj_ms):
    recording, _ = record_subject(replace(MEAN_SUBJECT, rj_ms=rj_ms), duration_s=31, ppg=True)
    channels = tuple(channel for channel in recording.channels if channel.name != "ecg")
    summary = replay(replace(recording, channels=channels), engine="golden").as_dict()["summary"]
    assert summary["ptt_ms"] == pytest.approx(MEAN_SUBJECT.ptt_ms, abs=5)


def test_a_real_bcg_is_read_to_half_a_beat_a_minute(data):
    recording = read_recording(data / "bcg/ecg_bcg.csv")
    ecg, bcg = (channel.samples for channel in recording.channels)
    qrs = np.abs(signal.sosfiltfilt(signal.butter(4, (8, 25), "band", fs=500, output="sos"), ecg))
    r_waves, _ = signal.find_peaks(qrs, height=np.quantile(qrs, 0.99) / 2, distance=300)
    errors, confident = judged(bcg, r_waves / 500, 500)
    assert (len(errors), errors.max() <= 0.5, errors.mean() <= 0.15) == (17, True, True)
    assert confident.mean() >= 0.9
