"""What the hub gives on recordings. tests/sim/loops/test_hub.py ties its model to the RTL."""

import json
from dataclasses import replace

import numpy as np
import pytest

from auricle.analysis.calibrated_vitals import HostSide
from auricle.analysis.ec57 import ec57, total
from auricle.analysis.replay import recording_parts
from auricle.analysis.run import replay, run
from auricle.analysis.synthetic_recording import BCG_MG, record_subject, truth
from auricle.golden.manoeuvres import MANOEUVRES, SPORTS
from auricle.golden.subject import MEAN_SUBJECT
from auricle.host.hub import scaling
from auricle.recordings.annotations import read_reference
from auricle.recordings.recording import Channel, Recording
from auricle.spec.errors import InputError

AXES = ("acc_x", "acc_y", "acc_z")
REST, AT_REST = record_subject(duration_s=48, ppg=True, axes=True)
RUN, RUNNING = record_subject(MEAN_SUBJECT, MANOEUVRES["run"], ppg=True, axes=True)
RNG = np.random.default_rng(0)


def of(recording, *names, every=10, until_s=None, **changes):
    """Those channels, at a tenth of their rate unless said otherwise."""
    own = {channel.name: channel for channel in recording.channels}
    stop = until_s and round(1000 * until_s)
    return Recording(
        "r",
        tuple(
            Channel(n, 1000 / every, changes.get(n, own[n].samples)[:stop:every], own[n].unit)
            for n in names
        ),
    )


def hub(recording, engine="golden", **options):
    result = replay(recording, core="hub", engine=engine, **options).as_dict()
    assert result["mismatches"] == []
    return result


def errors_bpm(rates, body):
    beats_s = body.r_peaks_s
    spans = (beats_s[(beats_s > r["time_s"] - 8) & (beats_s <= r["time_s"])] for r in rates)
    return np.abs(
        [(r["bpm"] or 0) - 60 / np.diff(s).mean() for r, s in zip(rates, spans, strict=True)]
    )


def sure(rates):
    return np.array([rate["confident"] for rate in rates])


def test_the_rate_is_followed_through_the_cadence():
    rates = hub(of(RUN, "red", "ir", *AXES), "rtl")["rates"]
    assert [rate["time_s"] for rate in rates] == list(range(8, 181, 2))
    errors = errors_bpm(rates, RUNNING)
    assert (errors.mean() <= 3.5, sure(rates).mean() >= 0.5) == (True, True)
    assert errors[sure(rates)].max() <= 10


@pytest.mark.parametrize("every", [4, 8, 50])
@pytest.mark.parametrize("names", [("ir", *AXES), ("ecg", "red", "ir", *AXES)])
def test_no_rate_rests_on_a_later_sample(names, every):
    names = [name for name in names if name != "ecg" or every < 50]
    whole = hub(of(RUN, *names, every=every, until_s=70))["rates"]
    assert hub(of(RUN, *names, every=every, until_s=40))["rates"] == whole[:17]
    wild = {
        channel.name: np.where(
            np.arange(180_000) < 40_000, channel.samples, 1e4 * RNG.random(180_000)
        )
        for channel in RUN.channels
    }
    assert hub(of(RUN, *names, every=every, until_s=70, **wild))["rates"][:17] == whole[:17]


@pytest.mark.parametrize("names", [("ecg",), ("ir",), ("ecg", "ir")])
def test_any_sensor_gives_rates_at_rest(names):
    rates = hub(of(REST, *names, every=4))["rates"]
    assert (errors_bpm(rates, AT_REST).max() < 2, sure(rates).mean() > 0.8) == (True, True)


def test_a_bcg_alone_gives_its_last_windows_rate_and_no_confidence():
    rates = hub(of(REST, "bcg", every=4))["rates"]
    assert [rate["bpm"] for rate in rates] == [None] * 3 + [pytest.approx(76, abs=2)] * 18
    assert not sure(rates).any()


@pytest.mark.parametrize("dead", [0 * RUN.channels[0].samples, RNG.normal(0, 400, 180_000)])
def test_the_ppg_carries_on_when_the_ecg_is_lost(dead):
    ecg = RUN.channels[0].samples
    ecg = np.where(np.arange(180_000) < 70_000, ecg, ecg.mean() + dead)
    rates = hub(of(RUN, "ecg", "red", "ir", *AXES, every=4, ecg=ecg))["rates"]
    errors = errors_bpm(rates, RUNNING)
    assert (errors[:31].max() < 3, sure(rates)[3:31].all()) == (True, True)
    assert (errors[36:].mean() < 5, errors[sure(rates)].max() <= 10) == (True, True)


