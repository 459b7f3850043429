from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from auricle.recordings.dates import date_in
from auricle.recordings.readers import read_recording

BEGAN = datetime(2027, 1, 31, 23, 30, 5)
TIMES = [BEGAN + timedelta(seconds=n / 100) for n in range(200)]
WAVE = np.sin(np.arange(200.0))


def date_of(source):
    date = read_recording(source).date
    return date and date.isoformat(timespec="seconds")


@pytest.mark.parametrize(
    ("form", "expected"),
    [
        ("%Y-%m-%d %H:%M:%S.%f", "2027-01-31T23:30:05"),
        ("%Y-%m-%dT%H:%M:%S.%fZ", "2027-01-31T23:30:05+00:00"),
        ("%Y-%m-%dT%H:%M:%S.%f-03:30", "2027-01-31T23:30:05-03:30"),
        ("%d.%m.%Y %H:%M:%S.%f", "2027-01-31T23:30:05"),
        ("%m/%d/%Y %I:%M:%S.%f %p", "2027-01-31T23:30:05"),
        ("02/03/%Y %H:%M:%S.%f", None),
        ("%y/%m/%d %H:%M:%S.%f", None),
        ("1970-01-01 %H:%M:%S.%f", None),
        ("%H:%M:%S.%f", None),
    ],
)
def test_a_column_of_clock_times(form, expected, tmp_path):
    rows = (f"{at:{form}},{value}\n" for at, value in zip(TIMES, WAVE, strict=True))
    (tmp_path / "r.csv").write_text("time,ecg\n" + "".join(rows))
    assert date_of(tmp_path / "r.csv") == expected


@pytest.mark.parametrize(
    ("above", "first_s", "expected"),
    [
        ("", 1_801_438_205, "2027-01-31T23:30:05+00:00"),
        ("", 12, None),
        ("Date of Birth,1990-05-06\nRecorded Date,2027-01-31 23:30:05\n", 0, "2027-01-31T23:30:05"),
        ("# Date: 2027/1/31\n", 0, "2027-01-31T00:00:00"),
        ("# Birth date: 1990-05-06\n", 0, None),
    ],
)
def test_unix_times_and_lines_above_the_table(above, first_s, expected, tmp_path):
    rows = (f"{first_s + n / 100:.2f},{value}\n" for n, value in enumerate(WAVE))
    (tmp_path / "r.csv").write_text(f"{above}time,ecg\n{''.join(rows)}")
    assert date_of(tmp_path / "r.csv") == expected


def test_typed_times(tmp_path):
    frame = pd.DataFrame({"ecg": WAVE}, pd.DatetimeIndex(TIMES, tz="Asia/Tokyo"))
    frame.to_parquet(tmp_path / "r.parquet")
    assert date_of(frame) == date_of(tmp_path / "r.parquet") == "2027-01-31T23:30:05+09:00"
    assert date_of({"time": np.array(TIMES, "M8[ms]"), "ecg": WAVE}) == "2027-01-31T23:30:05"
    with xlsxwriter.Workbook(tmp_path / "r.xlsx", {"default_date_format": "d/m/yy h:mm"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([("time", "ecg"), *zip(TIMES, WAVE, strict=True)]):
            sheet.write_row(number, 0, row)
    assert date_of(tmp_path / "r.xlsx") == "2027-01-31T23:30:05"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("formats/041s", "1994-10-26T08:26:04"),
        ("formats/a103l", None),
        ("formats/supine_1min.edf", "2020-03-16T19:15:24"),
        ("formats/opensignals_ecg.txt", "2017-01-17T14:50:32"),
    ],
)
def test_headers(name, expected, data):
    assert date_of(data / name) == expected


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("live-20270131-233005.csv", BEGAN),
        ("night 2027-01-31T23.30.05", BEGAN),
        ("2027_1_31.result.json", datetime(2027, 1, 31)),
        ("ecg_20270131_2.csv", datetime(2027, 1, 31)),
        ("20271399", None),
        ("120270131", None),
        ("31-01-2027", None),
    ],
)
def test_names(name, expected):
    assert date_in(name) == expected
