import numpy as np
import pytest
from scipy import signal

from auricle.golden.analog.ppg_core.front_end import PpgFrontEnd
from auricle.golden.analog.ppg_core.light import Ambient
from auricle.golden.analog.ppg_core.noise import NOISE, SHOT, Flicker
from auricle.golden.analog.ppg_core.power import power_w
from auricle.golden.digital.ppg_core import sequencer as ppg_sequencer
from auricle.spec import ppg_core as ppg
from auricle.spec.ppg_core.pins import pack
from measure.labs.ppg_core import still

MV_PER_CODE = 1800 / 512


def slots(led=0, dre=0, **settings):
    return ppg_sequencer.frame(
        ppg.Codes(led, dre, led, dre, dre), ppg.REGISTERS.defaults() | settings
    )


def held_mv(waveforms, ambient_a=0.0, coupling=0.004):
    front_end = PpgFrontEnd(still(Ambient(steady_a=ambient_a), coupling), noise=None)
    return [MV_PER_CODE * (front_end(waveform) + 0.5) for waveform in waveforms]


def near(mv):
    return pytest.approx(mv, abs=MV_PER_CODE)


@pytest.mark.parametrize(
    ("ambient_a", "changes", "mv"),
    [
        (0.5e-6, {}, 1400),
        (0, {"dre": 1}, 900 - 394),
        (100e-6, {"dre": 255}, 900 + 100_000 - 100_521),
        (0.1e-6, {"trim_cf": 0}, 1300),
        (0.5e-6, {"integrate_clocks": 120}, 1150),
        (30e-6, {"dre": 76, "trim_clock": 33}, 900 + 30_000 / 1.005 - 29_959),
        (0, {"trim_inverter": 69}, 940),
        (0, {"trim_integrator": 69}, 880),
        (0, {"trim_ldo": 39}, 900 * 900 / 800),
        (5e-6, {}, 1800),
        (0, {"dre": 9}, 0),
    ],
)
def test_published_gains_steps_and_rails(ambient_a, changes, mv):
    assert held_mv(slots(**changes), ambient_a)[0] == near(mv)


def test_an_led_step_is_100_ua_and_only_in_its_own_slot():
    lit = np.subtract(held_mv(slots(led=1)), held_mv(slots()))
    assert lit.tolist() == [near(400 * (slot in (2, 3))) for slot in range(8)]


@pytest.mark.parametrize(
    ("pin", "level", "mv"),
    [
        *((pin, 0, 900 + 600 + 100) for pin in ("dre_charge", "early_dre_dump")),
        *((pin, 0, 900 + 100 - 394) for pin in ("led_bias", "led_red_on")),
        *((pin, 0, 900) for pin in ("integrate", "amp_enable")),
        *((pin, 1, 900) for pin in ("integrator_reset", "pd_ground")),
        ("dre_reset", 1, 900 + 600 + 100),
        ("led_ir_on", 0, 900 + 600 + 100 - 394),
    ],
)
def test_a_stuck_pin_has_its_physical_effect(pin, level, mv):
    bit = pack(**{pin: 1})
    stuck = tuple((state & ~bit | level * bit, length) for state, length in slots(1, 1)[2])
    assert held_mv([stuck], 0.1e-6, 0.006) == [near(mv)]


def test_the_reference_droops_6_mv_a_frame_until_it_is_refreshed():
    first, *others = slots()
    levels = held_mv([first, *others[:1] * 80, first])
    assert (levels[80] - levels[0], levels[81] - levels[0]) == (near(60), near(0))


@pytest.mark.parametrize("code", [3, 25, 75, 250])
def test_the_photodiode_is_the_largest_noise_in_the_equations(code):
    window_s, diode_a = 40e-6, code * 100e-6 * 0.004
    others = (
        NOISE.led_density(code) * 0.004**2,
        NOISE.amplifier_density(40e-12, 1 / (2 * window_s)),
        2 * NOISE.dre_variance(240 * code) / window_s,
    )
    assert 0 < min(others) < max(others) < SHOT * diode_a


def scatter_mv(noise, ambient_a, dre):
    """The light ripples by a few codes, as for any measurement of effective bits."""
    ambient = Ambient(steady_a=ambient_a, flicker_hz=7, flicker_a=(30e-9,))
    front_end, waveform = PpgFrontEnd(still(ambient), noise=noise), slots(dre=dre)[0]
    levels = np.array([front_end(waveform) for _ in range(40_000)])
    return np.std(MV_PER_CODE * levels - 1e9 * ambient(np.arange(40_000) * ppg.SLOT_S))


def test_each_noise_adds_its_share():
    adc = NOISE._replace(jitter=0, flicker_a=0)
    adc_mv = 1800 / 2**8.6 / np.sqrt(12)
    assert scatter_mv(adc, 0.1e-6, 0) == pytest.approx(adc_mv, rel=0.05)
    # 100 uA for 40 us has 0.63 nA of shot noise, and the DRE adds 0.21.
    assert scatter_mv(adc, 100.5e-6, 255) == pytest.approx(np.hypot(adc_mv, 0.67), rel=0.03)
    jittered_mv = scatter_mv(adc._replace(jitter=0.003), 0.7e-6, 0)
    assert jittered_mv == pytest.approx(np.hypot(adc_mv, 2.1), rel=0.03)
    assert scatter_mv(NOISE, 30e-6, 76) == pytest.approx(2, rel=0.1)


def test_flicker_noise_falls_as_one_over_f_across_chunks():
    flicker = Flicker(np.random.default_rng(0))
    values = np.concatenate([flicker.take(500) for _ in range(2000)])
    hz, density = signal.welch(values, 1 / ppg.SLOT_S, nperseg=1 << 15)
    for low_hz in (0.3, 1, 3, 10):
        octave = (hz >= low_hz) & (hz < 2 * low_hz)
        assert np.mean((density * hz)[octave]) == pytest.approx(1, rel=0.2)


def test_the_power_model_gives_table_6_2():
    assert sum(power_w(slots()).values()) == pytest.approx(216.6e-6, rel=0.001)
    assert power_w(slots(led=255))["leds"] == pytest.approx(1125e-6, rel=0.005)
    assert power_w(slots(integrate_clocks=120))["amplifiers"] == pytest.approx(70.7e-6, rel=0.01)


def test_the_theses_led_currents_give_its_nominal_power():
    frame = ppg_sequencer.frame(ppg.Codes(51, 76, 48, 76, 5), ppg.REGISTERS.defaults())
    assert sum(power_w(frame).values()) == pytest.approx(425e-6, rel=0.05)
