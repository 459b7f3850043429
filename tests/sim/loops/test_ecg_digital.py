"""The compiled ECG controller in closed loop. Every run is also compared with the golden model."""

from dataclasses import replace

import numpy as np
import pytest

from auricle.analysis.ec57 import total
from auricle.analysis.run import replay
from auricle.analysis.synthetic_recording import record_subject
from auricle.golden.analog.ecg_asic import DESIGNED
from auricle.golden.subject import MEAN_SUBJECT, RATE_HZ, synthesize
from auricle.host.ecg_digital.driver import PATH_DELAY_S, PRESETS, beats_from
from auricle.recordings.readers import read_recording
from auricle.recordings.recording import Channel, Recording
from auricle.spec import ecg_digital as ecg
from auricle.spec.ecg_digital import CLOCK_HZ, Mode
from measure.labs import ecg_digital as lab

TIME_S = np.arange(300 * CLOCK_HZ) / CLOCK_HZ


def subject(duration_s=150, **changes):
    person = replace(MEAN_SUBJECT, **changes)
    body = synthesize(person, duration_s=duration_s, rng=np.random.default_rng(0))
    return lab.on_clock(Channel("ecg", RATE_HZ, body.electrodes_v)), body.r_peaks_s


def assert_perfect(loop, true_s, start_s):
    found = lab.score(true_s, loop.beats.time_s - PATH_DELAY_S, start_s)
    assert (found.sensitivity, found.predictivity) == (100, 100)
    assert abs(found.errors_s).max() < 0.004
    assert loop.beats.locked[-1]


@pytest.mark.parametrize("sign", [1, pytest.param(-1, marks=pytest.mark.sweep)])
def test_eight_records_from_reset(data, sign):
    scatters_s = []
    for name in lab.CLEAN_RECORDS:
        volts, true_s = lab.record(data / "mitdb" / name)
        loop = lab.run(sign * volts)
        found = lab.score(true_s, loop.beats.time_s - PATH_DELAY_S, lab.lock_s(loop))
        assert lab.lock_s(loop) <= 60, name
        assert min(found.sensitivity, found.predictivity) >= 99.5, name
        assert abs(found.errors_s.mean()) <= 3e-3, name
        scatters_s.append(found.errors_s.std())
    assert np.median(scatters_s) <= 1.25e-3


def test_at_the_ear_it_beats_the_chip(data):
    scores = []
    for name in lab.CLEAN_RECORDS:
        volts, true_s = lab.record(data / "mitdb" / name)
        loop = lab.run(lab.at_the_ear(volts, true_s), **PRESETS["ear"])
        scores.append(lab.score(true_s, loop.beats.time_s, 60))
    assert total(scores).sensitivity > 95.7
    assert total(scores).predictivity > 98.5


@pytest.mark.parametrize("offset_v", [-0.013, 0.016])
@pytest.mark.parametrize(("bpm", "sign"), [(44, 1), (76, -1), (165, -1)])
def test_any_rate_polarity_and_comparator_offset(bpm, sign, offset_v):
    volts, true_s = subject(heart_rate_bpm=bpm)
    loop = lab.run(sign * volts, replace(DESIGNED, offset_v=offset_v))
    assert lab.lock_s(loop) <= 60
    assert loop.beats.reverse.all() if sign < 0 else not loop.beats.reverse.any()
    assert_perfect(loop, true_s, lab.lock_s(loop))
    assert loop.beats.rr_s[1:] == pytest.approx(np.diff(loop.beats.time_s))


@pytest.mark.parametrize(
    ("settings", "sign", "by_s"),
    [
        ({"mode": Mode.PUBLISHED, "polarity": 1}, 1, 60),
        ({"mode": Mode.PUBLISHED}, -1, 80),
        ({"mode": Mode.ACCELERATED, "known_peak": 46, "polarity": 2}, -1, 15),
    ],
)
def test_the_published_calibrations(settings, sign, by_s):
    volts, true_s = subject()
    loop = lab.run(sign * volts, **settings)
    assert lab.lock_s(loop) <= by_s
    assert_perfect(loop, true_s, lab.lock_s(loop) + 2)


@pytest.mark.parametrize(("mode", "after_s"), [(Mode.ADAPTIVE, 15), (Mode.PUBLISHED, 90)])
@pytest.mark.parametrize("factor", [0.5, 2])
def test_it_recovers_when_the_amplitude_changes(mode, factor, after_s):
    volts, true_s = subject(300, mains_v=0)
    changed = volts * np.where(TIME_S[: len(volts)] < 100, 1, factor)
    assert_perfect(lab.run(changed, mode=mode, polarity=1), true_s, 100 + after_s)


@pytest.mark.parametrize("name", lab.CLEAN_RECORDS)
def test_so_it_does_on_real_records(data, name):
    volts, true_s = lab.record(data / "mitdb" / name)
    for before, after in ((1, 0.5), (0.5, 1)):
        loop = lab.run(volts[: len(TIME_S)] * np.where(TIME_S < 100, before, after))
        found = lab.score(true_s[true_s < 299], loop.beats.time_s, 130)
        assert min(found.sensitivity, found.predictivity) >= 98
        assert loop.beats.locked[-1]


