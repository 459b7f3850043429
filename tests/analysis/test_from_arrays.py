"""`run`, `info` and `calibrate` on data in memory, and a result in a notebook."""

import json
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from auricle.sim import calibrate, info, run
from auricle.spec import AuricleError
from measure.labs.hearts import HZ, TIME_S, beats_s, ecg, light, noise, pulse

COUNT = 20 * HZ
ECG = np.rint(1000 * (ecg(beats_s(70)) + 0.01 * noise()))[:COUNT]
PPG = np.rint(light(pulse(beats_s(70), 0.2)))[:COUNT]
FRAME = pd.DataFrame({"ecg": ECG, "ppg": PPG})
TIMES = pd.to_timedelta(4 * np.arange(COUNT), "ms")


def said(data, **options):
    report = run(data, engine="golden", **options).as_dict()
    return {key: report[key] for key in ("windows", "intervals", "summary", "channels")}


@pytest.fixture(scope="module")
def of_a_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("arrays") / "r.csv"
    FRAME.to_csv(path, index=False)
    return said(path, fs=HZ)


@pytest.mark.parametrize(
    ("data", "fs"),
    [
        ({"ecg": ECG, "ppg": PPG}, HZ),
        ({"ecg": ECG.tolist(), "ppg": PPG.astype(np.uint16), "fs": HZ}, None),
        ({"ecg": np.ma.array(ECG), "ppg": FRAME.ppg, "time_s": TIME_S[:COUNT]}, None),
        (FRAME.assign(note="x").set_axis(np.arange(COUNT) + 700), HZ),
        (FRAME.astype("Int64").set_axis(TIMES), None),
        (FRAME.astype(object).set_axis(pd.Timestamp("2026-03-29", tz="CET") + TIMES), None),
        (FRAME.assign(time_ms=4 * np.arange(COUNT)).set_index("time_ms"), None),
        (FRAME.assign(when=pd.Timestamp("2026-01-01") + TIMES), None),
    ],
    ids=["arrays", "list", "times", "slice", "durations", "dates", "named index", "date column"],
)
def test_data_gives_what_its_file_does(data, fs, of_a_file):
    assert said(data, fs=fs) == of_a_file


@pytest.mark.parametrize("missing", [None, pd.NA, np.nan])
def test_a_missing_sample_is_a_gap(missing):
    samples = [missing if 900 <= at < 960 else each for at, each in enumerate(ECG.tolist())]
    assert "gap" in said({"ecg": samples}, fs=HZ)["summary"]["flags"]


@pytest.mark.parametrize(
    ("data", "fs", "mend"),
    [
        (ECG, HZ, "by their names"),
        (FRAME.ecg, HZ, "by their names"),
        ({"ecg": ECG}, None, "fs"),
        ({"ecg": ECG}, "250", "number of hertz"),
        ({}, HZ, "no vector"),
        ({"ecg": ECG, "ppg": PPG[:99]}, HZ, "differ in length"),
        ({"ecg": [[1, 2], [3]]}, HZ, "plain array"),
        (FRAME.set_axis(["ecg", "ecg"], axis=1), HZ, "rename one"),
        ({"ecg": FRAME.ecg.set_axis(TIMES), "ppg": FRAME.ppg}, None, "different indices"),
    ],
)
def test_wrong_arguments_name_the_mend(data, fs, mend):
    with pytest.raises(AuricleError, match=mend):
        run(data, fs=fs, engine="golden")


def test_info_and_calibrate(tmp_path):
    channels = info(FRAME, fs=HZ)["channels"]
    assert [(each["role"], each["duration_s"]) for each in channels] == [("ecg", 20), ("ppg", 20)]
    (tmp_path / "spo2.csv").write_text("time_s,spo2\n5,97\n")
    pair = {"red": 50_000 + (PPG - 50_000) / 2, "ir": PPG}
    options = {"fs": HZ, "readings": tmp_path / "spo2.csv", "engine": "golden"}
    assert "spo2_percent" in json.dumps(calibrate(pair, out=tmp_path / "c.json", **options))


def test_a_result_in_a_notebook(tmp_path):
    result = run({"ecg": ECG}, fs=HZ, engine="golden")
    report = result.as_dict()
    for name in ("rates", "intervals"):
        assert result.table(name).to_dict("records") == report[name]
    assert result.table("beats").time_s.tolist() == report["r_peaks_s"]
    windows = result.table("windows")
    assert (windows.heart_rate_bpm.mean(), windows.rj_ms.dtype) == (pytest.approx(70, abs=1), float)
    with pytest.raises(AuricleError, match="choose from windows"):
        result.table("window")
    assert all(each in result._repr_html_() for each in ("Heart rate (bpm)", "image/png"))
    assert len(repr(result)) < 200
    assert tmp_path / "data.intervals.csv" in result.save(tmp_path)


def test_another_arrays_results_are_not_replaced(tmp_path):
    run({"ecg": ECG}, fs=HZ, engine="golden").save(tmp_path)
    other = run({"ppg": PPG}, fs=HZ, engine="golden")
    with pytest.raises(AuricleError):
        other.save(tmp_path)
    assert tmp_path / "finger.result.json" in other.save(tmp_path, "finger")


def test_the_example(capsys):
    runpy.run_path(str(Path(__file__).parents[2] / "examples/from_arrays.py"))
    printed = capsys.readouterr().out
    assert "RMSSD is 26 ms" in printed
    assert all(rhythm in printed for rhythm in ("regular", "ectopic"))
