"""The hub's intervals, variability, rhythm, breathing, SpO2, steps and contact."""

import numpy as np
import pytest

from auricle.analysis.calibrated_vitals import HostSide
from auricle.analysis.own_program import try_program
from auricle.analysis.run import run
from auricle.firmware import hub_program
from auricle.golden.analog.imperfections import band_noise
from auricle.spec.errors import InputError
from auricle.spec.hub.body import MAX30102, Curve
from measure import intervals as on_mit_bih
from measure import rhythm as on_intervals
from measure.labs.hearts import (
    HZ,
    TIME_S,
    beats_s,
    ecg,
    light,
    noise,
    pulse,
    recording,
    report,
    waves,
)

LINE = {"host": HostSide(spo2_curve=Curve(110, -25))}


def of(result, key):
    return [window[key] for window in result["windows"]]


def sensed(name, times_s):
    if name == "ecg":
        return {"ecg": ecg(times_s) + 0.01 * noise()}
    return {"ppg": light(pulse(times_s))}


def wide(times_s):
    return waves(times_s, (1.3, 0, 0.03), (-0.6, 0.25, 0.06))


def swayed_s(bpm, depth, breaths=14):
    times_s = [0.4]
    while times_s[-1] < 63:
        times_s.append(times_s[-1] + 60 / bpm * (1 + depth * np.sin(breaths * times_s[-1] / 9.55)))
    return np.array(times_s[:-1])


def fibrillating_s(bpm, seed=0):
    times_s = np.cumsum(np.random.default_rng(seed).gamma(6, 0.4 / 6, 250) + 0.6) * 60 / bpm
    return times_s[times_s < 64]


def axes(steps_hz=0.0, sway_g=0.0):
    phase = 2 * np.pi * steps_hz * TIME_S
    return {
        "acc_x": 0.3 * np.sin(phase / 2) + 0.002 * noise(1),
        "acc_y": sway_g * np.sin(2 * np.pi * 0.3 * TIME_S) + 0.002 * noise(2),
        "acc_z": 1 + 0.3 * np.sin(phase) + 0.002 * noise(3),
    }


def pair(times_s, ratio, depth=1.0):
    blood = depth * pulse(times_s)
    return {"red": light(ratio * blood, 0.002, 1), "ir": light(blood, 0.002)}


@pytest.mark.parametrize(("name", "within_ms"), [("ecg", 1), ("ppg", 5)])
@pytest.mark.parametrize(("bpm", "depth"), [(52, 0.1), (75, 0.03), (120, 0.01)])
def test_intervals_and_their_variability_are_true(name, within_ms, bpm, depth):
    times_s = swayed_s(bpm, depth)
    result, true_ms = report(**sensed(name, times_s)), 1e3 * np.diff(times_s)
    time_s, ms = np.transpose([(e["time_s"], e["ms"]) for e in result["intervals"] if e["good"]])
    nearest = np.abs(np.subtract.outer(time_s, times_s[1:])).argmin(axis=1)
    assert len(ms) >= 0.92 * len(true_ms)
    assert ms == pytest.approx(true_ms[nearest], abs=within_ms)
    wanted = np.sqrt(np.mean(np.diff(true_ms) ** 2)), true_ms.std(ddof=1)
    for found in (result["summary"], result["windows"][-1]):
        assert (found["rmssd_ms"], found["sdnn_ms"]) == pytest.approx(wanted, abs=2.5)
    assert (of(result, "rhythm"), result["summary"]["fibrillation_share"]) == (["regular"] * 4, 0)


def test_each_two_neighbouring_r_waves_have_an_interval():
    result = report(**sensed("ecg", swayed_s(70, 0.03)))
    found_s = [each["time_s"] for each in result["intervals"]]
    assert found_s == pytest.approx(result["r_peaks_s"][1:], abs=0.005)


@pytest.mark.parametrize(
    ("shape", "early_s"), [(wide, 0.25), (wide, 0.02), (ecg, 0.25)], ids=["V", "late V", "A"]
)
def test_ectopic_beats_do_not_count(shape, early_s):
    times_s = swayed_s(72, 0.02)
    is_odd = np.arange(len(times_s)) % 9 == 8
    odd_s = times_s[is_odd] - early_s
    result = report(ecg=ecg(times_s[~is_odd]) + shape(odd_s) + 0.01 * noise())
    good = [each for each in result["intervals"] if each["good"]]
    ends_s = [at_s for e in good for at_s in (e["time_s"], e["time_s"] - e["ms"] / 1e3)]
    assert np.abs(np.subtract.outer(ends_s, odd_s)).min() > 0.2
    true_ms = 1e3 * np.sqrt(np.mean(np.diff(times_s, 2) ** 2))
    assert result["summary"]["rmssd_ms"] == pytest.approx(true_ms, abs=2)
    assert of(result, "rhythm") == ["ectopic" if early_s > 0.1 else "regular"] * 4


