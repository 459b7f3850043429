"""All wearers here are synthetic."""

import csv
import json
import time
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

from auricle.analysis.synthetic_recording import record_subject
from auricle.golden.subject import MEAN_SUBJECT
from auricle.sim import run, trend
from auricle.spec import AuricleError

FIRST = date(2027, 1, 1)
# A window as each release stored it.
OF_6B925D7 = {
    **{"start_s": 0.0, "end_s": 15.064, "beats": 19, "heart_rate_bpm": 76.14, "rj_ms": 168},
    **{"ij_ms": 72, "flags": [], "pulse_rate_bpm": 76.39, "ratio_of_ratios": 0.5197},
    **{"bcg_rate_bpm": 76.23, "pat_ms": 264.7, "ptt_ms": 96.7, "trusted": True, "j_mg": 3.03},
    **{"stroke_volume_ml": 61.49, "cardiac_output_l_min": 4.68},
}
OF_2AF30F1 = OF_6B925D7 | {"confident": True, "heart_rate_from": "ecg"}


def store(name, *windows, like=OF_2AF30F1, first_s=0, **more):
    """Each window lasts a minute."""
    spans = ({"start_s": first_s + 60 * n, "end_s": first_s + 60 * n + 60} for n in range(9999))
    rows = [like | span | own for span, own in zip(spans, windows or [{}], strict=False)]
    path = Path("in", f"{name}.result.json")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps({"format": 1, "source": path.name, "windows": rows} | more))
    return path


def values(key="heart_rate_bpm"):
    days = trend("in")["days"]
    return {day["date"]: (day[key], day[f"{key}_minutes"]) for day in days if day[f"{key}_minutes"]}


def test_days_through_the_rtl_get_their_marks(auricle):
    rng = np.random.default_rng(0)
    for day in (*range(5), 6, 7, 9, 10, 11, 12):
        worse = day > 8
        bpm, rj_ms = 62 + 14 * worse + rng.normal(), 160 + 28 * worse + rng.normal()
        subject = replace(MEAN_SUBJECT, heart_rate_bpm=bpm, rj_ms=rj_ms)
        recording = record_subject(subject, duration_s=65, seed=day)[0]
        signals = {each.name: each.samples[::4] for each in recording.channels}
        result = run(signals, fs=250, date=FIRST + timedelta(day), upright_bcg=True)
        assert result.as_dict()["matches_golden"]
        Path("in").mkdir(exist_ok=True)
        Path(f"in/{day}.result.json").write_text(json.dumps(result.as_dict()))
    status, out, err = auricle("trend", "in", "--out", "in")
    assert (status, err) == (0, "")
    assert "Resting heart rate was above its baseline" in out
    assert "is no diagnosis" in out
    with Path("in/trend.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert [row["heart_rate_bpm"] == "" for row in rows[4:7]] == [False, True, False]
    assert float(rows[0]["heart_rate_bpm"]) == pytest.approx(62, abs=2)
    assert float(rows[-1]["rj_ms"]) == pytest.approx(188, abs=5)
    assert (rows[0]["rj_ms_minutes"], rows[0]["fibrillation_share"]) == ("1.1", "0.0")
    for key in ("heart_rate_bpm", "rj_ms"):
        marked = [row["date"] for row in rows if row[f"{key}_mark"] == "True"]
        assert marked == ["2027-01-12", "2027-01-13"]
    found = json.loads(auricle("trend", "in", "--out", "in", "--json")[1])
    assert found == trend("in")
    assert [mark["vital"] for mark in found["marks"]] == ["heart_rate_bpm", "rj_ms"]


def test_only_still_and_confident_windows_count(auricle):
    wrong = {"heart_rate_bpm": 150, "rj_ms": 300}
    doubted = [wrong | {"confident": False}, wrong | {"flags": ["moving"]}] * 3
    store("2027-01-01", *doubted, {"rhythm": "fibrillation"}, {"rhythm": "regular"})
    store("2027-01-02", {"end_s": 50})
    store("2027-01-03", {"heart_rate_from": "ppg", "trusted": False})
    assert values() == {
        "2027-01-01": (76.14, 2),
        "2027-01-02": (None, 0.8),
        "2027-01-03": (76.14, 1),
    }
    assert values("fibrillation_share") == {"2027-01-01": (0.5, 2)}
    assert "2027-01-03" not in values("rj_ms") | values("pat_ms")


def test_results_with_no_verdict_count_by_their_flags(auricle):
    alone = {"trusted": None, "pat_ms": None}
    store("2027-01-01", {}, {"trusted": False, "flags": ["moving"]}, like=OF_6B925D7)
    store("2027-01-02", alone, alone | {"flags": ["irregular"]}, like=OF_6B925D7)
    assert values() == dict.fromkeys(("2027-01-01", "2027-01-02"), (76.14, 1))
    assert values("stroke_volume_ml")["2027-01-01"] == (61.49, 1)


def test_each_way_to_a_date(auricle, monkeypatch):
    store("a", {}, {}, {"heart_rate_bpm": 50}, date="2027-01-01T23:58:00+09:00")
    store("b", first_s=1_799_024_400)  # 01:00 on 4 January, in UTC.
    store("2027-01-05/c")
    store("d", source="live-20270106-120000.csv")
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "EST5")
        time.tzset()
        found = values()
    time.tzset()
    assert list(found) == [f"2027-01-0{day}" for day in (1, 2, 3, 5, 6)]
    assert (found["2027-01-01"], found["2027-01-02"]) == ((76.14, 2), (50, 1))


def test_what_cannot_be_used_is_named_and_left_out(auricle):
    whole = store("2027-01-01").read_text()
    Path("in/2027-01-01 copy.result.json").write_text(whole)
    Path("in/2027-01-02.result.json").write_text(whole[:-40])
    Path("in/2027-01-03.result.json").write_bytes(b"\xff\0")
    Path("in/._2027-01-01.result.json").write_bytes(b"\xff\0")
    store("2027-01-04", {"heart_rate_bpm": "high"})
    store("2027-01-05", {"end_s": -1})
    store("2027-01-06", format=2, windows=None)
    store("2027-01-07", matches_golden=False)
    store("2027-01-08", synthetic=True)
    store("undated")
    status, _, err = auricle("trend", "in")
    causes = (
        "same recording",
        *["damaged"] * 4,
        "newer Auricle",
        "differed",
        "--date",
        "synthetic",
    )
    assert status == 0
    for line, cause in zip(err.splitlines(), causes, strict=True):
        assert ".result.json is left out" in line
        assert cause in line
    assert values() == {"2027-01-01": (76.14, 1)}


def test_bad_arguments_and_a_file_of_one_s_own(auricle):
    store("undated")
    for folder, cause in (("in", "holds no result with a date"), ("nowhere", "is no folder")):
        status, _, err = auricle("trend", folder)
        assert (status, cause in err) == (2, True)
    with pytest.raises(AuricleError, match="is no folder"):
        trend(None)
    assert "2027-01-31T22:30" in auricle("run", "--date", "31/1/27")[2]
    store("2027-01-01")
    Path("in/trend.csv").write_text("mine")
    assert auricle("trend", "in", "--out", "in")[0] == 2
    assert Path("in/trend.csv").read_text() == "mine"
