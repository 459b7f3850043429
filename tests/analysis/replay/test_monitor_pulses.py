"""The pulses that the monitor finds in a PPG alone, their rate, and its verdict on it."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from auricle.analysis import run as verb
from auricle.analysis.synthetic_recording import record_subject
from auricle.golden.analog.imperfections import band_noise
from auricle.golden.subject import MEAN_SUBJECT
from auricle.recordings.recording import Channel, Recording

replay = partial(verb.replay, core="monitor")
HZ = 100
TIME_S = np.arange(15 * HZ) / HZ


def beats_s(bpm, intervals=(1,), scatter=0.015):
    count = 20 * bpm // 60
    varied = np.resize(intervals, count) * np.random.default_rng(bpm).normal(1, scatter, count)
    return np.cumsum(varied) * 60 / bpm - 1.3


def pulses(edges_s, sizes=(1,), time_s=TIME_S, width_s=0.08):
    lags = np.maximum(time_s[:, np.newaxis] - edges_s, 0) / width_s + 1e-9
    return (lags * np.exp(1 - lags / 2) / 2) ** 2 @ np.resize(sizes, len(edges_s))


def windows(hz=HZ, **signals):
    channels = tuple(Channel(name, hz, values) for name, values in signals.items())
    return replay(Recording("r", channels, 0), engine="golden").as_dict()["windows"]


def said(signal, hz=HZ):
    (window,) = windows(hz, ppg=signal)
    return window["pulse_rate_bpm"], window["confident"], "irregular_pulse" in window["flags"]


def near(bpm, within=2):
    return pytest.approx(bpm, abs=within)


@pytest.mark.parametrize(("bpm", "hz", "seconds"), [(34, 100, 15), (72, 20, 15), (126, 100, 5)])
def test_a_clean_pulse_is_believed(bpm, hz, seconds):
    signal = pulses(beats_s(bpm), time_s=np.arange(seconds * hz) / hz, width_s=0.06)
    assert said(signal, hz) == (near(bpm), True, False)


@pytest.mark.parametrize("size", [0.34, 0.6])
@pytest.mark.parametrize("intervals", [(1.35, 0.65), (1.35, 1, 0.65), (1.35, 1, 1, 1, 0.65)])
def test_early_beats_count_and_are_reported(intervals, size):
    sizes = [1] * (len(intervals) - 1) + [size]
    assert said(pulses(beats_s(75, intervals), sizes)) == (near(75, 3), True, True)


def test_fibrillation_is_a_right_answer():
    edges_s = beats_s(80, scatter=0.15)
    shown = edges_s[(edges_s > 0.6) & (edges_s < 15)]
    assert said(pulses(edges_s)) == (near(60 / np.diff(shown).mean()), True, True)


@pytest.mark.parametrize(
    ("bpm", "signal"),
    [
        (100, pulses(beats_s(100), (1, 0.2))),
        (60, pulses(beats_s(60)) + 0.7 * pulses(beats_s(60) + 0.4)),
        (81, pulses(beats_s(81), (1, 1, 0))),
        (120, pulses(beats_s(120)) + 3 * np.sin(2 * np.pi * 2.7 * TIME_S)),
        (80, pulses(beats_s(80)) + 5 * np.sin(step := 11 * TIME_S) + 2 * np.sin(2 * step)),
    ],
    ids=["alternating", "dicrotic", "dropped", "cadence", "lopsided cadence"],
)
def test_what_could_mislead_is_read_rightly_or_not_believed(bpm, signal):
    rate, confident, _ = said(signal)
    assert not confident or rate == near(bpm, 5)


@pytest.mark.parametrize("bpm", [24, 215, 250, 400])
def test_rates_out_of_range_are_not_believed(bpm):
    assert not said(pulses(beats_s(bpm), width_s=min(4 / bpm, 0.08)))[1]


@pytest.mark.parametrize("band_hz", [(0.1, 45), (0.5, 4), None])
def test_noise_and_a_flat_line_give_no_pulses(band_hz):
    rng = np.random.default_rng(0)
    signal = band_noise(rng, len(TIME_S), HZ, band_hz, 1) if band_hz else np.ones(len(TIME_S))
    assert said(signal) == (None, False, False)


def test_a_sine_is_not_believed():
    assert said(np.sin(2 * np.pi * 1.2 * TIME_S))[:2] == (near(72), False)


def test_a_gap_does_not_lower_the_rate():
    signal = np.where(np.abs(TIME_S - 8) < 1.5, np.nan, pulses(beats_s(70)))
    assert said(signal)[0] == near(70)


def test_a_bad_stretch_wander_and_a_step_spoil_no_other_window():
    time_s = np.arange(48 * HZ) / HZ
    light = 4e4 - 80 * pulses(np.arange(-1, 49, 0.8), time_s=time_s) + 900 * np.sin(0.5 * time_s)
    light += 3000 * (time_s > 40)
    light += (time_s < 28) * band_noise(np.random.default_rng(0), len(time_s), HZ, (0.5, 5), 3000)
    first, _, last = windows(ppg=light)
    assert (first["confident"], last["pulse_rate_bpm"]) == (False, near(75))


def test_a_pair_at_the_least_perfusion_keeps_its_pulses_and_its_ratio():
    subject = replace(MEAN_SUBJECT, perfusion=0.0002)
    body = record_subject(subject, duration_s=15, ppg=True)[1]
    (window,) = windows(1000, red=body.red, ir=body.ir)
    assert (window["pulse_rate_bpm"], window["confident"]) == (near(76), True)
    assert window["ratio_of_ratios"] == pytest.approx(subject.ratio_of_ratios, rel=0.05)