@pytest.mark.parametrize(("name", "shape"), [("ecg", wide), ("ecg", ecg), ("ppg", None)])
@pytest.mark.parametrize("pattern", [(1.3, 0.7), (1.3, 1, 0.7)], ids=["bigeminy", "trigeminy"])
def test_a_pattern_is_ectopic_and_has_no_variability(name, shape, pattern):
    steps_s = 0.85 * np.resize(pattern, 78) * np.random.default_rng(0).normal(1, 0.015, 78)
    times_s, is_odd = np.cumsum(steps_s), np.resize(pattern, 78) < 1
    signals = sensed(name, times_s[~is_odd] if shape else times_s)
    if shape:
        signals["ecg"] += shape(times_s[is_odd])
    result = report(**signals)
    said = ["ectopic" if is_sure else None for is_sure in of(result, "confident")]
    assert (of(result, "rhythm"), result["summary"]["rmssd_ms"]) == (said, None)
    assert all(said) or (name, len(pattern)) == ("ppg", 2)


@pytest.mark.parametrize(("name", "bpm"), [("ecg", 65), ("ecg", 130), ("ppg", 80)])
def test_fibrillation_is_known_from_the_first_window(name, bpm):
    result = report(**sensed(name, fibrillating_s(bpm)))
    assert of(result, "rhythm")[0] == "fibrillation"
    assert set(of(result, "rhythm")) <= {"fibrillation", None}
    assert (result["summary"]["fibrillation_share"], result["summary"]["rmssd_ms"]) == (1, None)


@pytest.mark.parametrize("band_hz", [(0.1, 3), (0.5, 40)])
@pytest.mark.parametrize("name", ["ecg", "ppg", "bcg"])
def test_noise_has_none_of_them(name, band_hz):
    values = band_noise(np.random.default_rng(0), len(TIME_S), HZ, band_hz, 1)
    result = report(**{name: values})
    keys = "rmssd_ms", "sdnn_ms", "rhythm", "breathing_per_min", "perfusion_percent"
    assert {value for key in keys for value in of(result, key)} == {None}
    assert not any(each["good"] for each in result["intervals"])
    assert True not in of(result, "on_skin")


def test_the_light_takes_over_from_a_lead_that_came_off():
    times_s = swayed_s(70, 0.03)
    lead = np.where(TIME_S < 22, sensed("ecg", times_s)["ecg"], 0)
    result = report(ecg=lead, ppg=light(pulse(times_s, 0.2)))
    time_s = [each["time_s"] for each in result["intervals"]]
    assert (np.diff(time_s).min() > 0.3, time_s[-1] > 60) == (True, True)
    assert of(result, "rhythm")[2:] == ["regular"] * 2


@pytest.mark.parametrize("names", [["ecg"], ["ppg"], ["ecg", "ppg"]], ids=" ".join)
@pytest.mark.parametrize(("pause_s", "is_told"), [(2.7, False), (3.3, True), (9, True)])
def test_a_pause_of_over_three_seconds_is_told(names, pause_s, is_told):
    times_s = beats_s(70)
    times_s[46:] += pause_s - (times_s[46] - times_s[45])
    result = report(**{name: sensed(name, times_s)[name] for name in names})
    assert [each == "pause" for each in of(result, "rhythm")] == [False, False, is_told, False]
    assert of(result, "on_skin") == [True] * 4


@pytest.mark.parametrize(
    ("name", "off"),
    [("ecg", np.nan), ("ecg", 5), ("ppg", np.nan), ("ppg", 300 + noise()), ("ppg", 90_000)],
    ids=["lost ECG", "lead off", "lost light", "dark", "bright"],
)
def test_a_sensor_that_came_off_is_no_pause(name, off):
    result = report(**{name: np.where(TIME_S < 35, sensed(name, beats_s(70))[name], off)})
    assert "pause" not in of(result, "rhythm")
    assert (of(result, "on_skin")[:2], of(result, "on_skin")[3]) == ([True, True], False)


def test_pulses_dispute_a_silent_lead():
    times_s = beats_s(70)
    result = report(ecg=sensed("ecg", times_s[times_s < 36])["ecg"], **sensed("ppg", times_s))
    assert "pause" not in of(result, "rhythm")


@pytest.mark.parametrize("breaths", [8, 15, 27])
@pytest.mark.parametrize("sign", ["level", "height", "interval", "bcg"])
def test_each_sign_gives_the_breathing_rate(sign, breaths):
    times_s = swayed_s(84, 0.05 * (sign == "interval"), breaths)
    breath = np.sin(2 * np.pi * breaths / 60 * TIME_S)
    signals = {"ecg": ecg(times_s) * (1 + 0.1 * breath * (sign == "height")) + 0.003 * noise()}
    if sign == "level":
        signals = {"ppg": light(pulse(times_s) + 0.15 * breath)}
    if sign == "bcg":
        signals["bcg"] = waves(times_s, (1, 0.16, 0.02)) + 0.5 * breath + 0.02 * noise(1)
    found = of(report(**signals), "breathing_per_min")
    assert found == [None, *[pytest.approx(breaths, abs=1)] * 3]


