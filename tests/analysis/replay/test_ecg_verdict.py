"""Whole kinds of difficult ECG: each is read rightly, or else is not called confident."""

from itertools import cycle, pairwise, product

import numpy as np
import pytest
from scipy import signal

from auricle.analysis.run import replay
from auricle.recordings.readers import read_recording
from auricle.recordings.recording import Channel, Recording

OPTIONS = {}
RATE_HZ = 500
TIME_S = np.arange(30 * RATE_HZ) / RATE_HZ


def noise(seed=0):
    return np.random.default_rng(seed).standard_normal(len(TIME_S))


def normal(bpm=75, size=1, t_wave=None):
    """Each wave is a height, a delay and a width."""
    k = min(1, 75 / bpm) ** 0.5
    waves = [
        (0.12, -0.16 * k, 0.022 * k),
        (-0.1, -0.025, 0.008),
        (1, 0, 0.01),
        (-0.2, 0.025, 0.009),
    ]
    return [(size * a, *rest) for a, *rest in (*waves, t_wave or (0.3, 0.27 * k, 0.05 * k))]


def steady(bpm):
    return np.arange(0.5, 29.7, 60 / bpm)


def draw(times_s, *shapes):
    ecg = 0.01 * noise()
    for at_s, waves in zip(times_s, cycle(shapes)):
        near = slice(*TIME_S.searchsorted((at_s - 0.6, at_s + 0.8)))
        for height, delay_s, width_s in waves:
            ecg[near] += height * np.exp(-0.5 * ((TIME_S[near] - at_s - delay_s) / width_s) ** 2)
    return ecg


@pytest.fixture(params=["hub", "ptt_processor"], autouse=True)
def core(request, monkeypatch):
    monkeypatch.setitem(OPTIONS, "core", request.param)
    return request.param


def run(ecg, rate_hz=RATE_HZ, engine="golden"):
    recording = Recording("r", (Channel("ecg", rate_hz, ecg),))
    result = replay(recording, engine=engine, **OPTIONS).as_dict()
    assert result["matches_golden"] is not False
    return result


def window(ecg, **options):
    """The hub has two, and this is the second."""
    return run(ecg, **options)["windows"][-1]


def assert_right_or_unsure(ecg, bpm):
    for found in run(ecg)["windows"]:
        assert not found["confident"] or found["heart_rate_bpm"] == pytest.approx(bpm, abs=5)


@pytest.mark.parametrize("bpm", [30, 45, 75, 120, 160, 200])
def test_the_stated_range_is_confident(bpm):
    for found in run(draw(steady(bpm), normal(bpm)))["windows"]:
        assert found["confident"]
        assert "irregular" not in found["flags"]
        assert found["heart_rate_bpm"] == pytest.approx(bpm, abs=0.5)


@pytest.mark.parametrize("pattern", ["NV", "NNV", "NNVV", "NNNNVVVV"])
@pytest.mark.parametrize("width_s", [0.025, 0.04, 0.05])
@pytest.mark.parametrize("height", [0.5, -1, 2])
def test_wide_early_beats_are_counted_and_called_irregular(pattern, width_s, height):
    gaps_s = [0.5 if b == "V" else 1.1 if a == "V" else 0.8 for a, b in pairwise(pattern * 30)]
    times_s = np.cumsum([0.5, *gaps_s])
    times_s = times_s[times_s < 29.7]
    wide = [(height, 0, width_s), (-0.35 * height, 0.25, 0.055)]
    result = run(draw(times_s, *(wide if kind == "V" else normal() for kind in pattern)))
    assert result["r_peaks_s"] == pytest.approx(times_s, abs=0.05)
    assert result["windows"][0]["confident"]
    assert "irregular" in result["windows"][0]["flags"]


def test_sinus_arrhythmia_is_not_irregular():
    times_s = np.cumsum(0.9 + 0.12 * np.sin(1.3 * np.arange(32)))
    found = window(draw(times_s, normal()))
    assert found["confident"]
    assert "irregular" not in found["flags"]


@pytest.mark.parametrize("depth", [0.9, 1, 1.1, 1.3])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_marker_does_not_hop_between_r_and_s(depth, sign):
    shapes = [[(1, 0, 0.01), (-depth * (1 + 0.1 * np.sin(n)), 0.035, 0.01)] for n in range(40)]
    errors_s = np.array(run(sign * draw(steady(72), *shapes))["r_peaks_s"]) - steady(72)
    assert np.sum(np.abs(np.diff(errors_s)) > 0.008) <= (depth > 1.1)
    assert depth > 1.1 or np.abs(errors_s).max() <= 0.006


@pytest.mark.parametrize("sign", [1, -1])
def test_the_marker_does_not_stay_on_the_smaller_lobe(sign):
    """The first beat has the larger R, and every later one the larger S."""
    shapes = [[(1, 0, 0.01), (-1.45 if n else -0.5, 0.035, 0.01)] for n in range(40)]
    errors_s = np.array(run(sign * draw(steady(72), *shapes))["r_peaks_s"]) - steady(72)
    assert errors_s[10:] == pytest.approx(0.035, abs=0.006)