def test_noise_for_an_ecg_is_never_confident():
    rates = hub(of(RUN, "ecg", every=4, ecg=RNG.normal(size=180_000)))["rates"]
    assert not sure(rates).any()
    assert np.mean([rate["bpm"] is None for rate in rates]) > 0.8


@pytest.mark.parametrize("value", [np.nan, 0, 30])
def test_at_rest_the_heart_is_found_again_within_twenty_seconds(value):
    """tests/golden/digital/hub/test_tracker.py has losses in motion."""
    lost = (np.arange(48_000) > 10_000) & (np.arange(48_000) < 20_000)
    light = {c.name: np.where(lost, value, c.samples) for c in REST.channels[2:4]}
    rates = hub(of(REST, "red", "ir", *AXES, **light))["rates"]
    assert not sure(rates)[4:7].any()
    assert (errors_bpm(rates, AT_REST)[16:].max() < 3, sure(rates)[16:].all()) == (True, True)


def test_at_rest_it_measures_what_the_monitor_does():
    host = HostSide(BCG_MG, readings=truth(AT_REST))
    ours = hub(REST, "rtl", host=host)
    theirs = replay(REST, core="monitor", engine="golden", host=host).as_dict()
    assert all(window["confident"] and window["trusted"] for window in ours["windows"])
    for key, reach in (
        *((f"{name}_rate_bpm", 0.3) for name in ("heart", "pulse", "bcg")),
        *((f"{name}_ms", 1) for name in ("rj", "pat", "ptt")),
        *(("ij_ms", 4), ("ratio_of_ratios", 0.005), ("j_mg", 0.1)),
    ):
        assert ours["summary"][key] == pytest.approx(theirs["summary"][key], abs=reach), key
    assert ours["r_peaks_s"] == pytest.approx(theirs["r_peaks_s"], abs=0.0041)


@pytest.mark.parametrize(("gain", "offset"), [(1e-6, 0), (3e4, -9e8), (-1, 5)])
def test_offsets_and_gains_make_no_difference(gain, offset):
    plain = hub(of(REST, "ecg", "ir", every=4))["summary"]
    changed = {channel.name: gain * channel.samples + offset for channel in REST.channels}
    found = hub(of(REST, "ecg", "ir", every=4, **changed))["summary"]
    for key in ("heart_rate_bpm", "pulse_rate_bpm", "pat_ms"):
        assert found[key] == pytest.approx(plain[key], abs=1)


@pytest.mark.parametrize(("offset_g", "first_mg"), [(0, [0, 600, -800]), (8, [0, 0, 0])])
def test_the_axes_keep_gravity_unless_they_have_an_offset(offset_g, first_mg):
    axes = {name: np.full(9, offset_g + g) for name, g in zip("xyz", (0, 0.6, -0.8), strict=True)}
    assert [each[0] for each in scaling.axes(axes, 1).values()] == first_mg


def test_a_slow_narrow_pulse_is_not_doubled():
    phase = np.arange(48_000) / 1000 % 0.95
    pulse = np.exp(-(((phase - 0.2) / np.where(phase < 0.2, 0.07, 0.13)) ** 2))
    notch = 0.12 * np.exp(-(((phase - 0.62) / 0.08) ** 2))
    windows = hub(of(REST, "ir", ir=1 - 0.01 * (pulse + notch)))["windows"]
    assert [window["heart_rate_bpm"] for window in windows[:2]] == pytest.approx([63.2] * 2, abs=1)


def test_a_finger_that_comes_late_is_scaled_to_fit():
    light = np.where(np.arange(48_000) < 12_000, 0.001 + 1e-5 * RNG.random(48_000), AT_REST.ir)
    result = hub(of(REST, "ir", ir=light))
    assert result["windows"][-1]["confident"]
    assert errors_bpm(result["rates"], AT_REST)[-6:].max() < 2


@pytest.mark.parametrize("axis", AXES)
def test_each_axis_has_a_say_in_stillness(axis):
    time_s = np.arange(48_000) / 1000
    steps = 0.3 * np.sin(11 * time_s) * (abs(time_s - 24) < 7)
    windows = hub(of(REST, "ir", *AXES, **{axis: steps}))["windows"]
    during = [window["start_s"] < 31 and window["end_s"] > 17 for window in windows]
    assert ["moving" in window["flags"] for window in windows] == during
    assert set(during) == {False, True}


def test_a_wearer_who_moves_still_has_a_heart_rate():
    for names in (("ecg", *AXES), ("red", "ir", *AXES)):
        moving = [w for w in hub(of(RUN, *names, every=4))["windows"] if "moving" in w["flags"]]
        found = [(w["heart_rate_bpm"], w["start_s"], w["end_s"]) for w in moving if w["confident"]]
        assert len(found) >= 3
        for bpm, *span_s in found:
            own_s = RUNNING.r_peaks_s[slice(*RUNNING.r_peaks_s.searchsorted(span_s))]
            assert bpm == pytest.approx(60 / np.diff(own_s).mean(), abs=5)


