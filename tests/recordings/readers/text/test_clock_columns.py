from datetime import datetime, timedelta

import numpy as np
import pytest

from auricle.recordings.readers import read_recording

ROWS = np.arange(1000)


def stamps(rate_hz, first_s=0.0):
    """They pass midnight."""
    start = datetime(2024, 1, 1, 23, 59, 59, 750_000)
    times = (start + timedelta(seconds=first_s + row / rate_hz) for row in ROWS)
    return [each.isoformat(timespec="milliseconds") for each in times]


def read(tmp_path, **columns):
    rows = [columns, *zip(*columns.values(), strict=True)]
    (tmp_path / "r.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return read_recording(tmp_path / "r.csv").channels


def test_each_signal_keeps_the_rate_and_start_of_its_own_dates(tmp_path):
    wave = np.sin(ROWS / 7).round(4)
    ecg, ppg = read(tmp_path, t_ecg=stamps(250), ecg=wave, t_ppg=stamps(100, 0.5), ppg=wave)
    assert [(each.name, each.rate_hz) for each in (ecg, ppg)] == [("ecg", 250), ("ppg", 100)]
    assert np.isnan(ppg.samples[:50]).all()
    assert ppg.samples[50:] == pytest.approx(wave)


@pytest.mark.parametrize("second", ["received", "event_time"])
def test_a_second_column_of_dates_leaves_the_rows_as_they_are(second, tmp_path):
    wave, dates = np.sin(ROWS / 7).round(4), stamps(250, 0.03)
    if second == "event_time":
        dates = [date if row in (5, 400, 410) else "" for row, date in enumerate(dates)]
    found = read(tmp_path, time=stamps(250), ecg=wave, **{second: dates}, ppg=wave)
    assert [(each.name, each.rate_hz) for each in found] == [("ecg", 250), ("ppg", 250)]
    assert found[1].samples == pytest.approx(wave)


def test_a_few_events_with_their_own_dates_do_not_spoil_the_signal(tmp_path):
    wave, is_event = np.sin(ROWS / 7).round(4), np.isin(ROWS, (5, 400, 410))
    events = {
        "event_time": np.where(is_event, stamps(250), ""),
        "event": np.where(is_event, "1", ""),
    }
    ecg = read(tmp_path, time=stamps(250), ecg=wave, **events)[0]
    assert (ecg.name, ecg.rate_hz) == ("ecg", 250)
    assert ecg.samples == pytest.approx(wave)


def test_the_clock_that_times_the_rows_counts_from_its_own_first_time(tmp_path):
    wave = np.sin(ROWS / 7).round(4)
    read(tmp_path, began=["09:00:00"] * len(ROWS), time=stamps(250), ecg=wave)
    recording = read_recording(tmp_path / "r.csv")
    assert (recording.start_s, recording.channels[0].rate_hz) == (0, 250)
