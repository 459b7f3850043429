"""Whole kinds of signal that mislead. By the default route each is right, or is not confident."""

import json

import numpy as np
import pytest

from auricle.analysis.run import run
from auricle.spec.errors import InputError
from measure.labs.hearts import TIME_S, beats_s, ecg, light, noise, pulse, report, waves

ALWAYS = (0, np.inf)


def confident_share(result, *spans):
    """The least of the windows' and the rates'. Each span is two times and a rate, or None."""
    windows = [
        (w["start_s"], w["end_s"], w["heart_rate_bpm"], w["confident"]) for w in result["windows"]
    ]
    rates = [
        (r["time_s"] - 8, r["time_s"], r["bpm"], r["confident"]) for r in result.get("rates", ())
    ]
    shares = []
    for said, within_bpm in ((windows, 5), (rates, 7)):
        own = [
            (bpm, true_bpm, is_sure)
            for start_s, end_s, bpm, is_sure in said
            for from_s, to_s, true_bpm in spans
            if from_s <= start_s and end_s <= to_s
        ]
        assert [e for e in own if e[2] and not (e[1] and abs(e[0] - e[1]) <= within_bpm)] == []
        shares += [np.mean([is_sure for *_, is_sure in own])] if own else []
    return min(shares)


def test_the_shared_traps(data):
    cases = json.loads((data / "traps/expected.json").read_text())
    signals = {name: case for name, case in cases.items() if case["kind"] == "signal"}
    assert len(signals) >= 17
    for name, case in signals.items():
        result = run(data / "traps" / name, engine="golden").as_dict()
        assert confident_share(result, *case["spans"]) >= 0.5 * case["must_read"], name


def shared_forms(folder):
    for name, case in json.loads((folder / "expected.json").read_text()).items():
        flags = zip(case.get("flags", ())[::2], case.get("flags", ())[1::2], strict=True)
        if case["kind"] == "form":
            yield name, case, {k[2:]: float(v) if k == "--fs" else v for k, v in flags}


def test_the_shared_forms_are_read_rightly_or_refused_with_their_cause(data):
    causes = {"tics.log": "no unit", ".puls": "Siemens", ".ecg": "Siemens", ".json": "JSON"}
    for name, case, options in shared_forms(data / "traps"):
        if case["must_read"]:
            result = run(data / "traps" / name, engine="golden", **options).as_dict()
            ((_, _, bpm),) = case["spans"]
            assert confident_share(result, (0, np.inf, bpm)) >= 0.5, name
        else:
            with pytest.raises(InputError, match=next(causes[k] for k in causes if k in name)):
                run(data / "traps" / name, engine="golden", **options)
    for name, case, options in shared_forms(data / "field"):
        found = run(data / "field" / name, engine="golden", **options).as_dict()["summary"]
        assert found["heart_rate_bpm"] == pytest.approx(case["right"]["heart_rate_bpm"], abs=1), (
            name
        )


@pytest.mark.parametrize("scatter", [0, 0.02])
@pytest.mark.parametrize("bpm", [42, 50, 60, 72, 85, 100, 120, 140, 160, 195])
def test_a_plain_pulse_is_believed(bpm, scatter):
    result = report(5, ppg=light(pulse(beats_s(bpm, scatter=scatter))))
    assert confident_share(result, (*ALWAYS, bpm)) >= 0.7


@pytest.mark.parametrize("loudness", [0.003, 0.03, 0.2])
@pytest.mark.parametrize("bpm", [50, 90, 150])
def test_nothing_is_confident_once_its_time_holds_no_beat(bpm, loudness):
    times_s = beats_s(bpm, to_s=24)
    signals = {"ppg": light(pulse(times_s), loudness, bpm), "ecg": ecg(times_s) + 0.01 * noise()}
    for names in (["ppg"], ["ppg", "ecg"]):
        result = report(**{name: signals[name] for name in names})
        assert confident_share(result, (24.5, 64, None)) == 0
        assert loudness > 0.1 or confident_share(result, (0, 24, bpm)) > 0


