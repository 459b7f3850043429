from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from auricle.analysis.synthetic_recording import record_subject
from auricle.golden.subject import MEAN_SUBJECT, SUBJECTS, synthesize
from auricle.spec.errors import InputError


def beats(values, r_peaks_s, before_ms, after_ms):
    return values[
        np.rint(1000 * r_peaks_s[1:-2, None]).astype(int) + np.arange(-before_ms, after_ms)
    ]


def test_the_table_has_the_thesis_means():
    assert len(SUBJECTS) == 13
    for field, digits in (
        ("heart_rate_bpm", 0),
        ("rj_ms", 0),
        ("i_mg", 1),
        ("j_mg", 1),
        ("k_mg", 1),
        ("nsde", 2),
    ):
        mean = np.mean([getattr(subject, field) for subject in SUBJECTS.values()])
        assert round(mean, digits) == getattr(MEAN_SUBJECT, field)


def test_a_seed_fixes_the_recording():
    first, again, other = (record_subject(duration_s=5, seed=s)[0].channels[1] for s in (3, 3, 4))
    assert np.array_equal(first.samples, again.samples)
    assert not np.array_equal(first.samples, other.samples)


@pytest.mark.parametrize("subject", SUBJECTS.values(), ids=SUBJECTS)
def test_the_truth_is_in_the_signals(subject):
    quiet = replace(subject, nsde=0, mains_v=0, muscle_v_rms=0)
    body = synthesize(quiet, duration_s=120, rng=np.random.default_rng(0))
    assert 60 / np.diff(body.r_peaks_s).mean() == pytest.approx(subject.heart_rate_bpm, rel=0.01)
    assert beats(body.electrodes_v, body.r_peaks_s, 100, 100).mean(0).argmax() == 100
    bcg_mg = 1000 * (beats(body.acceleration_g, body.r_peaks_s, 0, 320).mean(0) - 1)
    rj = int(subject.rj_ms)
    assert bcg_mg.argmax() == rj
    expected = [subject.i_mg, subject.j_mg, subject.k_mg]
    assert bcg_mg[[rj - 70, rj, rj + 75]] == pytest.approx(expected, abs=0.15)


@pytest.mark.parametrize("subject", SUBJECTS.values(), ids=SUBJECTS)
def test_the_scatter_is_the_published_nsde(subject):
    recording, body = record_subject(subject)
    band = signal.butter(4, [0.7, 14], "band", fs=1000, output="sos")
    bcg_mg = signal.sosfiltfilt(band, recording.channels[1].samples / 4.096)
    rows = beats(bcg_mg, body.r_peaks_s, 100, 500)
    assert (rows - rows.mean(0)).std() / subject.j_mg == pytest.approx(subject.nsde, abs=0.03)


def test_breathing_and_mains_show_where_they_were_put():
    subject = replace(MEAN_SUBJECT, mains_hz=50, breaths_per_minute=12)
    body = synthesize(subject, duration_s=100, rng=np.random.default_rng(0))
    for values, lowest_hz, expected in (
        (body.electrodes_v, 20, 50),
        (body.acceleration_g, 0.05, 0.2),
    ):
        hz, power = signal.periodogram(values, 1000)
        assert hz[(power * (hz > lowest_hz)).argmax()] == pytest.approx(expected)
    rr_s = np.diff(body.r_peaks_s)
    assert rr_s.std() / rr_s.mean() == pytest.approx(np.hypot(0.02, 0.04 / 2**0.5), rel=0.2)


@pytest.mark.parametrize("changes", [{"heart_rate_bpm": 0}, {"ij_ms": 200}])
def test_impossible_subjects_are_refused(changes):
    with pytest.raises(InputError, match=next(iter(changes))):
        replace(MEAN_SUBJECT, **changes)


@pytest.mark.parametrize(("spo2", "ratio"), [(100, 0.4), (85, 1.0), (70, 1.6)])
def test_the_light_falls_at_the_set_time_by_the_set_ratio(spo2, ratio):
    subject = replace(MEAN_SUBJECT, spo2_percent=spo2, perfusion=0.02, light_breathing=0)
    body = synthesize(subject, duration_s=10, rng=np.random.default_rng(0))
    assert np.ptp(body.ir) / body.ir.mean() == pytest.approx(0.02, rel=0.01)
    assert np.ptp(body.red) / np.ptp(body.ir) == pytest.approx(ratio, rel=0.001)
    for r_s in body.r_peaks_s[:-1]:
        steepest_ms = np.diff(body.ir[round(1000 * r_s) :][:500]).argmin()
        assert steepest_ms == pytest.approx(subject.rj_ms + subject.ptt_ms, abs=3)
