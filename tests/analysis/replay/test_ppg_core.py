from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from auricle.analysis.run import replay
from auricle.analysis.synthetic_recording import record_subject
from auricle.golden.subject import MEAN_SUBJECT
from auricle.recordings.readers import read_recording
from auricle.recordings.recording import Channel, Recording
from auricle.sim import run

RECORDING, BODY = record_subject(duration_s=20, ppg=True)
EDGES_S = BODY.r_peaks_s + (MEAN_SUBJECT.rj_ms + MEAN_SUBJECT.ptt_ms) / 1e3
NOISE = np.random.default_rng(0).standard_normal(20_000)
TIME_S = np.arange(20_000) / 1000


def report(start_s=0, engine="golden", choices=None, **signals):
    choices = choices or {}
    core = None if "build" in choices else "monitor"
    channels = tuple(Channel(name, 1000, values) for name, values in signals.items())
    return replay(Recording("r", channels, start_s), engine=engine, core=core, **choices).as_dict()


def test_the_real_pair_agrees_with_floating_point(data):
    path = data / "formats/opensignals_red_ir.txt"
    result = run(path, red="PORT9_CHN1", ir="PORT9_CHN2", core="monitor").as_dict()
    assert result["matches_golden"] is True

    # Equation 2.9 on the file's own samples, from each beat's top to its bottom.
    light = signal.sosfiltfilt(
        signal.butter(4, 10, fs=1000, output="sos"), np.loadtxt(path)[100:, 2:], axis=0
    )
    edges, _ = signal.find_peaks(-np.diff(light[:, 1]), height=0.3, distance=400)
    beats = [light[edge - 150 : edge + 150] for edge in edges[1:-1]]
    swings = np.array([np.ptp(beat, axis=0) / beat.mean(axis=0) for beat in beats])
    summary = result["summary"]
    reference = np.median(swings[:, 0] / swings[:, 1])
    assert summary["ratio_of_ratios"] == pytest.approx(reference, rel=0.05)
    rate_bpm = np.mean([window["heart_rate_bpm"] for window in result["windows"]])
    assert rate_bpm == pytest.approx(60_000 / np.diff(edges).mean(), abs=1)


def whether_confident_or_not(result):
    keys = ("heart_rate_bpm", "ratio_of_ratios")
    return {key: np.mean([w[key] for w in result["windows"] if w[key]]) for key in keys}


@pytest.mark.parametrize("patient", ["04", "22"])
def test_a_bedside_monitors_pleth_gives_its_heart_rate(data, patient):
    result = run(data / f"bidmc/bidmc_{patient}_Signals.csv", engine="golden").as_dict()
    assert (result["channels"]["ppg"], result["ppg_inverted"]) == ("PLETH", True)
    monitor = read_recording(data / f"bidmc/bidmc_{patient}_Numerics.csv").channels
    rate_bpm = np.nanmean(next(channel.samples for channel in monitor if channel.name == "HR"))
    assert result["summary"]["pulse_rate_bpm"] == pytest.approx(rate_bpm, abs=1)


def test_pulses_lie_on_the_recordings_own_axis():
    result = report(100, "rtl", red=BODY.red, ir=BODY.ir)
    assert result["matches_golden"] is True
    found_s = np.array(result["pulses_s"]) - 100
    assert len(found_s) >= len(EDGES_S) - 2
    assert np.abs(found_s[:, np.newaxis] - EDGES_S).min(axis=1).max() < 0.003
    assert result["summary"]["ratio_of_ratios"] == pytest.approx(0.52, rel=0.02)
    assert result["summary"]["flags"] == ["no_ecg", "no_bcg", "no_transit_time"]


def test_a_ppg_leaves_the_other_results_as_they_were_in_the_published_build():
    both, alone = (
        replay(replace(RECORDING, channels=channels), build="published", engine="golden").as_dict()
        for channels in (RECORDING.channels, RECORDING.channels[:2])
    )
    assert both["r_peaks_s"] == alone["r_peaks_s"]
    assert [w | {"pulse_rate_bpm": None, "ratio_of_ratios": None} for w in both["windows"]] == (
        alone["windows"]
    )


