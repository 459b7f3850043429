from dataclasses import replace

import numpy as np
import pytest

from auricle.golden import vitals
from auricle.golden.analog.discrete_front_ends import CapacitiveBcg
from auricle.golden.manoeuvres import MANOEUVRES
from auricle.golden.subject import MEAN_SUBJECT, RATE_HZ, synthesize

QUIET = replace(MEAN_SUBJECT, nsde=0)


def body_of(name):
    manoeuvre, rng = MANOEUVRES[name], np.random.default_rng(0)
    return synthesize(QUIET, duration_s=manoeuvre.duration_s, rng=rng, manoeuvre=manoeuvre)


@pytest.mark.parametrize("name", ["valsalva", "tilt", "cold_pressor"])
def test_the_signals_hold_the_stated_truth(name):
    body = body_of(name)
    starts, lags = np.rint(RATE_HZ * body.r_peaks_s[:-1]).astype(int)[:, None], np.arange(400)
    rj_ms = body.acceleration_g[starts + lags].argmax(axis=1)
    pat_ms = np.gradient(body.ir)[starts + lags].argmin(axis=1)
    assert rj_ms == pytest.approx(body.rj_ms[:-1], abs=2)
    assert np.abs(pat_ms - (body.rj_ms + body.ptt_ms)[:-1]).mean() < 1
    assert np.polyfit(np.log(body.ptt_ms), body.map_mmhg, 1)[0] == pytest.approx(-100)


def test_the_published_sizes():
    assert body_of("valsalva").rj_ms.max() == 166 + 30
    assert 1.25 <= body_of("cold_pressor").map_mmhg.max() / 90 <= 1.3
    standing = body_of("sit_to_stand")
    assert standing.r_peaks_s[standing.map_mmhg.argmin()] == pytest.approx(30 + 10, abs=0.5)
    assert body_of("desaturation").spo2_percent[[0, -1]].tolist() == [100, 70]


def gain(hz, *, common=False):
    tone, rng = np.sin(2 * np.pi * hz * np.arange(8000) / 2000), np.random.default_rng(0)
    inputs = (0 * tone, tone) if common else (0.02 * tone, 0)
    return np.sqrt(2) * CapacitiveBcg().convert(*inputs, 2000, rng)[2000:6000].std()


def test_the_capacitive_electrodes_pass_band():
    # 20 mG x 0.3 V/G x 100, through a high-pass at 7.96 Hz.
    assert gain(1) == pytest.approx(0.6 * 1 / np.hypot(1, 7.96), rel=0.03)
    assert gain(4) == pytest.approx(0.6 * 4 / np.hypot(4, 7.96), rel=0.05)
    assert gain(60, common=True) < 0.01 < gain(10, common=True) < 0.02


def test_the_capacitive_electrodes_give_the_heart_rate():
    rng = np.random.default_rng(0)
    body = synthesize(QUIET, duration_s=20, rng=rng)
    mains_v = np.sin(2 * np.pi * 60 * np.arange(20_000) / RATE_HZ)
    volts = CapacitiveBcg().convert(body.acceleration_g, mains_v, RATE_HZ, rng)
    found = vitals.heart_rate_bpm(vitals.j_peaks_s(volts, RATE_HZ))
    assert found == pytest.approx(vitals.heart_rate_bpm(body.r_peaks_s), abs=0.5)