@pytest.mark.parametrize(("before", "then"), [(60, 120), (120, 60), (90, 45), (75, 170), (150, 80)])
def test_a_rate_that_jumps_is_not_kept(before, then):
    first_s, second_s = beats_s(before, to_s=26), beats_s(then, from_s=26)
    result = report(5, ppg=light(pulse(first_s) + pulse(second_s)))
    assert confident_share(result, (0, 26, before), (26, 64, then)) >= 0.4


def since_tick_s(per_minute):
    return TIME_S % (60 / per_minute)


def sine(per_minute):
    return np.sin(2 * np.pi * (per_minute / 60 * TIME_S + 0.2 * np.sin(0.2 * TIME_S)))


PRETENDERS = {
    "breathing": (125, (42, 57), lambda rate: sine(rate) / 2),
    "tone": (68, (115, 180), lambda rate: sine(rate) / 2 + sine(2 * rate) / 8),
    "steps of a run": (108, (145, 172), lambda rate: sine(rate) / 2 + sine(rate / 2) / 10),
    "spikes": (72, (50, 130), lambda rate: 2 * np.exp(-since_tick_s(rate) / 0.03)),
    "LED steps": (83, (48, 120), lambda rate: since_tick_s(rate) * rate / 60),
}


@pytest.mark.parametrize("size", [1.5, 3, 4.5])
@pytest.mark.parametrize(("bpm", "rates", "pretender"), PRETENDERS.values(), ids=PRETENDERS)
def test_another_rhythm_in_the_light_is_not_believed(bpm, rates, pretender, size):
    for rate, every in zip(rates, (2, 5), strict=True):
        blood = pulse(beats_s(bpm)) + size * pretender(rate)
        confident_share(report(every, ppg=light(blood, 0.02)), (*ALWAYS, bpm))


@pytest.mark.parametrize(("bpm", "size"), [(70, 0.12), (90, 0.2), (110, 0.2), (130, 0.12)])
def test_alternating_pulses_are_not_halved_once_a_window_has_seen_them(bpm, size):
    times_s = beats_s(bpm)
    blood = size * pulse(times_s) + (1 - size) * pulse(times_s[::2], period_s=60 / bpm)
    confident_share(report(2, ppg=light(blood)), (10, 64, bpm))


@pytest.mark.parametrize("loudness", [0.01, 0.1])
@pytest.mark.parametrize("per_minute", [48, 66, 96, 150])
def test_a_lamp_is_no_heart(per_minute, loudness):
    lamp = np.abs(np.sin(np.pi * per_minute / 60 * TIME_S))
    assert confident_share(report(5, ppg=light(lamp, loudness)), (*ALWAYS, None)) == 0


@pytest.mark.parametrize("core", ["hub", "monitor"])
def test_spikes_are_no_pulses_in_either_core(core):
    spikes = light(pulse(beats_s(72)) + 10 * np.exp(-since_tick_s(110) / 0.04))
    assert confident_share(report(2, {"core": core}, ppg=spikes), (*ALWAYS, None)) == 0


@pytest.mark.parametrize("rail", [0, 65_535])
def test_one_saturated_light_leaves_the_other(rail):
    ir = np.where(20 * (not rail) < TIME_S, rail, light(pulse(beats_s(66))))
    result = report(2, red=light(pulse(beats_s(66)), seed=1), ir=ir)
    assert confident_share(result, (*ALWAYS, 66)) >= 0.75
    assert [window["ratio_of_ratios"] for window in result["windows"][2:]] == [None] * 2


