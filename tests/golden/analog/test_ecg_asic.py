"""The analog model against the numbers in chapter 6 of He's thesis."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from auricle.golden.analog import ecg_asic
from auricle.golden.analog.ecg_asic import DESIGNED, MEASURED, EcgAsic
from auricle.spec.ecg_digital import config as ecg_config
from auricle.spec.ecg_digital.config import CLOCK_HZ

COUNT = 200 * CLOCK_HZ
HZ = np.fft.rfftfreq(COUNT, 1 / CLOCK_HZ)
TIME_S = np.arange(COUNT) / CLOCK_HZ
QUIET = replace(DESIGNED, noise_v_rms=0, offset_v=0)


def word(**fields):
    return ecg_config.pack(ecg_config.DEFAULTS | fields)


def gains(chip=DESIGNED, **fields):
    """Of the QRS and the baseline path, at each of ``HZ``."""
    asic = EcgAsic(1e-6 * signal.unit_impulse(COUNT, 1), chip=replace(chip, noise_v_rms=0))
    return [np.abs(np.fft.rfft(volts - 0.4)) / 1e-6 for volts in asic.voltages(word(**fields))]


def band_hz(gain):
    return HZ[gain >= gain.max() / np.sqrt(2)][[0, -1]]


def test_the_gain_range_is_47_to_84_db():
    found = [20 * np.log10(gains(pga_gain=code)[0].max()) for code in (63, 0)]
    assert found == pytest.approx([47, 84], abs=0.8)


def test_the_pass_band():
    assert band_hz(gains(pga_gain=0)[0]) == pytest.approx([0.61, 25], rel=0.05)
    assert band_hz(gains(MEASURED, pga_gain=0)[0]) == pytest.approx([0.5, 22], rel=0.05)
    qrs, baseline = gains()
    assert band_hz(baseline / qrs.clip(10))[1] == pytest.approx(1, rel=0.05)


def test_the_pga_rolls_off_at_130_hz_at_full_gain():
    full, least = (gains(pga_gain=code)[0] for code in (0, 63))
    assert np.interp(130, HZ, full / least.clip(1e-9) / 64) == pytest.approx(0.707, abs=0.01)


def test_the_noise_its_efficiency_factor_and_the_power():
    qrs_v = EcgAsic(np.zeros(COUNT), chip=MEASURED).voltages(word(pga_gain=0))[0]
    inside = (HZ >= 0.5) & (HZ <= 22)
    density = (
        signal.periodogram(qrs_v, CLOCK_HZ)[1][inside] / gains(MEASURED, pga_gain=0)[0][inside] ** 2
    )
    noise_v = np.sqrt(density.sum() * HZ[1])
    assert noise_v == pytest.approx(2.7e-6, rel=0.03)
    assert density[:100].mean() > 5 * density[-1000:].mean()

    power_w = ecg_asic.power_w(word())
    assert sum(power_w.values()) == pytest.approx(58e-9, rel=0.001)
    current_a = (power_w["pga_bias"] + power_w["qrs_bias"]) / 0.8
    assert current_a == pytest.approx(64e-9, rel=0.01)
    assert ecg_asic.noise_efficiency_factor(noise_v, current_a, 21.5) == pytest.approx(
        5.7, rel=0.03
    )


def test_common_mode_is_66_db_down_and_an_electrode_offset_is_gone():
    hum_v = np.sin(2 * np.pi * 10 * TIME_S)
    common = EcgAsic(0 * hum_v + 0.2, common_mode_v=hum_v, chip=QUIET).voltages(word())[0]
    direct = EcgAsic(1e-3 * hum_v, chip=QUIET).voltages(word())[0]
    assert 20 * np.log10(1e3 * direct.std() / common.std()) == pytest.approx(66, abs=0.1)
    assert common.mean() == pytest.approx(0.4, abs=0.001)


@pytest.mark.parametrize(("code", "rest_v"), [(4, 0.4), (0, 0.2)])
def test_the_amplifiers_rest_on_the_reference_and_clip_at_the_supply(code, rest_v):
    tone_v = 5e-3 * np.sin(2 * np.pi * 5 * TIME_S)
    qrs_v, baseline_v = EcgAsic(tone_v, chip=QUIET).voltages(word(voltage_ref=code))
    assert (qrs_v.min(), qrs_v.max()) == (0, 0.8)
    assert np.median(baseline_v) == pytest.approx(rest_v, abs=0.01)


@pytest.mark.parametrize(
    ("fields", "high_hz", "extra_nw"),
    [
        ({"qrs_bias": 9216}, 50, 0.7),
        ({"current_ref": 0}, 12.5, -25.9),
        ({"pga_bias": 768}, 25, 50.4),
    ],
)
def test_the_bias_fields_move_bandwidth_and_power(fields, high_hz, extra_nw):
    assert band_hz(gains(**fields)[0])[1] == pytest.approx(high_hz, rel=0.04)
    assert 1e9 * sum(ecg_asic.power_w(word(**fields)).values()) == pytest.approx(58 + extra_nw)


@pytest.mark.parametrize("offset_v", [-0.013, 0.016])
@pytest.mark.parametrize("reverse", [0, 1])
def test_the_comparator_switches_at_v_dc(offset_v, reverse):
    asic = EcgAsic(1e-3 * np.sin(2 * np.pi * 5.01 * TIME_S), chip=replace(QUIET, offset_v=offset_v))
    bits = word(c_gnd=7, c_vdd=3, reverse=reverse)
    difference_v, d_out = np.subtract(*asic.voltages(bits)), asic(bits, 0, COUNT)
    expected_v = 0.8 * 35 / (35 + 280) * (1 - 2 * reverse) - offset_v
    assert difference_v[d_out].min() == pytest.approx(expected_v, abs=1e-4)
    assert difference_v[~d_out].max() == pytest.approx(expected_v, abs=1e-4)


def test_a_slower_comparator_holds_its_output():
    asic = EcgAsic(1e-3 * np.sin(2 * np.pi * 5.01 * TIME_S))
    edges = np.flatnonzero(np.diff(asic(word(clock_rate=0), 0, COUNT))) + 1
    assert (len(edges), set(edges % 4)) == (pytest.approx(2004, abs=2), {0})
