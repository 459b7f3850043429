"""The compiled PPG core in closed loop. Every run is also compared with the golden model."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from auricle.golden.analog.ppg_core.light import MEASURED_COUPLING, OFFICE, Ambient, Scene, steady
from auricle.golden.analog.ppg_core.power import power_w
from auricle.host.ppg_core.driver import target_steps
from auricle.host.ppg_core.pulses import find_pulses, pulse_vitals, ratio_of_ratios
from auricle.spec import ppg_core as ppg
from auricle.spec.ppg_core import Mode
from auricle.spec.ppg_core import decimator as ppg_filter
from auricle.spec.ppg_core.pins import BREAK_BEFORE_MAKE, unpack
from measure.labs import ppg_core as lab

STATIC_AND_PULSE = [(ua, pulse) for ua in (1, 10, 50, 100) for pulse in (0.0025, 0.02)]


def test_two_seconds_at_the_real_timing_have_the_published_pulses():
    loop = lab.run(lab.pulsing(2.1, OFFICE), 2.1, slot_clocks=4545)
    waveforms = loop.probe.waveforms[8 : 8 + 8 * 331]
    states, lengths = zip(*(run for waveform in waveforms for run in waveform), strict=True)
    assert sum(lengths) == 331 * 8 * 4545 > 2 * 6_000_000
    edges = np.cumsum((0, *lengths))
    pins = {pin: np.array([unpack(state)[pin] for state in states]) for pin in unpack(0)}

    def pulses(pin):
        """Their widths, and the clocks from each to the next."""
        step = np.diff(pins[pin], prepend=0, append=0)
        return Counter(edges[step < 0] - edges[step > 0]), set(np.diff(edges[step > 0]))

    for pin, width in (("integrate", 240), ("amp_enable", 273), ("adc_sample", 6)):
        assert pulses(pin) == ({width: 8 * 331}, {4545})
    for pin in ("dre_charge", "early_dre_dump"):
        assert pulses(pin) == ({240: 8 * 331}, {4545})
    for pin, width in (("led_red_on", 267), ("led_ir_on", 267), ("vref_refresh", 60)):
        assert pulses(pin) == ({width: 331}, {8 * 4545})
    assert pulses("led_bias") == ({279: 2 * 331}, {4545, 7 * 4545})
    assert np.average(pins["amp_enable"], weights=lengths) == pytest.approx(0.06, abs=1e-4)
    for pin, open_clocks in (("pd_ground", 242), ("dre_reset", 242), ("integrator_reset", 249)):
        assert np.dot(1 - pins[pin], lengths) == open_clocks * 8 * 331
    for first, second in BREAK_BEFORE_MAKE:
        assert not (pins[first] & pins[second]).any()
    assert not (pins["early_dre_charge"] | pins["dre_dump"]).any()
    assert not (pins["vref_refresh"] & pins["amp_enable"]).any()


def test_tones_confirm_the_filter():
    cycles = np.arange(1, 331)
    hz = cycles * ppg_filter.RATE_HZ / lab.TONE_SAMPLES
    designed = np.abs(np.fft.rfft(ppg_filter.TAPS, lab.TONE_SAMPLES))[cycles]
    worst = cycles[hz <= 305][np.argsort(designed[hz <= 305])[-12:]]
    assert lab.tone_gains_db([1, 50, 60, 100, 120, 165, *worst]).max() <= -89
    assert np.ptp(lab.tone_gains_db(cycles[hz >= 325])) <= 0.1
    edge_db = np.interp(320, hz[319:321], lab.tone_gains_db([320, 321]))
    assert edge_db == pytest.approx(-3, abs=0.5)


@pytest.mark.parametrize("hz", [50, 60, 75, 100, 120])
def test_flicker_that_nearly_fills_the_range_falls_by_67_db(hz):
    assert lab.rejection_db(hz, 0.8e-6, 5, **lab.CENTRED) >= 67


def test_so_does_the_theses_flicker_with_the_loop_running():
    assert lab.rejection_db(120, 0.64e-6, 5) >= 67


@pytest.mark.parametrize(("hz", "alias_hz"), [(1000, 9.9), (1650, 0.2)])
def test_the_harmonics_that_the_thesis_names_alias_into_the_band(hz, alias_hz):
    assert lab.alias_hz(hz) == pytest.approx(alias_hz, abs=0.1)
    assert lab.rejection_db(hz, 0.1e-6, 10, **lab.CENTRED) < 0


@pytest.mark.parametrize("static_ua", [1, 30, 100])
def test_the_noise_floor(static_ua):
    loop = lab.run(lab.still(), 11, target=target_steps(static_ua * 1e-6), led_min=1)
    assert 0.5e-9 < lab.band_rms(loop.currents.diode_a) < 2e-9
    assert loop.currents.diode_a[-1] == pytest.approx(static_ua * 1e-6, rel=0.01, abs=0.4e-6)


def test_slow_one_over_f_light_falls_as_far_as_in_the_thesis():
    assert lab.drift_removed_db(21) >= 32


@pytest.mark.parametrize(("static_ua", "pulse"), STATIC_AND_PULSE)
@pytest.mark.parametrize("step_ua", [0.8, 20])
def test_fast_settles_within_a_second(static_ua, pulse, step_ua):
    assert lab.settle(Mode.FAST, static_ua * 1e-6, pulse, step_ua * 1e-6, 4).max() <= 1


@pytest.mark.parametrize(("static_ua", "pulse"), STATIC_AND_PULSE)
def test_published_settles(static_ua, pulse):
    assert 1.5 < lab.settle(Mode.PUBLISHED, static_ua * 1e-6, pulse, 2e-6, 10).max() <= 5


@pytest.mark.parametrize("coupling", [1 / 25_500, 0.0005, 0.004, 0.03])
@pytest.mark.parametrize("ambient_ua", [0, 60])
def test_fast_finds_any_skin_in_any_light_with_no_setting(coupling, ambient_ua):
    loop = lab.run(lab.pulsing(3, Ambient(steady_a=ambient_ua * 1e-6), coupling), 3)
    assert lab.settling_s(loop, 0, 3) <= 1
    led_step_a = coupling * 100e-6
    expected_a = min(30e-6, 255 * led_step_a)
    assert loop.currents.diode_a[-1, 1] == pytest.approx(expected_a, abs=led_step_a + 0.5e-6)
    assert not any(flags[-100:].any() for flags in loop.currents.flags.values())


@pytest.mark.parametrize("mode", [Mode.FAST, Mode.PUBLISHED])
@pytest.mark.parametrize(
    ("flag", "scene"),
    [
        ("too_dark", lab.still(coupling=0)),
        ("too_dark", Scene(red=steady(0.004), ir=steady(0), ambient=OFFICE)),
        ("too_bright", lab.still(Ambient(steady_a=102e-6))),
    ],
)
def test_darkness_and_glare_are_flagged_without_hunting(mode, flag, scene):
    loop = lab.run(scene, 4, mode=mode, hold_off=1, led_min=40, led_max=42)
    assert loop.currents.flags[flag][-100:].all()
    assert not loop.currents.flags["changed"][-100:].any()


def test_the_nominal_power():
    loop = lab.run(lab.pulsing(2, OFFICE, MEASURED_COUPLING), 2, slot_clocks=4545)
    assert loop.currents.diode_a[-1] == pytest.approx(30e-6, rel=0.02)
    assert sum(power_w(loop.probe.waveforms[800:2400]).values()) == pytest.approx(425e-6, rel=0.05)


def wandering(scene):
    """The daylight and the sensor's contact keep changing, and a lamp comes on."""
    return Scene(
        red=lambda t: scene.red(t) * (1 + t / 100),
        ir=lambda t: scene.ir(t) * (1 + t / 100),
        ambient=lambda t: OFFICE(t) + 5e-6 * (1 - np.cos(t / 3)) + 10e-6 * (t > 9),
    )