@pytest.mark.parametrize(("gain", "offset"), [(1, 0), (-1e6, 3), (1e-9, -5e-9), (-40, 40)])
def test_a_single_channel_in_any_unit_and_polarity(gain, offset):
    result = report(pleth=gain * BODY.ir + offset)
    summary = result["summary"]
    assert result["ppg_inverted"] == (gain < 0)
    assert summary["heart_rate_bpm"] == summary["pulse_rate_bpm"] == pytest.approx(76, abs=1)
    assert summary["ratio_of_ratios"] is None
    assert "one_wavelength" in summary["flags"]


@pytest.mark.parametrize("bpm", [30, 120, 200])
@pytest.mark.parametrize("perfusion", [0.0025, 0.1])
def test_any_rate_and_perfusion(bpm, perfusion):
    subject = replace(MEAN_SUBJECT, heart_rate_bpm=bpm, perfusion=perfusion, spo2_percent=90)
    body = record_subject(subject, duration_s=20)[1]
    summary = whether_confident_or_not(report(red=body.red, ir=body.ir))
    assert summary["heart_rate_bpm"] == pytest.approx(60 / np.diff(body.r_peaks_s).mean(), abs=1)
    assert summary["ratio_of_ratios"] == pytest.approx(0.8, rel=0.02)


@pytest.mark.parametrize(
    ("red", "ir", "flag"),
    [
        (BODY.red - 1, BODY.ir - 1, "no_dc"),
        (BODY.red - 0.99, BODY.ir, "no_dc"),
        (-BODY.red, -BODY.ir, "no_dc"),
        (1 + 0 * TIME_S, BODY.ir, "one_wavelength"),
        (1 + 0.01 * NOISE, BODY.ir, "unsteady_ratio"),
    ],
)
def test_no_ratio_is_made_up(red, ir, flag):
    summary = report(red=red, ir=ir)["summary"]
    assert (summary["ratio_of_ratios"], flag in summary["flags"]) == (None, True)
    assert summary["pulse_rate_bpm"] == pytest.approx(76, abs=1)


NO_PULSE = {
    "flat": 0 * TIME_S,
    "lit": 5 + 0 * TIME_S,
    "noise": NOISE,
    "wander": NOISE.cumsum(),
    "mains": np.sin(2 * np.pi * 60 * TIME_S),
    "drift": TIME_S,
    "step": 1.0 * (TIME_S > 9),
    "missing": np.nan * TIME_S,
    "one sample": np.ones(1),
    "one second": BODY.ir[:1000],
}


@pytest.mark.parametrize("values", NO_PULSE.values(), ids=NO_PULSE)
def test_without_a_pulse_nothing_is_reported(values):
    for signals in ({"ppg": values}, {"red": values, "ir": values}):
        result = report(**signals)
        summary = result["summary"]
        assert [summary["heart_rate_bpm"], summary["ratio_of_ratios"]] == [None, None]
        assert (result["pulses_s"], "no_pulse" in summary["flags"]) == ([], True)


@pytest.mark.parametrize(("value", "flag"), [(np.nan, "gap"), (0, "too_dark"), (50, "too_bright")])
def test_a_bad_stretch_is_flagged_and_spoils_nothing_else(value, flag):
    red, ir = (np.where((TIME_S > 8) & (TIME_S < 11), value, each) for each in (BODY.red, BODY.ir))
    result = report(red=red, ir=ir)
    summary = whether_confident_or_not(result)
    assert flag in result["summary"]["flags"]
    assert not [at_s for at_s in result["pulses_s"] if 8 < at_s < 11]
    assert summary["heart_rate_bpm"] == pytest.approx(76, abs=1)
    assert summary["ratio_of_ratios"] == pytest.approx(0.52, rel=0.02)


@pytest.mark.parametrize(
    ("choices", "used"),
    [
        ({}, ["red", "ir"]),
        ({"ppg": "pleth"}, ["ppg"]),
        ({"red": "pleth"}, ["red", "ir"]),
        ({"ppg": 0, "red": 1, "ir": 2}, ["red", "ir"]),
    ],
)
def test_chosen_channels_come_before_usual_names(choices, used):
    signals = dict.fromkeys(("pleth", "red", "ir"), BODY.ir[:1000])
    assert list(report(choices=choices, **signals)["channels"]) == used


@pytest.mark.parametrize(("build", "steps"), [("published", [1, 2]), ("extended", [2])])
def test_progress_rises_to_its_total(build, steps):
    calls = []
    replay(RECORDING, build=build, engine="golden", progress=lambda *call: calls.append(call))
    assert calls == [(step, 2) for step in steps]
