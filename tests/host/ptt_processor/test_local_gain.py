"""The extended build's gains follow the signals, without hiding motion or inventing beats."""

import numpy as np
import pytest

from auricle.host.ptt_processor import extended_scaling, local_gain
from auricle.recordings import resampling
from auricle.recordings.recording import Channel

TIME_S = np.arange(150 * 250) / 250
MIDDLE = (TIME_S >= 60) & (TIME_S < 90)
ECG = np.exp(-0.5 * ((TIME_S % 0.75 - 0.4) / 0.01) ** 2)
BCG = np.sin(2 * np.pi * 6 * TIME_S) * np.exp(-0.5 * ((TIME_S % 0.75 - 0.4) / 0.08) ** 2)
HISS = np.random.default_rng(0).standard_normal(len(TIME_S))


@pytest.mark.parametrize("factor", [0.02, 0.2, 5, 50])
def test_the_ecgs_beats_keep_their_size(factor):
    tops = local_gain.scaled_ecg(ECG * np.where(MIDDLE, factor, 1))[100::375]
    assert tops == pytest.approx(local_gain.ECG_PEAK_CODES, rel=0.15)


def test_a_dead_stretch_of_ecg_is_not_turned_up():
    scaled = local_gain.scaled_ecg(np.where(MIDDLE, 0.002 * HISS, ECG))
    assert np.abs(scaled[MIDDLE][500:-500]).max() < 3


def gains(bcg, **options):
    sampled = resampling.sample({"bcg": Channel("bcg", 250, bcg)})
    stream = extended_scaling.plan(sampled, 7500, **options)
    return np.array([stream.bcg_gain(index) for index in range(5)])


@pytest.mark.parametrize("middle", [20 * BCG, 0 * BCG, 0.01 * HISS], ids=["walk", "flat", "hiss"])
def test_motion_and_a_dead_bcg_keep_the_gain(middle):
    assert gains(np.where(MIDDLE, middle, BCG)) == pytest.approx(gains(BCG), rel=0.1)


def test_a_still_stretch_amid_motion_gets_its_own_gain():
    found = gains(np.where(MIDDLE, 1, 30) * BCG)
    assert found == pytest.approx(gains(BCG) / [30, 30, 1, 30, 30], rel=0.1)


def test_a_given_gain_holds_throughout():
    assert gains(np.where(MIDDLE, 1, 30) * BCG, bcg_gain=7.0).tolist() == [7] * 5