@pytest.mark.parametrize("spo2", [100, 85, 70])
@pytest.mark.parametrize("mode", [Mode.FAST, Mode.PUBLISHED])
def test_the_ratio_of_ratios_survives_ambient_light_and_code_changes(spo2, mode):
    scene = wandering(lab.pulsing(20, spo2_percent=spo2))
    if mode == Mode.PUBLISHED:  # Its dark code can follow only 0.26 uA a second.
        scene = replace(scene, ambient=lambda t: OFFICE(t) + 0.1e-6 * t)
    loop = lab.run(scene, 20, mode=mode)
    currents = loop.currents
    assert currents.flags["changed"].mean() > 0.1
    assert len(set(loop.entries["led_red"][1000:])) > 1
    pulses = find_pulses(currents.time_s, currents.diode_a / currents.led_a, lab.OUTPUT_HZ)
    found = ratio_of_ratios(pulse_vitals(pulses, 0, 20, ratio=True))
    assert found == pytest.approx((110 - spo2) / 25, rel=0.02)


def test_photocurrents_are_true_in_size_and_time_while_codes_change():
    def swell(time_s):
        return 0.004 * (1 + 0.04 * np.sin(2 * np.pi * time_s))

    scene = Scene(red=swell, ir=lambda t: 0.007 * swell(t) / 0.004, ambient=OFFICE)
    for settings in ({}, {"trim_cf": 1, "integrate_clocks": 120}):
        currents = lab.run(scene, 3, **settings).currents
        late = (currents.time_s > 0.5) & ~currents.flags["clipped"]
        assert late.mean() > 0.75
        assert currents.flags["changed"][late].mean() > 0.5
        truth = np.column_stack(
            [scene.red(currents.time_s), scene.ir(currents.time_s + ppg.SLOT_S)]
        )
        error = (currents.diode_a / currents.led_a / truth)[late] - 1
        # The mean is the reference's droop. An error of one slot in time would leave 0.00013.
        assert abs(error.mean(axis=0)).max() < 0.004
        assert error.std(axis=0).max() < 0.0001
