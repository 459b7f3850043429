import math
from dataclasses import replace

import numpy as np
import pytest

from auricle.golden import vitals
from auricle.golden.manoeuvres import MANOEUVRES
from auricle.golden.subject import MEAN_SUBJECT, RATE_HZ, SUBJECTS, synthesize
from auricle.spec import AuricleError


def body_of(subject=MEAN_SUBJECT, duration_s=30, **more):
    return synthesize(subject, duration_s=duration_s, rng=np.random.default_rng(3), **more)


BODY = body_of()
BCG_MG = 1e3 * BODY.acceleration_g
J_S = BODY.r_peaks_s + 0.166


@pytest.mark.parametrize("sign", [1, -1])
def test_r_peaks_either_way_up(sign):
    found_s = vitals.r_peaks_s(sign * BODY.electrodes_v, RATE_HZ)
    assert found_s == pytest.approx(BODY.r_peaks_s, abs=0.001)


def test_the_ensemble_has_the_subjects_waves():
    quiet = body_of(replace(MEAN_SUBJECT, nsde=0))
    beat = vitals.ensemble(1e3 * quiet.acceleration_g, RATE_HZ, quiet.r_peaks_s + 0.166)
    assert (len(beat.beats), list(beat.waves)) == (20, list("HIJKL"))
    lags_ms, heights_mg = np.array(list(beat.waves.values())).T
    assert lags_ms[1:4] == pytest.approx([-70, 0, 75], rel=0.1, abs=1)  # 10 Hz broadens J.
    assert heights_mg[1:4] == pytest.approx([-1.6, 3.8, -2.7], rel=0.2)


def test_nsde_is_equation_2_2():
    wave = np.array([0, -1, 0, 4, 0, -2, 0.0])
    beat = vitals.bcg.Ensemble(np.arange(7.0), np.array([wave + 1, wave - 3, wave + 2]), 2 * wave)
    assert beat.nsde == pytest.approx((1 + 3 + 2) / 3 / 4)
    assert vitals.ensemble(BCG_MG, RATE_HZ, J_S).nsde == pytest.approx(0.34, abs=0.07)


def test_heart_rate_from_the_bcg_alone_on_13_synthetic_subjects():
    errors = [
        vitals.heart_rate_bpm(vitals.j_peaks_s(body.acceleration_g[::4], RATE_HZ / 4))
        - vitals.heart_rate_bpm(body.r_peaks_s)
        for body in map(body_of, SUBJECTS.values())
    ]
    assert np.abs(errors).mean() < 0.76


@pytest.mark.parametrize("rj_ms", [100, 166, 300])
def test_rj_by_correlation(rj_ms):
    body = body_of(replace(MEAN_SUBJECT, rj_ms=rj_ms, nsde=0.25), 8)
    found = vitals.rj_by_correlation(-body.electrodes_v, body.acceleration_g, RATE_HZ)
    assert found.rj_ms == pytest.approx(rj_ms, abs=5)
    assert found.confidence > 1.5


def test_a_tone_gives_no_confidence():
    tone = np.sin(2 * np.pi * 7 * np.arange(8000) / RATE_HZ)
    found = vitals.rj_by_correlation(BODY.electrodes_v[:8000], tone, RATE_HZ)
    assert found.confidence == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize("breaths", [6, 14, 35])
def test_breathing(breaths):
    body = body_of(replace(MEAN_SUBJECT, breaths_per_minute=breaths), 50)
    found = vitals.breathing_rate_per_min(body.acceleration_g[::4], RATE_HZ / 4)
    assert found == pytest.approx(breaths, abs=0.3)


@pytest.mark.parametrize("seconds", [48, 120])
def test_noise_has_no_breathing_rate(seconds):
    noises = np.random.default_rng(0).standard_normal((40, 25 * seconds))
    assert np.isnan([vitals.breathing_rate_per_min(each, 25) for each in noises]).all()


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("feature", "ptt_ms", "within"),
    [("steepest", 100, 1), ("midway", 100, 3), ("foot", 30, 12), ("peak", 170, 8)],
)
def test_transit_times_to_each_feature(sign, feature, ptt_ms, within):
    pulses_s = vitals.pulses_s(sign * BODY.ir, RATE_HZ, feature)
    found = vitals.transit_ms(J_S, pulses_s, shortest_ms=0)
    assert found == pytest.approx([ptt_ms] * len(found), abs=within)
    assert len(found) >= len(J_S) - 1


def test_transit_is_averaged_over_five_beats_and_may_outlast_a_beat():
    starts_s = 0.6 * np.arange(11)
    pulses_s = starts_s + 0.65 + 0.01 * (np.arange(11) == 5)
    found = vitals.transit_ms(starts_s, [0.01, *pulses_s])
    assert found == pytest.approx([math.nan, *[650] * 3, *[652] * 5, *[650] * 3], nan_ok=True)


@pytest.mark.parametrize("percent", [70, 85, 100])
def test_spo2(percent):
    body = body_of(replace(MEAN_SUBJECT, spo2_percent=percent), 10)
    ratio = vitals.ratio_of_ratios(3 * body.red, 7 * body.ir, RATE_HZ)
    assert vitals.spo2_percent(ratio, 110, 25) == pytest.approx(percent, abs=0.3)


def test_fitting_spo2():
    assert vitals.fit_spo2([0.5, 1, math.nan], [95, 80, 3]) == pytest.approx((110, 30))
    assert vitals.fit_spo2([0.5, 0.52], [97, 98]) == pytest.approx((110.25, 25))
    assert vitals.spo2_percent(0.1, 110, 25) == 100


