import numpy as np
import pytest
from scipy.signal import freqz

from auricle.spec import ptt_processor as ptt

BOTH = pytest.mark.parametrize("taps", [ptt.ECG_TAPS, ptt.BCG_TAPS], ids=["ecg", "bcg"])


def gain(taps, hz):
    return abs(freqz(np.array(taps) / 256, worN=np.array(hz, float), fs=250)[1])


def test_the_released_coefficients():
    assert ptt.ECG_TAPS[:8] == (-16, -30, -44, -52, -29, 16, 59, 96)
    assert ptt.BCG_TAPS[:8] == (-8, -15, -6, 0, 22, 53, 83, 96)


@BOTH
def test_sixteen_symmetric_taps_give_equal_delay(taps):
    assert len(taps) == 16
    assert taps == taps[::-1]


@BOTH
def test_mains_is_nulled_even_when_it_drifts(taps):
    peak = gain(taps, np.arange(125)).max()
    assert gain(taps, [50, 100]).max() < 1e-12
    assert gain(taps, [60])[0] / peak < 10 ** (-75 / 20)
    assert gain(taps, [49.8, 50.2, 59.8, 60.2]).max() / peak < 10 ** (-50 / 20)


def test_the_ecg_filter_nulls_dc_and_passes_the_qrs():
    assert sum(ptt.ECG_TAPS) == 0
    assert gain(ptt.ECG_TAPS, np.arange(125)).argmax() in (21, 22)


def test_the_bcg_filter_is_flat_and_no_steady_input_saturates():
    assert np.ptp(20 * np.log10(gain(ptt.BCG_TAPS, np.arange(11)))) < 0.3
    assert sum(ptt.BCG_TAPS) * 512 / 256 <= ptt.FILTERED_MAX
