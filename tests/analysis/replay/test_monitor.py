"""What the monitor measures. Most runs are the golden model's, which test_monitor.py ties to it."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from auricle.analysis import run as verb
from auricle.analysis.calibrate import fit_result
from auricle.analysis.calibrated_vitals import HostSide
from auricle.analysis.floating_point import floating_point
from auricle.analysis.synthetic_recording import BCG_MG, record_subject, truth
from auricle.golden.analog.imperfections import band_noise
from auricle.golden.manoeuvres import MANOEUVRES, Manoeuvre
from auricle.golden.subject import MEAN_SUBJECT
from auricle.recordings.readers import read_recording
from auricle.recordings.recording import Channel, Recording

replay = partial(verb.replay, core="monitor")
run = partial(verb.run, core="monitor")
RECORDING, BODY = record_subject(duration_s=32, ppg=True)
SIGNALS = {channel.name: channel.samples for channel in RECORDING.channels}
NOISE = band_noise(np.random.default_rng(0), 32_000, 1000, (0.5, 12), 1)
VITALS = ("heart_rate_bpm", "bcg_rate_bpm", "pulse_rate_bpm", "rj_ms", "pat_ms", "ptt_ms")
TRUE = dict(zip(VITALS, (76, 76, 76, 166, 266, 100), strict=True))


def report(start_s=0, **changes):
    channels = tuple(Channel(n, 1000, v) for n, v in (SIGNALS | changes).items() if v is not None)
    return replay(Recording("r", channels, start_s), engine="golden").as_dict()


def measured(summary):
    """The vitals that are there, after checking them."""
    found = {key: summary[key] for key in VITALS if summary[key] is not None}
    assert found == {k: pytest.approx(TRUE[k], abs=1.5 if "bpm" in k else 5) for k in found}
    return set(found)


def column(windows, key):
    return np.array([window.get(key) for window in windows], float)


@pytest.mark.parametrize("name", MANOEUVRES)
def test_through_each_manoeuvre(name):
    engine = "rtl" if name in ("valsalva", "sit_to_stand") else "golden"
    result = run(manoeuvre=name, engine=engine).as_dict()
    assert result["mismatches"] == []
    still = [window for window in result["windows"] if "moving" not in window["flags"]]
    assert len(result["windows"]) - len(still) == {"walk": 3, "sit_to_stand": 1, "run": 10}.get(
        name, 0
    )
    for key, limit in (("heart_rate_bpm", 1), ("rj_ms", 4), ("ptt_ms", 4)):
        error = result["errors"][key]
        # A brief movement leaves the BCG's rate.
        count = len(still) + ((name, key) == ("sit_to_stand", "heart_rate_bpm"))
        assert (error["windows"], error["mean_absolute"] <= limit) == (count, True)


def test_spo2_from_70_to_100_with_another_runs_calibration():
    recording, body = record_subject(MEAN_SUBJECT, MANOEUVRES["desaturation"], seed=1, ppg=True)
    constants = fit_result(run(manoeuvre="desaturation", engine="golden"), np.inf)
    result = replay(recording, engine="golden", host=HostSide(None, constants, truth(body)))
    ours, theirs = np.array(result.host.pairs("spo2_percent", result.as_dict()["windows"])).T
    assert (len(ours), theirs.min(), theirs.max()) == (10, 70, 100)
    assert np.abs(ours - theirs).max() <= 2


@pytest.mark.parametrize("unit", [BCG_MG, None])
def test_walking_is_flagged_and_yields_no_vitals(unit):
    manoeuvre = Manoeuvre(duration_s=48, walking=((17, 0), (18, 1)))
    recording = record_subject(MEAN_SUBJECT, manoeuvre, ppg=True)[0]
    still, *walking = replay(recording, engine="golden", host=HostSide(unit)).as_dict()["windows"]
    assert (still["trusted"], len(walking)) == (True, 2)
    for window in walking:
        assert (window["trusted"], window["confident"]) == (False, False)
        assert "moving" in window["flags"]
        given = {key for key, value in window.items() if value is not None}
        assert given == {"start_s", "end_s", "beats", "flags", "trusted", "confident"}


def test_nothing_but_walking_is_never_trusted():
    recording = record_subject(MEAN_SUBJECT, Manoeuvre(duration_s=32, walking=((0, 1),)), ppg=True)[
        0
    ]
    for unit, flags in ((BCG_MG, {"moving"}), (None, {"unconfirmed", "rates_disagree"})):
        result = replay(recording, engine="golden", host=HostSide(unit)).as_dict()
        for window in result["windows"]:
            assert (window["trusted"], flags.isdisjoint(window["flags"])) == (False, False)
        assert result["summary"]["pat_ms"] is None


@pytest.mark.parametrize(
    ("changes", "lacks", "flag"),
    [
        ({"ecg": None}, {"rj_ms", "pat_ms"}, "no_ecg"),
        ({"ecg": NOISE}, {"rj_ms", "pat_ms"}, "no_beat"),
        ({"bcg": None}, {"bcg_rate_bpm", "rj_ms", "ptt_ms"}, "no_bcg"),
        ({"bcg": NOISE}, {"bcg_rate_bpm", "rj_ms", "ptt_ms"}, "no_heartbeat"),
        ({"bcg": 0 * NOISE}, {"bcg_rate_bpm", "rj_ms", "ptt_ms"}, "no_bcg"),
        ({"red": None, "ir": NOISE}, {"pulse_rate_bpm", "pat_ms", "ptt_ms"}, "no_pulse"),
        ({"red": None, "ir": np.nan * NOISE}, {"pulse_rate_bpm", "pat_ms", "ptt_ms"}, "no_ppg"),
        ({"red": None, "ir": -BODY.ir}, set(), "one_wavelength"),
        ({"red": 1 + 0.01 * NOISE}, set(), "unsteady_ratio"),
        (dict.fromkeys(("ecg", "red", "ir")), set(VITALS[2:]), "unconfirmed"),
    ],
)
def test_a_missing_or_broken_sensor_leaves_the_rest_working(changes, lacks, flag):
    summary = report(**changes)["summary"]
    assert measured(summary) == set(VITALS) - lacks
    assert flag in summary["flags"]


def test_a_pair_that_is_drawn_rising():
    result = report(red=2 - BODY.red, ir=2 - BODY.ir)
    assert (measured(result["summary"]), result["ppg_inverted"]) == (set(VITALS), True)
    assert result["summary"]["ratio_of_ratios"] == pytest.approx(0.52, rel=0.03)


def test_every_delay_is_taken_out():
    result = report(100)
    for key, lag_s in (("r_peaks_s", 0), ("pulses_s", 0.266)):
        errors_s = np.subtract.outer(result[key], 100 + BODY.r_peaks_s + lag_s)
        errors_s = errors_s[np.abs(errors_s) < 0.1]
        assert len(errors_s) == len(result[key]) >= len(BODY.r_peaks_s) - 2
        # Either error would be 1.7 ms rms if it fell on the PPG's frames.
        assert (abs(errors_s.mean()) < 0.002, errors_s.std() < 0.0014) == (True, True)


@pytest.mark.parametrize("bpm", [36, 120, 190])
def test_slow_and_fast_hearts(bpm):
    subject = replace(MEAN_SUBJECT, heart_rate_bpm=bpm, rj_ms=130, nsde=0.2)
    recording, body = record_subject(subject, duration_s=32, ppg=True)
    result = replay(recording, engine="golden").as_dict()
    summary, windows = result["summary"], result["windows"]
    after_r = np.rint(1000 * body.r_peaks_s[:-1]).astype(int)[:, np.newaxis] + np.arange(150, 300)
    steepest_ms = 150 + np.gradient(body.ir)[after_r].argmin(axis=1).mean()
    rates = [np.mean([window[key] for window in windows if window[key]]) for key in VITALS[:3]]
    assert rates == pytest.approx([bpm] * 3, rel=0.02)
    assert summary["pat_ms"] == pytest.approx(steepest_ms, abs=4)


def test_r_from_the_asic():
    recording, body = record_subject(duration_s=48, ppg=True)
    result = replay(recording, detector="asic").as_dict()
    assert (result["matches_golden"], result["detector"]) == (True, "asic")
    first, _, last = result["windows"]
    assert (first["beats"], "unlocked" in first["flags"], last["trusted"]) == (0, True, True)
    own = replay(recording, engine="golden").as_dict()["windows"][-1]
    assert last["pat_ms"] == pytest.approx(own["pat_ms"], abs=1)
    assert last["rj_ms"] == pytest.approx(own["rj_ms"], abs=4)
    late_s = [at_s for at_s in result["r_peaks_s"] if at_s > 30]
    assert late_s == pytest.approx(body.r_peaks_s[body.r_peaks_s > 30], abs=0.003)


def test_the_real_bcg_alone_gives_the_heart_rate_and_correlation_gives_rj(data):
    recording = read_recording(data / "bcg/ecg_bcg.csv")
    both = replay(recording, core="ptt_processor")
    found, theirs = both.as_dict(), floating_point(both).windows
    assert np.abs(column(found["windows"], "rj_ms") - column(theirs, "rj_ms")).max() <= 8
    errors = column(found["windows"], "heart_rate_bpm") - column(theirs, "bcg_rate_bpm")
    assert np.abs(errors).mean() <= 0.76

    alone = replay(replace(recording, channels=recording.channels[1:]), engine="golden").rows
    r_s = np.array(found["r_peaks_s"])
    rates = [60 / np.diff(r_s[(r_s > row.start_s) & (r_s < row.end_s)]).mean() for row in alone]
    assert np.abs(np.subtract([row.vitals.heart_rate_bpm for row in alone], rates)).mean() <= 0.76


@pytest.mark.parametrize("patient", ["04", "22"])
def test_a_patient_against_the_bedside_monitor_and_floating_point(data, patient):
    stem = data / f"bidmc/bidmc_{patient}"
    result = run(f"{stem}_Signals.csv", readings=f"{stem}_Numerics.csv", engine="golden")
    found = result.as_dict()
    assert found["errors"]["heart_rate_bpm"]["windows"] == 30
    assert found["errors"]["heart_rate_bpm"]["mean_absolute"] <= 1
    errors = column(found["windows"], "pat_ms") - column(floating_point(result).windows, "pat_ms")
    # Both leave out the pulses that stray from the median, and may differ in which those are.
    r_s, pulses_s = np.array(found["r_peaks_s"]), np.array(found["pulses_s"])[1:]
    delays_s = pulses_s - r_s[np.searchsorted(r_s, pulses_s - 0.1) - 1]
    spans = ((pulses_s > w["start_s"]) & (pulses_s < w["end_s"]) for w in found["windows"])
    ramps = np.array([np.ptp(np.quantile(delays_s[span], [0.1, 0.9])) > 0.08 for span in spans])
    assert (np.isnan(errors).sum() <= 1, ramps.sum() <= 3) == (True, True)
    assert np.nanmax(np.abs(errors[~ramps])) <= 8
