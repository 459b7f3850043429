"""What the rate tracker must do, on its golden model. The benches hold the RTL to that."""

import numpy as np
import pytest
from scipy import signal

from auricle.golden import subject
from auricle.golden.digital.hub.tracker import measurements, rates
from auricle.golden.manoeuvres import MANOEUVRES
from auricle.spec.hub import tracker as spec

HZ = spec.SAMPLE_HZ
BPM = 1 << spec.RATE_SHIFT
LEVEL, RAIL = 90_000, (1 << 18) - 1


def track(first, second=None, axes=None, steered=()):
    light = np.column_stack([first, 0 * first if second is None else second])
    axes = np.zeros((len(first), 3)) if axes is None else axes
    steers = np.zeros(measurements(len(first)), np.int64)
    for at, bpm in dict(steered).items():
        steers[at] = bpm * BPM
    light = np.clip(np.rint(LEVEL + light), 0, RAIL).astype(np.int64)
    rate, confident = rates(light, np.rint(axes).astype(np.int64), steers)
    return rate / BPM, confident


def after(seconds):
    """The rates from that time on."""
    return slice((seconds - 8) // 2, None)


def steady(per_minute, seconds=40):
    return np.full(seconds * HZ, float(per_minute))


def wave(per_minute, sizes=(1, 0.5, 0.2), shift=0.0):
    phase = 2 * np.pi * np.cumsum(per_minute) / 60 / HZ
    return sum(size * np.sin(n * (phase + shift) + n * n) for n, size in enumerate(sizes, 1))


def gait(cadence):
    """Three axes in mG, with the arm's swing at half the cadence, and what the light sees."""
    sizes = ((400, 200), (150, 600, 0, 80), (200, 300, 40))
    motion = np.column_stack([wave(cadence / 2, each, at) for at, each in enumerate(sizes)])
    return motion + np.array([0, 600, 800]), np.roll(motion @ [0.6, 1.0, -0.4], 3)


def noise(seed, slope=0, samples=120 * HZ):
    """Its power falls as this power of the frequency."""
    white = np.fft.rfft(np.random.default_rng(seed).normal(size=samples))
    tilted = np.fft.irfft(white * np.maximum(np.arange(len(white)), 3) ** (-slope / 2), samples)
    return tilted / tilted.std()


@pytest.fixture(scope="module")
def run():
    body = subject.synthesize(
        subject.MEAN_SUBJECT,
        duration_s=180,
        rng=np.random.default_rng(0),
        manoeuvre=MANOEUVRES["run"],
    )
    every, beats = round(subject.RATE_HZ / HZ), body.r_peaks_s
    truth = [60 / np.diff(beats[abs(beats - at) < 4]).mean() for at in range(4, 177, 2)]
    first, second = (LEVEL * (light[::every] - 1) for light in (body.ir, body.red))
    return first, second, 1000 * body.wrist_g.T[::every], np.array(truth)


@pytest.mark.parametrize(("samples", "count"), [(0, 0), (393, 0), (394, 1), (493, 1), (494, 2)])
def test_the_first_rate_comes_by_8_s_and_the_rest_every_2(samples, count):
    assert len(track(np.zeros(samples))[0]) == count


def test_no_rate_depends_on_a_later_sample(run):
    whole, part = track(*run[:3]), track(*(each[:3094] for each in run[:3]))
    assert np.array_equal(np.array(whole)[:, :28], part)


@pytest.mark.parametrize("size", [7, -300, 8000])
@pytest.mark.parametrize("bpm", [40, 47, 61, 88, 123, 166, 210])
def test_a_resting_pulse_of_any_size_and_polarity(bpm, size):
    breath = wave(steady(14), [1])
    rate, confident = track(size * (wave(steady(bpm)) + breath))
    assert abs(rate - bpm)[after(10)].max() < 1
    assert (confident[0], confident[after(20)].all()) == (False, True)


@pytest.mark.parametrize("bpm", [42, 50, 60, 75])
def test_a_strong_second_harmonic_does_not_double_the_rate(bpm):
    assert abs(track(300 * wave(steady(bpm), (1, 1.3, 0.4)))[0] - bpm).max() < 1.5


@pytest.mark.parametrize("bpm", [28, 33, 222, 240, 300])
def test_a_rate_out_of_range_is_not_confident(bpm):
    assert not track(300 * wave(steady(bpm)))[1].any()


@pytest.mark.parametrize("unit", [0.1, 1, 10])
def test_a_run_whose_cadence_crosses_the_heart_rate(run, unit):
    first, second, axes, truth = run
    rate, confident = track(first, second, np.clip(axes * unit, -32768, 32767))
    assert abs(rate - truth).mean() < 2
    assert abs(rate - truth)[confident].max() < 10


def test_without_the_axes_that_run_is_lost(run):
    assert abs(track(*run[:2])[0] - run[3]).mean() > 5


@pytest.mark.parametrize(("bpm", "cadence"), [(62, 100), (72, 110), (95, 120), (140, 170)])
def test_a_sharp_pulse_in_motion_is_not_taken_for_its_harmonic(bpm, cadence):
    axes, shaking = gait(steady(cadence))
    rate, confident = track(200 * wave(steady(bpm), (1, 0.8, 0.4)) + shaking, axes=axes)
    assert abs(rate - bpm)[after(14)].max() < 1.5
    assert confident[after(30)].all()


@pytest.mark.parametrize("size", [0.5, 30, 5000])
@pytest.mark.parametrize("slope", [-2, 0, 1, 2, 4])
def test_noise_of_any_colour_is_not_confident(slope, size):
    assert not track(size * noise(1, slope))[1].any()
    assert not track(size * noise(2, slope), size * noise(3, slope))[1].any()


@pytest.mark.parametrize("hz", [5, 10, 10.5, 14, 20, 24])
def test_flicker_is_not_confident(hz):
    assert not track(500 * wave(steady(60 * hz, 120), [1]) + 3 * noise(1))[1].any()


def test_flat_light_has_no_rate_however_it_is_shaken():
    rate, confident = track(0 * steady(0), axes=gait(steady(150))[0])
    assert not rate[1:].any()
    assert not confident.any()


@pytest.mark.parametrize("bend", [lambda x: x, lambda x: x + x**2 + x**3, abs, np.tanh])
@pytest.mark.parametrize("cadence", [50, 84, 110, 170])
def test_shaking_with_no_pulse_is_not_confident(cadence, bend):
    axes, shaking = gait(steady(cadence, 120))
    assert not track(500 * bend(shaking / 400) + 20 * noise(1, 1), axes=axes)[1].any()


@pytest.mark.parametrize("cadence", [141, 160])
def test_a_harmonic_of_shaking_that_aliases_is_not_confident(cadence):
    axes = np.outer(wave(steady(cadence, 120), [1]), [500, 300, 0]) + np.array([0, 0, 1000])
    light = 500 * wave(steady(cadence, 120), (1, 0, 0, 0.5))
    assert not track(light + 5 * noise(1), axes=axes)[1].any()


@pytest.mark.parametrize("loss", ["gap", "dark", "saturated", "noise"])
def test_a_loss_ends_confidence_and_the_heart_is_found_within_20_s(loss):
    axes, shaking = gait(steady(160, 90))
    light = 200 * wave(np.concatenate([steady(120, 40), steady(140, 50)])) + shaking
    lost = {"gap": 0, "dark": -RAIL, "saturated": RAIL, "noise": 30_000 * noise(1, 0, 30 * HZ)}
    light[30 * HZ : 60 * HZ] = lost[loss]
    rate, confident = track(light, axes=axes)
    assert confident[after(30)][0]
    assert not confident[after(40)][:10].any()
    assert abs(rate - 140)[after(80)].max() < 2
    assert confident[after(86 if loss == "noise" else 80)].all()


@pytest.mark.parametrize("cadence", [0, 185])
@pytest.mark.parametrize(("before", "then"), [(70, 130), (130, 70), (60, 120), (160, 100)])
def test_a_jump_of_60_bpm_is_followed_within_20_s(before, then, cadence):
    axes, shaking = gait(steady(cadence, 70))
    light = 200 * wave(np.concatenate([steady(before, 30), steady(then)])) + shaking
    assert abs(track(light, axes=axes)[0] - then)[after(50)].max() < 2


def test_a_lock_on_the_cadence_is_left_within_20_s():
    axes, shaking = gait(steady(165, 60))
    rate, _ = track(100 * wave(steady(125, 60)) + shaking, axes=axes, steered={5: 165})
    assert abs(rate - 125)[after(38)].max() < 2


@pytest.mark.parametrize("bpm", [100, 135])
def test_steering_chooses_between_two_rhythms_but_the_rival_forbids_confidence(bpm):
    light = 300 * wave(steady(100), [1]) + 250 * wave(steady(135), [1])
    rate, confident = track(light, steered=dict.fromkeys(range(3, 17), bpm))
    assert (abs(rate - bpm)[4:].max() < 2, confident.any()) == (True, False)


@pytest.mark.parametrize("hz", [20, 25])
def test_a_slowly_sampled_pulse(hz):
    sampled = signal.resample_poly(300 * wave(steady(171)), 2, 1)[:: 2 * HZ // hz]
    held = sampled[np.arange(40 * HZ) * hz // HZ]
    rate, confident = track(held)
    assert abs(rate - 171).max() < 1
    # Held at 20 Hz, the pulse has an alias at 129 a minute, which is a rival at times.
    assert confident[after(14)].mean() >= (0.7 if hz == 20 else 1)