@pytest.mark.parametrize("lost_s", [0.06, 0.3, 1.3])
@pytest.mark.parametrize("bpm", [55, 110])
def test_lost_samples_are_unknown_and_not_a_pause(bpm, lost_s):
    times_s = beats_s(bpm)
    lost = np.abs(np.subtract.outer(TIME_S, times_s[4 :: bpm // 6])).min(axis=1) < lost_s / 2
    result = report(ecg=np.where(lost, np.nan, ecg(times_s) + 0.01 * noise()))
    assert confident_share(result, (*ALWAYS, bpm)) >= 0.5
    assert result["summary"]["heart_rate_bpm"] == pytest.approx(bpm, abs=1)


def test_a_true_pause_counts():
    times_s = np.delete(beats_s(60), np.s_[8::16])
    result = report(ecg=ecg(times_s) + 0.01 * noise())
    assert result["summary"]["heart_rate_bpm"] == pytest.approx(56, abs=1)


@pytest.mark.parametrize("dip_s", [1.7, 2.5, 6])
def test_an_ecg_that_dips_gives_no_low_rate(dip_s):
    size = np.where((TIME_S > 22) & (22 + dip_s > TIME_S), 0.08, 1)
    result = report(ecg=size * ecg(beats_s(75)) + 0.003 * noise())
    windows = [w["heart_rate_bpm"] for w in result["windows"] if w["confident"]]
    assert (len(windows) >= 2, windows) == (True, pytest.approx([75] * len(windows), abs=5))


@pytest.mark.parametrize("p_height", [0.08, 0.2])
def test_p_waves_alone_are_no_beats(p_height):
    alone = waves(beats_s(90, from_s=20), (p_height, 0, 0.022))
    result = report(ecg=ecg(beats_s(70, to_s=20)) + alone + 0.004 * noise())
    assert confident_share(result, (20.5, 64, None)) == 0


@pytest.mark.parametrize(("value", "share"), [(0, 1), (35, 0)])
def test_spikes_in_an_ecg_are_lost_samples_if_they_are_zeros_and_else_are_doubted(value, share):
    spiked = np.where(since_tick_s(52) < 0.01, value, 20 + ecg(beats_s(80)) + 0.01 * noise())
    assert confident_share(report(ecg=spiked), (2, 64, 80)) == share


def test_a_false_beat_in_a_steady_rhythm_is_taken_back():
    times_s = beats_s(60, scatter=0.005)
    times_s = times_s[(times_s > 0.1) & (times_s < 63.5)]
    found = report(ecg=ecg(times_s) + waves(times_s[[10, 40]], (0.9, 0.72, 0.01)) + 0.01 * noise())
    assert found["r_peaks_s"][: len(times_s)] == pytest.approx(times_s, abs=0.01)


@pytest.mark.parametrize("core", ["hub", "monitor"])
@pytest.mark.parametrize(
    ("hz", "apart_hz", "other"), [(7, 1.2, 1), (5.5, 0.9, 0.6), (12, 1.6, 0.8)]
)
def test_two_vibrations_that_beat_together_are_no_heart(hz, apart_hz, other, core):
    tones = np.sin(2 * np.pi * hz * TIME_S) + other * np.sin(2 * np.pi * (hz + apart_hz) * TIME_S)
    result = report(1, {"core": core}, bcg=tones + 0.05 * noise())
    assert confident_share(result, (*ALWAYS, None)) == 0


@pytest.mark.parametrize("core", ["hub", "monitor"])
@pytest.mark.parametrize("delay_s", [0.2, 0.6, 0.9, 1.05, 1.4])
def test_a_pulse_is_timed_from_its_own_r_wave(delay_s, core):
    times_s = beats_s(80, scatter=0.03)
    result = report(1, {"core": core}, ecg=ecg(times_s), ppg=light(pulse(times_s, delay_s)))
    found = [window["pat_ms"] for window in result["windows"]]
    assert found == [pytest.approx(1e3 * delay_s + 70, abs=15) if delay_s < 1.2 else None] * 4


@pytest.mark.parametrize("core", ["hub", "monitor"])
@pytest.mark.parametrize("rj_s", [0.3, 0.42, 0.5])
def test_a_j_past_the_window_gives_no_earlier_wave(rj_s, core):
    times_s, shapes = beats_s(65), ((0.35, -0.15), (-0.5, -0.075), (1, 0), (-0.7, 0.08))
    bcg = waves(times_s + rj_s, *((height, at, 0.022) for height, at in shapes)) + 0.1 * noise()
    options = {"core": core, "upright_bcg": True}
    found = [w["rj_ms"] for w in report(1, options, ecg=ecg(times_s), bcg=bcg)["windows"]]
    assert found == [pytest.approx(300, abs=4) if rj_s < 0.35 else None] * 4
