import numpy as np
import pytest
from scipy import signal

from auricle.spec import ppg_core as ppg
from auricle.spec.ppg_core.decimator import TAPS, design


def gain_db(low_hz, high_hz):
    response = signal.freqz(TAPS, worN=np.linspace(low_hz, high_hz, 20_001), fs=660)[1]
    return 20 * np.log10(np.abs(response) + 1e-9)


def test_the_table_is_what_the_design_gives():
    assert design() == TAPS


def test_it_has_125_symmetric_16_bit_taps_and_a_null_at_dc():
    assert (len(TAPS), TAPS[::-1], sum(TAPS)) == (125, TAPS, 0)
    assert 2**14 < max(map(abs, TAPS)) < 2**15


def test_the_response_beats_the_chips():
    passband = gain_db(325, 330)
    assert passband.min() - gain_db(0, 305).max() >= 89
    assert np.ptp(passband) <= 0.1
    assert gain_db(320, 320)[0] - passband[-1] == pytest.approx(-3, abs=0.5)


def test_no_input_can_overflow_the_sum_or_the_output():
    taps, half = np.array(TAPS), 1 << ppg.OUTPUT_SHIFT - 1
    assert ppg.ADC_MAX * taps[taps > 0].sum() + half >> ppg.OUTPUT_SHIFT <= 32767
    assert ppg.ADC_MAX * taps[taps < 0].sum() + half >> ppg.OUTPUT_SHIFT >= -32768