@pytest.mark.parametrize(("bpm", "delay_s"), [(45, 0.4), (60, 0.34), (90, 0.28), (107, 0.28)])
def test_tall_t_waves(bpm, delay_s, core):
    """The hub's causal filter takes a little of a T wave's bluntness, so its limit is wider."""
    for height, width_s in product((0.6, 1.2, 2), (0.02 if core == "hub" else 0.018, 0.023, 0.045)):
        assert_right_or_unsure(draw(steady(bpm), normal(bpm, 1, (height, delay_s, width_s))), bpm)


@pytest.mark.parametrize("bpm", [60, 85, 100])
@pytest.mark.parametrize("ventricular", [False, True])
def test_pacing_spikes(bpm, ventricular):
    for delay_s, height in product((0.16, 0.24, 0.3, 0.35), (3, 5, 15)):
        paced = [(height, 0, 0.001), (-0.8, 0.06, 0.03), (0.35, 0.33, 0.06)]
        waves = [(height, -delay_s, 0.001), *(paced if ventricular else normal()[1:])]
        assert_right_or_unsure(draw(steady(bpm), waves), bpm)


@pytest.mark.parametrize("bpm", [50, 100, 180])
def test_alternating_sizes(bpm):
    for size in (0.2, 0.3, 0.45, 0.6):
        assert_right_or_unsure(draw(steady(bpm), normal(bpm), normal(bpm, size)), bpm)


def test_rates_past_the_range():
    for bpm in (15, 25, *range(210, 710, 20)):
        narrow = [(height, delay_s / 2, width_s / 2) for height, delay_s, width_s in normal(bpm)]
        assert_right_or_unsure(draw(steady(bpm), narrow), bpm)


@pytest.mark.parametrize(("from_s", "to_s"), [(0, 14), (40, 55), (70, 90), (0, 65)])
def test_an_artefact_spoils_no_other_beats(from_s, to_s, core):
    ecg, true_s = np.tile(draw(steady(80), normal()), 3), np.add.outer((0, 30, 60), steady(80))
    span = slice(from_s * RATE_HZ, to_s * RATE_HZ)
    ecg[span] += 3 * signal.lfilter([1], [1, -0.995], np.tile(noise(1), 3))[span]
    result = run(ecg)
    found_s, true_s = (
        each[(each < from_s - 1) | (each > to_s + 1.5)]
        for each in (np.array(result["r_peaks_s"]), true_s)
    )
    settled_s = to_s + 6 * (core == "hub")  # Its gain follows the last three blocks of 2 s.
    clear = [w for w in result["windows"] if w["end_s"] < from_s or w["start_s"] > settled_s]
    assert found_s[-20:] == pytest.approx(true_s[-20:], abs=0.006)
    assert all(np.abs(true_s - at_s).min() < 0.006 for at_s in found_s)
    assert all(each["confident"] for each in clear)
    rates = [each["heart_rate_bpm"] for each in result["windows"] if each["confident"]]
    assert rates == pytest.approx([80] * len(rates), abs=5)


@pytest.mark.parametrize("pole", [0, 0.9, 0.999])
def test_the_core_itself_disowns_noise(pole):
    found = window(signal.lfilter([1], [1, -pole], noise()), engine="rtl")
    assert (found["heart_rate_bpm"], found["confident"]) == (None, False)
    assert "no_beat" in found["flags"]


POPS = np.random.default_rng(2).random(len(TIME_S)) < 1.2 / RATE_HZ
NO_HEART = {
    **{f"sine {hz}": np.sin(2 * np.pi * hz * TIME_S) for hz in (1.2, 2.5, 7, 50)},
    "square": signal.square(2 * np.pi * 0.7 * TIME_S),
    "steps": np.cumsum(POPS * noise(3)),
    "rail to rail": np.cumsum(POPS) % 2,
    "falls off": draw(steady(75), normal()) * (TIME_S < 15),
}


@pytest.mark.parametrize("ecg", NO_HEART.values(), ids=NO_HEART)
def test_a_loose_lead_or_a_machine_is_not_confident(ecg):
    assert not window(ecg + 0.003 * noise())["confident"]


@pytest.mark.parametrize("name", ["em", "ma", "bw"])
def test_real_noise_is_not_confident(data, name):
    samples = read_recording(data / "nstdb" / name).channels[0].samples[:200_000]
    assert not any(each["confident"] for each in run(samples, 360)["windows"])


@pytest.mark.parametrize("duration_s", [5, 10])
def test_a_short_noisy_clip_has_its_rate(duration_s, core):
    ecg = (draw(steady(75), normal()) + 0.22 * noise(4))[: duration_s * RATE_HZ]
    # The hub cannot see ahead to set its gain, and takes one peak of the noise for a beat.
    assert window(ecg)["heart_rate_bpm"] == pytest.approx(75, abs=5 if core == "hub" else 1)
