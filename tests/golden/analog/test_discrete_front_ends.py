import numpy as np
import pytest

from auricle.golden.analog.discrete_front_ends import (
    EAR_GAIN,
    Accelerometer,
    EcgFrontEnd,
    PpgTransimpedance,
)
from auricle.spec.errors import InputError

RATE = 2000
TIME = np.arange(100 * RATE) / RATE


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.mark.parametrize(("hz", "relative"), [(0.16, 0.5**0.5), (5, 1), (117, 0.5**0.5)])
def test_ecg_gain_and_corners(rng, hz, relative):
    codes = EcgFrontEnd().convert(0.2 + 2e-3 * np.sin(2 * np.pi * hz * TIME), RATE, rng)
    settled = codes[25 * RATE :]
    assert settled.std() * 2**0.5 * 2.5 / 4096 == pytest.approx(250 * 2e-3 * relative, rel=0.01)
    assert settled.mean() == pytest.approx(2048, abs=1)


def test_ecg_noise_at_the_ear_and_its_rails(rng):
    ear = EcgFrontEnd(gain=EAR_GAIN)
    noise_v = ear.convert(0 * TIME, RATE, rng).std() * 2.5 / 4096 / 7000
    assert noise_v == pytest.approx(1.5e-6, rel=0.05)
    codes = ear.convert(1e-3 * np.sin(60 * TIME), RATE, rng)
    assert (codes.min(), codes.max()) == (0, 4095)


def test_ecg_model_needs_a_rate_above_its_low_pass(rng):
    with pytest.raises(InputError, match="234 Hz"):
        EcgFrontEnd().convert(TIME, 200, rng)


def test_accelerometer_scale_noise_and_range(rng):
    codes = Accelerometer().convert(np.ones_like(TIME), RATE, rng)
    assert codes.mean() == pytest.approx(4096, abs=0.5)
    assert codes.std() / 4096 == pytest.approx(0.69e-3, rel=0.05)
    assert Accelerometer().convert(np.array([-3.0, 3.0]), RATE, rng).tolist() == [-8192, 8191]


def test_the_forward_biased_diodes_cancel_the_static_light():
    tia = PpgTransimpedance()
    code = tia.bias_code(30e-6)
    pulse_a = 150e-9 * np.sign(np.sin(np.arange(2000) / 100))
    codes = tia.convert(30e-6 + pulse_a, code, 100, np.random.default_rng(0))
    assert codes.mean() == pytest.approx(2048, abs=60)
    assert np.ptp(codes) * 2.5 / 4096 == pytest.approx(0.3, rel=0.01)
    assert tia.convert(np.full(1, 30e-6), 0, 100, np.random.default_rng(0)) == 4095


def test_one_kelvin_of_warming_takes_the_transimpedance_stage_out_of_range():
    code = PpgTransimpedance().bias_code(30e-6)
    warmer = PpgTransimpedance(temperature_k=301)
    assert warmer.convert(np.full(1, 30e-6), code, 100, np.random.default_rng(0)) == 0