def judged(path):
    result = run(path, engine="golden")
    found_s = np.array([at_s for row in result.rows for at_s in row.r_peaks_s])
    return ec57(read_reference(path, 360), found_s), [row.vitals.confident for row in result.rows]


@pytest.mark.sweep
def test_all_of_mit_bih_by_the_default_route(data):
    """The extended build alone has an F1 of 99.866."""
    scores, confident = zip(*map(judged, sorted(data.glob("mitdb/*.hea"))), strict=True)
    assert (total(scores).true, total(scores).f1 > 99.866) == (91_285, True)
    assert np.concatenate(confident).mean() >= 0.95


def test_without_light_rj_rests_on_two_windows():
    whole = record_subject(ppg=True)[0]
    own, steady = (
        np.array([window["rj_ms"] for window in hub(of(whole, *names, every=2))["windows"]])
        for names in (("ecg", "bcg", "ir"), ("ecg", "bcg"))
    )
    assert steady[1:] == pytest.approx((own[1:] + own[:-1]) / 2, abs=0.5)
    assert steady.std() < own.std()


def test_a_long_recording_has_each_interval_once(monkeypatch):
    def intervals():
        result = hub(of(RUN, "ecg", every=4))
        return np.array([(each["time_s"], each["ms"]) for each in result["intervals"]])

    whole = intervals()
    monkeypatch.setattr(recording_parts, "WHOLE_S", 60)
    monkeypatch.setattr(recording_parts, "PART_S", 100)
    assert intervals() / [1, 1e3] == pytest.approx(whole / [1, 1e3], abs=0.004)


def test_a_long_recording_has_each_rate_once(monkeypatch):
    monkeypatch.setattr(recording_parts, "WHOLE_S", 60)
    monkeypatch.setattr(recording_parts, "PART_S", 100)
    result = replay(replace(of(RUN, "ecg", every=4), start_s=7.3), core="hub", engine="golden")
    assert len(result.joined.parts) > 1
    rates = [
        rate | {"time_s": round(rate["time_s"] - 7.3, 6)} for rate in result.as_dict()["rates"]
    ]
    assert [rate["time_s"] for rate in rates] == list(range(8, 181, 2))
    assert errors_bpm(rates, RUNNING).max() < 3


@pytest.mark.parametrize("until_s", [0.004, 1, 7.9])
def test_a_clip_too_short_for_a_rate(until_s):
    result = hub(of(REST, "ecg", "ir", every=4, until_s=until_s), "rtl")
    assert (result["rates"], len(result["windows"])) == ([], 1)


def test_two_channels_and_the_axes_by_index(auricle):
    rows = np.transpose(
        [channel.samples for channel in of(REST, "red", "ir", *AXES, every=40).channels]
    )
    np.savetxt("r.txt", rows * [1, 1, 512, 512, 512])
    options = (
        "--fs",
        25,
        "--ppg",
        "1,0",
        "--acc",
        "2,3,4",
        "--acc-g",
        1 / 512,
        "--engine",
        "golden",
    )
    alone = json.loads(auricle("run", "r.txt", *options, "--json")[1])
    assert (alone["core"], list(alone["channels"])) == ("hub", ["ppg", "second_ppg", *AXES])
    assert errors_bpm(alone["rates"], AT_REST).max() < 2


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"build": "published"}, "one build"),
        ({"acc": "acc_x,acc_y"}, "three channels"),
        ({"acc_g": -1}, "above 0"),
        ({"ppg": "ir,acc_x,acc_y"}, "one or two"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        replay(of(REST, "ir", *AXES), engine="golden", **{"core": "hub"} | options)


def test_axes_alone_are_refused():
    with pytest.raises(InputError, match="--ecg or --bcg or --ppg"):
        hub(of(REST, *AXES))


@pytest.mark.parametrize("name", SPORTS)
def test_a_sport_that_starts_at_once(name):
    """In cycling the heart passes the strap's own rhythm, where the tracker stays for a while."""
    recording, body = record_subject(MEAN_SUBJECT, SPORTS[name], ppg=True, axes=True)
    rates = hub(of(recording, "red", "ir", *AXES))["rates"]
    errors = errors_bpm(rates, body)
    assert sure(rates).mean() > 0.25
    assert np.sum(errors[sure(rates)] > 10) <= (2 if name == "cycling" else 0)
    assert name == "burpees" or errors.mean() < 5