@pytest.mark.parametrize("begins_s", [3, 8, 13, 17, 40])
@pytest.mark.parametrize("sign", [1, -1])
def test_electrodes_put_on_late(begins_s, sign):
    volts, true_s = subject(200)
    loop = lab.run(sign * volts * (TIME_S[: len(volts)] > begins_s))
    assert_perfect(loop, true_s, begins_s + 90)


NO_HEART = {
    "flat": 0 * TIME_S,
    "noise": 1e-3 * np.random.default_rng(0).standard_normal(len(TIME_S)),
    "slow noise": 2e-5 * np.random.default_rng(0).standard_normal(len(TIME_S)).cumsum(),
    **{f"{hz} Hz": 2e-3 * np.sin(2 * np.pi * hz * TIME_S) for hz in (50, 50.02, 60)},
}


@pytest.mark.parametrize("volts", NO_HEART.values(), ids=NO_HEART)
def test_without_a_heart_it_never_locks_and_no_rate_is_given(volts):
    for mode in Mode:
        assert not lab.run(volts, mode=mode).golden.epochs["locked"].any()
    recording = Recording("r", (Channel("ecg", CLOCK_HZ, volts),))
    result = replay(recording, detector="asic").as_dict()
    assert (result["summary"]["heart_rate_bpm"], result["r_peaks_s"]) == (None, [])


def test_an_irregular_rhythm_is_flagged_and_its_beats_are_kept():
    volts, true_s = subject(rr_scatter=0.3)
    loop = lab.run(volts)
    assert loop.beats.irregular[loop.beats.time_s > 40].all()
    assert not loop.beats.locked.any()
    assert lab.score(true_s, loop.beats.time_s, 40).sensitivity > 99


def test_a_rhythm_whose_pulses_are_not_believed_is_still_called_irregular(data):
    windows = replay(read_recording(data / "mitdb/203"), detector="asic", engine="golden").rows
    assert any(not row.beats for row in windows)
    assert all("irregular" in row.vitals.flags for row in windows)


def test_so_is_real_atrial_fibrillation(data):
    result = replay(read_recording(data / "mitdb/221"), detector="asic").as_dict()
    assert np.mean(["irregular" in window["flags"] for window in result["windows"]]) > 0.95
    found = lab.score(lab.record(data / "mitdb/221")[1], np.array(result["r_peaks_s"]), 60)
    assert min(found.sensitivity, found.predictivity) > 98


@pytest.mark.parametrize(
    ("name", "patient", "sensitivity", "predictivity"),
    [
        ("ppg", "22", 98, 99),
        ("bcg", "", 85, 90),
        ("breath", "04", 98, 98),
        ("breath", "41", 98, 98),
    ],
)
def test_other_signals(data, name, patient, sensitivity, predictivity):
    found = lab.other_signal(data, name, patient)[1]
    assert found.sensitivity >= sensitivity
    assert found.predictivity >= predictivity


def test_the_asic_gives_the_beats_and_the_ptt_processor_still_gives_rj():
    recording, body = record_subject(duration_s=65)
    result = replay(replace(recording, start_s=7), detector="asic").as_dict()
    first, second = result["windows"]
    assert (first["flags"], second["flags"]) == (["unlocked", "doubtful"], [])
    assert result["summary"]["rj_ms"] == pytest.approx(166, abs=6)
    assert result["r_peaks_s"][-30:] == pytest.approx(7 + body.r_peaks_s[-30:], abs=0.004)


@pytest.mark.parametrize("seconds", [0.001, 15])
def test_a_recording_shorter_than_the_survey_gives_nothing(seconds):
    channel = Channel("ecg", CLOCK_HZ, subject()[0][: round(seconds * CLOCK_HZ)])
    summary = replay(Recording("r", (channel,)), detector="asic").as_dict()["summary"]
    assert (summary["heart_rate_bpm"], "unlocked" in summary["flags"]) == (None, True)


def test_a_gap_gives_no_rate_for_its_window():
    volts = subject(95)[0]
    volts[70 * CLOCK_HZ : 72 * CLOCK_HZ] = np.nan
    result = replay(Recording("r", (Channel("ecg", CLOCK_HZ, volts),)), detector="asic").as_dict()
    assert [(w["heart_rate_bpm"] is None, "gap" in w["flags"]) for w in result["windows"]] == [
        (False, False),
        (False, False),
        (True, True),
    ]


def test_times_go_on_past_the_counters_wrap():
    words = np.array([[0x8000, 0, 0xFF00, 0xFFFF, 0xFFFF, 9], [0x8000, 0, 0x0100, 0, 0x200, 9]])
    beats = beats_from(ecg.ENTRY.unpack(words), {})
    assert np.diff(beats.time_s) == pytest.approx(beats.rr_s[1])
    assert np.isnan(beats.rr_s[0])
