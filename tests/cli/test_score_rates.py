import csv
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from auricle.analysis.run import replay
from auricle.analysis.score_rates import compare
from auricle.analysis.synthetic_recording import put_through
from auricle.recordings.rate_reference import RateReference
from auricle.recordings.recording import Channel
from auricle.sim import score

HUB = ("--core", "hub", "--engine", "golden")


def test_the_figures():
    given = [(None, False), (82, True), (None, False), (100, True), (60, False), (90, True)]
    rates = [{"time_s": 8 + 2 * n, "bpm": b, "confident": c} for n, (b, c) in enumerate(given)]
    reference = RateReference("", "windows", np.arange(8, 18, 2), np.full(5, 80))
    assert compare(rates, reference) == {
        **{"rates": 6, "compared": 5, "confident": 2, "confident_wrong": 1},
        "mean_absolute_bpm": (5 + 2 + 2 + 20 + 20) / 5,
        **{"confident_percent": 40, "confident_wrong_percent": 50},
    }
    assert compare(rates, reference, 12)["mean_absolute_bpm"] == (2 + 20 + 20) / 3


@pytest.fixture(scope="module")
def start_of_run():
    """Its first 41 s at 100 Hz, and the rates that the hub gives without the ECG."""
    recording = put_through("run")[0]
    kept = (each for each in recording.channels if each.name != "bcg")
    channels = tuple(Channel(c.name, 100, c.samples[:41_000:10], c.unit) for c in kept)
    alone = replace(recording, channels=channels[1:])
    rates = replay(alone, core="hub", engine="golden").as_dict()["rates"]
    return {each.name: each.samples for each in channels}, rates


def against(rates, bpm):
    ends_s = np.arange(8.0, 41, 2)
    return compare(rates, RateReference("", "windows", ends_s, np.full(len(ends_s), bpm)))


def test_a_folder(auricle, start_of_run):
    signals, rates = start_of_run
    Path("db").mkdir()
    np.savez("db/DATA_1.npz", fs=100, **signals)
    np.savetxt("db/REF_1.txt", np.full(17, 80))
    np.savez("db/b.npz", fs=100, timeECG=np.arange(0, 41, 0.5), **signals)
    np.savez("db/c.npz", fs=100, **signals)
    status, out, err = auricle("score", "db", *HUB, "--jobs", 1, "--json")
    report, expected = json.loads(out), [against(rates, 80), against(rates, 120)]
    assert status != 0
    assert "c.npz has no reference" in err
    assert report["records"] == [
        {"record": "DATA_1.npz", "reference": "REF_1.txt", **expected[0]},
        {"record": "b.npz", "reference": "timeECG", **expected[1]},
    ]
    errors = [each["mean_absolute_bpm"] for each in expected]
    assert report["overall"]["mean_absolute_bpm"] == pytest.approx(np.mean(errors), abs=1e-3)
    assert (report["overall"]["rates"], report["start_s"]) == (34, 0)
    rows = list(csv.DictReader(Path("auricle-out/rate_scores.csv").read_text().splitlines()))
    assert [row["record"] for row in rows] == ["DATA_1.npz", "b.npz", "c.npz", "Overall"]
    assert (float(rows[1]["mean_absolute_bpm"]), rows[1]["format"]) == (errors[1], "1")

    np.savetxt("db/REF_1.txt", np.full(17, 100.5))
    _, out, err = auricle("score", "db", *HUB, "--jobs", 1)
    assert "1 of 3 were done already" in err
    assert f"{against(rates, 100.5)['mean_absolute_bpm']:.2f}" in out


def test_the_ecg_is_used_only_if_chosen_or_alone(auricle, start_of_run):
    signals = start_of_run[0]
    # This ECG beats 125 times a minute, far faster than the PPG's heart.
    ecg = np.exp(-(((np.arange(4100) % 48 - 24) / 1.2) ** 2))
    np.savez("r.npz", fs=100, **signals | {"ecg": ecg})
    np.savez("ecg.npz", fs=100, ecg=ecg)
    np.savetxt("ref.txt", np.full(17, 125))
    options = {"core": "hub", "engine": "golden", "reference": "ref.txt", "start_s": 20}

    def error_bpm(file, **more):
        overall = score([file], **options, **more)["overall"]
        assert overall["rates"] == 11
        return overall["mean_absolute_bpm"]

    assert max(error_bpm("r.npz", ecg=0), error_bpm("ecg.npz")) < 3 < 10 < error_bpm("r.npz")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("a.csv --acc 1,2,3", "--acc is for scoring rates; add --core hub"),
        ("a.csv --core other", "no core 'other'"),
        ("a.csv --core hub --detector xqrs", "leave out --core"),
        ("a.csv --core hub --acc-g 0", "--acc-g is 0"),
        ("a.csv b.csv --core hub --reference r.csv", "--reference is for a single recording"),
    ],
)
def test_bad_options(auricle, options, message):
    status, _, err = auricle("score", *options.split())
    assert (status, message in err) == (2, True)