def test_scatter_at_rest_leaves_the_usual_spo2_curve():
    rng = np.random.default_rng(0)
    ratios = 0.52 + rng.normal(0, 0.05, 500)
    readings = 97 - 8 * (ratios - 0.52) + rng.normal(0, 0.7, 500)
    assert vitals.spo2_percent(1.6, *vitals.fit_spo2(ratios, readings)) == pytest.approx(
        70, abs=0.5
    )


@pytest.mark.parametrize(("rise_mmhg", "c2"), [(6, 20), (18, 55), (30, 150)])
def test_readings_move_the_slope_only_as_far_as_they_show_it(rise_mmhg, c2):
    times_ms = [200, 200 * math.exp(-0.2)]
    found = vitals.fit_pressure(times_ms, [90, 90 + rise_mmhg], usual_c2=20)
    assert found[1] == pytest.approx(c2)
    assert np.mean([vitals.pressure_mmhg(t, *found) for t in times_ms]) == pytest.approx(
        90 + rise_mmhg / 2
    )


def test_a_jump_in_pressure_at_nearly_one_delay_is_no_slope():
    assert vitals.fit_pressure([615, 620], [138, 120], usual_c2=20)[1] == 20


def test_both_pressure_models_come_back_from_their_fits():
    times_ms, outputs = np.array([80.0, 95, 100, 120]), np.array([6.0, 4, 5, 4.5])
    mmhg = -140 - 100 * np.log(times_ms / 1e3)
    assert vitals.fit_pressure(times_ms, mmhg) == pytest.approx((-140, 100))
    assert vitals.pressure_mmhg(100, -140, 100) == pytest.approx(90.26, abs=0.01)

    # The thesis's recursion, run until it rests.
    for _ in range(200):
        factors = np.log((outputs / mmhg) ** 0.25) / np.log((5 / 90) ** 0.25)
        mmhg = -140 * factors - 100 * np.log(times_ms / 1e3)
    ours = [vitals.radius_factor(*each, (5, 90)) for each in zip(outputs, mmhg, strict=True)]
    assert vitals.fit_pressure(times_ms, mmhg, ours) == pytest.approx((-140, 100))
    found = vitals.pressure_mmhg(80, -140, 100, output_l_min=6, calibrated=(5, 90))
    assert found == pytest.approx(mmhg[0])


def test_a_slope_of_the_wrong_sign_keeps_the_mean():
    assert vitals.fit_pressure([90, 110], [80, 100]) == pytest.approx((90, 0))


@pytest.mark.parametrize(
    ("pressures", "name"),
    [
        ((85, 70), "hypotension"),
        ((110, 70), "desired"),
        ((125, 55), "prehypertension"),
        ((110, 95), "stage 1 hypertension"),
        ((160, 70), "stage 2 hypertension"),
        ((150, 110), "hypertensive emergency"),
    ],
)
def test_table_3_1(pressures, name):
    assert vitals.pressure_category(*pressures) == name


def test_the_simple_formulas():
    assert vitals.stroke_volume_ml(4) == pytest.approx(81.2)
    assert vitals.cardiac_output_l_min(4, 60) == pytest.approx(4.872)
    assert vitals.pep_ms(166, 60) == 106
    assert vitals.heart_rate_bpm([0, 1, 2, 4, 5], skip_odd=True) == 60
    assert vitals.heart_rate_bpm([0, 1, 2, 4, 5]) == 48


def test_the_trust_rule():
    walk = 1e3 * body_of(duration_s=60, manoeuvre=MANOEUVRES["walk"]).acceleration_g
    assert [vitals.is_still(part, RATE_HZ) for part in np.split(walk, 2)] == [True, False]
    assert vitals.rates_agree(76, 80, math.nan)
    assert not vitals.rates_agree(76, 76, 82)
    assert not vitals.rates_agree(76, math.nan)


@pytest.mark.parametrize("length", [1, 2, 2000])
def test_a_flat_line_gives_nothing(length):
    flat = np.full(length, 0.3)
    for method in (vitals.r_peaks_s, vitals.j_peaks_s, vitals.pulses_s):
        assert len(method(flat, 250)) == 0
    found = (
        *vitals.rj_by_correlation(flat, flat, 250),
        vitals.ensemble(flat, 250, []).nsde,
        vitals.ratio_of_ratios(flat, flat, 250),
        vitals.breathing_rate_per_min(flat, 250),
        vitals.pressure_mmhg(1, -140, 100),
    )
    assert np.isnan(found).all()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: vitals.r_peaks_s([1, math.nan], 250), "finite"),
        (lambda: vitals.r_peaks_s([1, 2], 30), "30 Hz"),
        (lambda: vitals.pulses_s([1, 2], 250, "notch"), "choose from"),
        (lambda: vitals.ratio_of_ratios([1], [1, 2], 250), "length"),
        (lambda: vitals.fit_pressure([100, 100.5], [80, 90]), "apart"),
        (lambda: vitals.fit_pressure([100], [80, 90]), "length"),
        (lambda: vitals.fit_spo2([0.5, 1], [80, 95]), "swap"),
        (lambda: vitals.fit_spo2([0.5, 2], [97, 82]), "only 10"),
        (lambda: vitals.fit_pressure([615, 617.5], [138, 120]), "apart"),
        (lambda: vitals.fit_spo2([math.nan], [95]), "at least one"),
        (lambda: vitals.pressure_mmhg(100, 1, 1, output_l_min=5), "both"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(AuricleError, match=cause):
        call()