def test_the_axes_show_breathing_at_rest():
    result = report(**sensed("ecg", swayed_s(84, 0)), **axes(sway_g=0.01))
    assert (result["summary"]["breathing_per_min"], result["summary"]["steps"]) == (
        pytest.approx(18, abs=1),
        0,
    )


@pytest.mark.parametrize("bpm", [58, 72, 84, 140])
@pytest.mark.parametrize("name", ["ecg", "ppg"])
def test_a_heart_alone_is_no_breath(name, bpm):
    assert report(**sensed(name, swayed_s(bpm, 0)))["summary"]["breathing_per_min"] is None


@pytest.mark.parametrize("steps_hz", [1.3, 1.9, 3.0])
def test_steps_are_counted_whatever_the_arm_does(steps_hz):
    result = report(2, **sensed("ppg", beats_s(100)), **axes(steps_hz))
    assert result["summary"]["steps"] == pytest.approx(64 * steps_hz, abs=2)


def test_a_few_jolts_are_no_steps():
    jolted = axes() | {"acc_z": 1 + waves(np.array([9, 9.5, 10, 30, 30.6]), (1, 0, 0.05))}
    assert report(2, **sensed("ppg", beats_s(70)), **jolted)["summary"]["steps"] == 0
    assert report(2, **sensed("ppg", beats_s(70)))["summary"]["steps"] is None


def test_spo2_follows_the_synthetic_subject_from_100_to_70():
    result = run(manoeuvre="desaturation", spo2_curve="110,-25", engine="golden")
    found, truth = np.transpose(result.host.pairs("spo2_percent", result.as_dict()["windows"]))
    assert (len(found), truth.min(), truth.max()) == (10, pytest.approx(70), pytest.approx(100))
    assert found == pytest.approx(truth, abs=1)


def test_the_makers_curve_and_the_perfusion_index():
    options = {"host": HostSide(spo2_curve=MAX30102)}
    summary = report(2, options, **pair(beats_s(70), 0.6))["summary"]
    assert summary["spo2_percent"] == pytest.approx(92.47, abs=0.3)
    assert summary["perfusion_percent"] == pytest.approx(100 * 300 / 50_000, rel=0.1)
    assert "spo2_percent" not in report(2, **pair(beats_s(70), 0.6))["summary"]


@pytest.mark.parametrize(
    ("signals", "flag"),
    [
        (pair(beats_s(70), 1 / 0.5), "lights_swapped"),
        (pair(beats_s(70), 0.5, depth=0.06), None),
        (pair(beats_s(70), 0.5) | axes(1.9), "moving"),
        ({name: each - 50_000 for name, each in pair(beats_s(70), 0.5).items()}, "no_dc"),
    ],
    ids=["swapped", "faint", "moving", "no DC"],
)
def test_spo2_is_withheld(signals, flag):
    result = report(2, LINE, **signals)
    assert (result["summary"]["confident"], of(result, "spo2_percent")) == (True, [None] * 4)
    assert flag is None or flag in result["summary"]["flags"]


@pytest.mark.parametrize("curve", ["110", "110,25", "-25,110", "a,b", "110,-25,0,1", "110,-500", 7])
def test_a_wrong_curve_is_refused(curve):
    with pytest.raises(InputError, match="such as 110,-25"):
        run(spo2_curve=curve)


def test_the_rtl_and_the_emulator_agree_through_all_of_it():
    """Ectopic beats, a pause and fibrillation. Then the lead comes off, and a walk begins."""
    times_s = swayed_s(88, 0.04)
    odd_s = times_s[[9, 15]] - 0.2
    times_s = np.delete(times_s[times_s < 23], [9, 15])
    times_s = np.concatenate([times_s, 26 + fibrillating_s(90)])
    signals = pair(np.sort(np.append(times_s, odd_s)) + 0.2, 0.7)
    signals["ecg"] = np.where(TIME_S < 48.5, ecg(times_s) + wide(odd_s) + 0.01 * noise(), 0)
    signals |= {n: np.where(TIME_S < 59, axes()[n], each) for n, each in axes(2).items()}
    result = report(options=LINE | {"engine": "rtl"}, **signals)
    assert (result["mismatches"], result["matches_golden"]) == ([], True)
    assert of(result, "rhythm")[:3] == ["ectopic", "pause", "fibrillation"]
    assert all(result["summary"][key] for key in ("rmssd_ms", "spo2_percent", "steps"))
    assert try_program(hub_program(), recording(**signals)).mismatches == []


def test_on_real_beats(data):
    (record,) = on_mit_bih.mit_bih(data / "mitdb", "233")
    ours = on_mit_bih.intervals_of(record.found.intervals)
    normal, good, *_ = on_mit_bih.scores([record], [ours])
    assert (normal >= 99, good >= 92) == (True, True)


def test_on_real_fibrillation(data):
    people = list(on_intervals.physionet(data / "rhythm/afdb_intervals.npz"))[::5]
    _, sensitivity, specificity = on_intervals.scores(people)
    assert (sensitivity >= 96, specificity >= 96) == (True, True)
