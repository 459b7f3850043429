import numpy as np
import pytest

from auricle.analysis.synthetic_recording import put_through, record_subject
from auricle.golden.manoeuvres import MANOEUVRES, follow


@pytest.fixture(scope="module")
def run():
    recording, truth = put_through("run")
    return {each.name: each.samples for each in recording.channels}, truth["heart_rate_bpm"]


def strongest_bpm(samples, start_s):
    own = samples[1000 * start_s :][:8000:20]
    return np.abs(np.fft.rfft((own - own.mean()) * np.hanning(400), 3000)).argmax()


def test_the_heart_crosses_the_cadence_which_hides_it(run):
    signals, heart = run
    ahead = []
    for start_s in (60, 145):
        cadence = follow(MANOEUVRES["run"].cadence, start_s + 4)
        for name, share in (("acc_x", 0.5), ("acc_y", 1), ("red", 1), ("ir", 1)):
            assert strongest_bpm(signals[name], start_s) == pytest.approx(share * cadence, abs=3)
        ahead.append(heart.mean(start_s, start_s + 8) - cadence)
    assert ahead[0] < -20 < 20 < ahead[1]


def test_the_pulse_shows_before_and_after_the_run(run):
    signals, heart = run
    for start_s in (5, 170):
        true_bpm = heart.mean(start_s, start_s + 8)
        assert strongest_bpm(signals["ir"], start_s) == pytest.approx(true_bpm, abs=3)
    assert 5 < signals["ir"][100_000:108_000].std() / signals["ir"][:8000].std() < 15
    assert 0.5 < np.corrcoef(signals["red"], signals["ir"])[0, 1] < 0.97


def test_the_axes_hold_gravity(run):
    axes = np.array([run[0][f"acc_{axis}"] for axis in "xyz"])
    for span in (slice(8000), slice(100_000, 108_000)):
        assert np.linalg.norm(axes[:, span].mean(axis=1)) == pytest.approx(1, abs=0.03)


def test_axes_leave_the_other_channels_as_they_are():
    options = {"manoeuvre": MANOEUVRES["walk"], "duration_s": 45, "ppg": True}
    plain, more = (record_subject(axes=axes, **options)[0].channels for axes in (False, True))
    assert [(each.name, each.unit) for each in more[4:]] == [(f"acc_{x}", "g") for x in "xyz"]
    for one, other in zip(plain, more[:4], strict=True):
        assert np.array_equal(one.samples, other.samples)
    assert more[5].samples[:30_000].std() < 0.01 < 0.2 < more[5].samples[37_000:].std()
