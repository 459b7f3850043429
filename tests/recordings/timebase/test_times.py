from datetime import datetime, timedelta

import numpy as np
import pytest

from auricle.recordings import samples
from auricle.recordings.readers import read_recording
from auricle.recordings.readers.text import lines
from auricle.recordings.timebase import even
from auricle.spec.errors import InputError


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Of a 3 Hz sine at those times, read in many small pieces."""
    monkeypatch.setattr(lines, "_AT_ONCE", 9000)
    monkeypatch.setattr(samples, "BLOCK", 700)
    monkeypatch.setattr(even, "BLOCK", 700)

    def call(times_s, stamp="{:.6f}".format, rate_hz=None, name="time"):
        rows = (f"{stamp(at_s)};{np.sin(6 * np.pi * at_s):.6f}\n" for at_s in times_s)
        (tmp_path / "r.csv").write_text(f"{name};ecg\n" + "".join(rows))
        return read_recording(tmp_path / "r.csv", rate_hz).channels[0]

    return call


def late_s(channel):
    """How far the sine is from where it should be, at most."""
    true = np.sin(6 * np.pi * np.arange(len(channel.samples)) / channel.rate_hz)
    return np.nanmax(np.abs(channel.samples - true)) / (6 * np.pi)


def clock(form):
    start = datetime(2025, 1, 31, 23, 59, 58)
    return lambda at_s: (start + timedelta(seconds=at_s)).strftime(form)


@pytest.mark.parametrize(
    "form",
    [
        *("%H:%M:%S.%f", "%H:%M:%S,%f", "%M:%S.%f", "%I:%M:%S.%f %p", "'[%H:%M:%S.%f %d/%m/%Y]'"),
        *("%Y-%m-%dT%H:%M:%S.%fZ", "%Y-%m-%d %H:%M:%S.%f+01:00"),
        *("%m/%d/%Y %H:%M:%S.%f", "%d.%m.%y %H:%M:%S.%f"),
    ],
)
def test_clock_times_across_midnight(read, form):
    channel = read(np.arange(1000) / 250, clock(form), name="Date and time")
    assert (channel.rate_hz, len(channel.samples)) == (250, 1000)


def test_a_change_of_zone_is_no_jump(read):
    winter, summer = clock("%H:%M:%S.%f+01:00"), clock("%H:%M:%S.%f+02:00")
    channel = read(np.arange(1000) / 250, lambda s: winter(s) if s < 3 else summer(s + 3600))
    assert len(channel.samples) == 1000


@pytest.mark.parametrize(
    ("rate_hz", "digits", "lost_s"),
    [(250, 6, 0.004), (50, 6, 1.013), (255.5, 6, 2.7), (360, 3, 0.5), (750, 3, 1), (125, 2, 3)],
)
@pytest.mark.parametrize("given", [False, True])
def test_samples_after_a_jump_keep_their_times(read, rate_hz, digits, lost_s, given):
    times_s = np.arange(3000) / rate_hz + lost_s * (np.arange(3000) // 1100)
    channel = read(times_s, f"{{:.{digits}f}}".format, rate_hz if given else None)
    assert late_s(channel) < 1e-3
    assert np.isnan(channel.samples).sum() == pytest.approx(2 * lost_s * rate_hz, abs=1.9)


def test_many_lost_rows_are_each_a_gap(read):
    kept = np.random.default_rng(0).random(3000) > 0.05
    kept[[0, -1]] = True
    channel = read(np.flatnonzero(kept) / 250)
    assert (channel.rate_hz, np.isnan(channel.samples).tolist()) == (250, (~kept).tolist())


@pytest.mark.parametrize(("rate_hz", "jitter_s"), [(999.5, 0), (950, 0), (250, 0.004)])
def test_rounding_and_jitter_are_no_jumps(read, rate_hz, jitter_s):
    rng = np.random.default_rng(0)
    channel = read(np.arange(9000) / rate_hz, lambda s: f"{s + rng.random() * jitter_s:.3f}")
    assert np.isfinite(channel.samples).tolist() == [True] * 9000


@pytest.mark.parametrize(
    ("shift_s", "message"),
    [(-1, "line 1502: times stop rising"), (1e7, "line 1502: .* 115.7 days, and the limit is 7")],
)
def test_a_jump_back_or_past_the_limit_names_its_line(read, shift_s, message):
    times_s = np.arange(2000) / 250 + shift_s * (np.arange(2000) >= 1500)
    with pytest.raises(InputError, match=message):
        read(times_s)
    assert len(read(times_s, rate_hz=250).samples) == 2000


def test_dates_that_could_be_either_way_round_are_refused(read):
    with pytest.raises(InputError, match="line 102: the time is missing or unclear"):
        read(np.arange(200) / 100, lambda s: f"0{1 + 2 * int(s)}/02/2025 10:00:{s:05.2f}")
