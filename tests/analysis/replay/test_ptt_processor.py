from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from wfdb.processing import xqrs_detect

from auricle.analysis import run as verb
from auricle.analysis.synthetic_recording import record_subject
from auricle.golden.subject import MEAN_SUBJECT, SUBJECTS
from auricle.recordings.readers import read_recording
from auricle.recordings.recording import Channel, Recording

replay = partial(verb.replay, core="ptt_processor")
run = partial(verb.run, core="ptt_processor")
NOTHING = {"heart_rate_bpm": None, "rj_ms": None, "ij_ms": None}
TIME_S = np.arange(20_000) / 1000


@pytest.fixture(params=["published", "extended"])
def report(request):
    def replayed(start_s=0, **signals):
        channels = tuple(Channel(name, 1000, values) for name, values in signals.items())
        result = replay(Recording("r", channels, start_s), build=request.param).as_dict()
        assert result["matches_golden"] is True
        return result

    return replayed


def vitals(row):
    return {key: row[key] for key in NOTHING}


def rate_within(window, peaks_s):
    inside = peaks_s[(peaks_s >= window["start_s"]) & (peaks_s < window["end_s"])]
    return 60 / np.diff(inside).mean()


@pytest.fixture
def signals(short_recording):
    return {channel.name: channel.samples.copy() for channel in short_recording.channels}


def test_the_real_recording(data):
    path = data / "bcg/ecg_bcg.csv"
    result = run(path, build="published").as_dict()
    ecg = np.loadtxt(path, delimiter=",", skiprows=1)[:, 1]
    reference_s = xqrs_detect(ecg / 2000, 500, verbose=False) / 500
    assert (result["engine"], result["matches_golden"], len(result["windows"])) == ("rtl", True, 9)
    for window in result["windows"]:
        assert window["rj_ms"] == pytest.approx(160, abs=4)
        assert window["ij_ms"] == pytest.approx(65, abs=8)
        assert window["heart_rate_bpm"] == pytest.approx(rate_within(window, reference_s), abs=1)
    assert len(result["r_peaks_s"]) == len(reference_s)


@pytest.mark.parametrize("name", ["em", "ma"])
def test_real_noise_never_passes_unflagged(data, name):
    noise = read_recording(data / "nstdb" / name)
    for window in replay(noise, ecg=0, build="published", engine="golden").as_dict()["windows"]:
        assert {"irregular", "no_beat", "one_beat"} & set(window["flags"])


@pytest.mark.parametrize("subject", SUBJECTS.values(), ids=SUBJECTS)
def test_the_thirteen_subjects(subject):
    recording, body = record_subject(subject)
    result = replay(recording, build="published").as_dict()
    assert result["matches_golden"] is True
    findable_s = body.r_peaks_s[body.r_peaks_s < 119.96]
    assert result["r_peaks_s"] == pytest.approx(findable_s, abs=0.004)
    for window in result["windows"]:
        assert window["heart_rate_bpm"] == pytest.approx(rate_within(window, findable_s), abs=0.5)
    if subject.rj_ms > 200:
        assert "j_on_edge" in result["summary"]["flags"]
    else:
        assert result["summary"]["rj_ms"] == pytest.approx(subject.rj_ms, abs=4)


def test_j_beyond_the_window_is_null():
    summary = replay(
        record_subject(replace(MEAN_SUBJECT, rj_ms=212))[0], build="published"
    ).as_dict()["summary"]
    assert (summary["rj_ms"], summary["ij_ms"], summary["flags"][0]) == (None, None, "j_on_edge")


@pytest.mark.parametrize("bpm", [30, 220])
def test_slow_and_fast_hearts(bpm):
    recording, body = record_subject(replace(MEAN_SUBJECT, heart_rate_bpm=bpm), duration_s=30)
    (window,) = replay(recording, build="published").as_dict()["windows"]
    assert window["heart_rate_bpm"] == pytest.approx(rate_within(window, body.r_peaks_s), abs=0.5)


NO_BEATS = {
    "flat": np.full(20_000, 3.3),
    "noise": np.random.default_rng(0).normal(size=20_000),
    "flickering bit": (np.random.default_rng(0).random(20_000) < 0.5).astype(float),
    "50 Hz": np.sin(2 * np.pi * 50 * TIME_S),
    "60 Hz": np.sin(2 * np.pi * 59.9 * TIME_S),
    "tremor": np.sin(2 * np.pi * 8 * TIME_S),
    "drift": TIME_S**2,
    "missing": np.full(20_000, np.nan),
    "one sample": np.ones(1),
}


@pytest.mark.parametrize("ecg", NO_BEATS.values(), ids=NO_BEATS)
def test_no_beats_gives_nulls_and_a_flag(ecg, signals, report):
    result = report(ecg=ecg, bcg=signals["bcg"][: len(ecg)])
    assert result["r_peaks_s"] == []
    for row in (*result["windows"], result["summary"]):
        assert vitals(row) == NOTHING
        assert "no_beat" in row["flags"]


def test_a_step_gives_no_rate(report):
    """The extended build cannot tell one step from one beat, and says that there was only one."""
    result = report(ecg=(TIME_S > 9).astype(float))
    (window,) = result["windows"]
    assert (vitals(window), bool(window["confident"])) == (NOTHING, False)
    assert {"published": "no_beat", "extended": "one_beat"}[result["build"]] in window["flags"]


def test_one_beat_gives_no_rate(signals, report):
    (window,) = report(**{name: values[:1100] for name, values in signals.items()})["windows"]
    assert (window["beats"], window["heart_rate_bpm"], window["flags"][-1]) == (1, None, "one_beat")


def test_either_channel_may_be_absent(signals, report):
    (both,) = report(**signals)["windows"]
    (ecg_only,) = report(ecg=signals["ecg"])["windows"]
    assert ecg_only == both | {"rj_ms": None, "ij_ms": None, "flags": ["no_bcg"]}
    alone = Recording("r", (Channel("bcg", 1000, signals["bcg"]),))
    (window,) = replay(alone, core=None, build="published").as_dict()["windows"]
    assert (vitals(window), window["flags"]) == (NOTHING, ["no_beat", "no_ecg"])


def test_an_inverted_ecg_gives_the_same_result(signals, report):
    upright = report(**signals)
    assert report(ecg=-signals["ecg"], bcg=signals["bcg"]) == upright | {"ecg_inverted": True}


def test_times_are_on_the_recordings_axis(signals, report):
    early, late = report(**signals), report(100, **signals)
    assert late["r_peaks_s"] == pytest.approx(np.add(early["r_peaks_s"], 100))
    assert late["windows"][0]["start_s"] == 100


def test_a_gap_that_could_hide_a_beat_withholds_the_rate(signals, report):
    whole = report(**signals)
    signals["ecg"][5003] = np.nan
    assert report(**signals)["windows"] == [whole["windows"][0] | {"flags": ["gap"]}]
    signals["ecg"][8000:11000] = np.nan
    gapped = report(**signals)
    assert gapped["summary"]["heart_rate_bpm"] is None
    assert ("gap" in gapped["summary"]["flags"], bool(gapped["summary"]["confident"])) == (
        True,
        False,
    )
    assert {t for t in whole["r_peaks_s"] if not 8 < t < 11} <= set(gapped["r_peaks_s"])
