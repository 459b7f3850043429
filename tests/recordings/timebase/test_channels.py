import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from auricle.recordings import samples
from auricle.recordings.table import Column, Table
from auricle.recordings.timebase import rows
from auricle.recordings.timebase.channels import to_recording
from auricle.spec.errors import InputError

UNIX_S = 1_704_103_200
TIME_S = np.arange(5000) / 250


@pytest.fixture(autouse=True)
def _in_small_pieces(monkeypatch, caplog):
    monkeypatch.setattr(samples, "BLOCK", 1700)
    monkeypatch.setattr(rows, "_PIECE", 900)
    caplog.set_level("INFO", "auricle")


def read(columns, rate_hz=None, **options):
    """Shorter columns end in blank cells."""
    columns = list(columns.items() if isinstance(columns, dict) else columns)
    count = max(len(values) for _, values in columns)
    padded = [Column(n, np.append(v, np.full(count - len(v), np.nan))) for n, v in columns]
    return to_recording(Table(Path("r"), padded, "row {}".format, **options), rate_hz)


def named(recording, name="ecg"):
    return next(channel for channel in recording.channels if channel.name == name)


def wave(time_s):
    return np.sin(2 * np.pi * time_s)


def late_s(recording, name="ecg", origin_s=0):
    """How far the wave is from where it should be, at most, after its first sample."""
    channel = named(recording, name)
    time_s = recording.start_s - origin_s + np.arange(len(channel.samples)) / channel.rate_hz
    return np.nanmax(np.abs(channel.samples[:] - wave(time_s))[1:]) / (2 * np.pi)


@pytest.mark.parametrize(
    "name",
    [
        *("time", "timestamp", "unix_time", "epoch", "ts", "LocalTimestamp", "TimeStamp (UTC)"),
        *("created_at", "t_host", "logtime"),
    ],
)
@pytest.mark.parametrize("per_s", [1, 10**3, 10**6, 10**9])
def test_unix_times_tell_their_unit(name, per_s):
    stamps = (UNIX_S * 10**9 + np.arange(3900) * 10**9 // 130) // (10**9 // per_s)
    stamps = UNIX_S + np.arange(3900) / 130 if per_s == 1 else stamps.astype(float)
    recording = read({name: stamps, "ecg": wave(np.arange(3900) / 130)})
    assert (named(recording).rate_hz, len(named(recording).samples)) == (130, 3900)
    assert recording.start_s == pytest.approx(UNIX_S, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "first", "per_s"),
    [
        *(("sensor timestamp [ns]", 6e17, 1e9), ("timeMs", 5, 1e3), ("millis()", 812, 1e3)),
        *(("ticks_us", 7, 1e6), ("micros", 1.5e9, 1e6), ("time", 0, 1e3), ("time", 1.5e9, 1e6)),
        *(("ticks", 6.4e17, 1e7), ("datetime", 45_000, 1 / 86_400)),
    ],
)
def test_device_clocks(name, first, per_s):
    recording = read({name: first + per_s * TIME_S, "ecg": wave(TIME_S)})
    assert (named(recording).rate_hz, recording.start_s) == (250, pytest.approx(first / per_s))


def test_a_clock_that_fills_its_bits_runs_on():
    ecg = named(read({"millis": (60_000 + 1000 * TIME_S) % 65_536, "ecg": wave(TIME_S)}))
    assert (ecg.rate_hz, len(ecg.samples)) == (250, 5000)


@pytest.mark.parametrize(("name", "step"), [("time", 1), ("timestamp", 128), ("ticks", 4)])
def test_a_unit_that_is_not_evident_is_asked_for(name, step):
    columns = {name: step * np.arange(5000.0), "ecg": wave(TIME_S)}
    with pytest.raises(InputError, match=r"names no unit.* the sample rate is unknown; give --fs"):
        read(columns)
    assert named(read(columns, 256)).rate_hz == 256


def test_a_guessed_unit_is_said(caplog):
    read({"time": 1000 * TIME_S, "ecg": wave(TIME_S)})
    assert "is read as milliseconds, which gives 250 Hz" in caplog.text


def test_a_time_column_with_other_words_keeps_its_index_and_a_given_rate_its_start():
    recording = read({"unix_time": UNIX_S + TIME_S, "ecg": wave(TIME_S)}, 250)
    assert ([c.name for c in recording.channels], recording.start_s) == (["unix_time", "ecg"], 0)


def test_the_best_of_several_time_columns_is_used():
    arrival_s = UNIX_S + np.floor(TIME_S * 5) / 5
    columns = {"time": arrival_s, "ecg": wave(TIME_S), "sensor time [us]": 1e6 * TIME_S}
    recording = read(columns | {"ppg": wave(TIME_S)})
    assert (recording.start_s, late_s(recording)) == (0, pytest.approx(0, abs=1e-9))


def packets(rate_hz, size, style, jitter=0.0, lost=(), seed=0, count=200):
    """``jitter`` is a share of a packet's length."""
    number, within = np.divmod(np.arange(count * size), size)
    delays = np.random.default_rng(seed).random(count) * jitter * (np.arange(count) > 0)
    stamps_s = (number + delays[number]) * size / rate_hz
    if style == "crowded":
        stamps_s = stamps_s + within / rate_hz / 5
    elif style != "repeated":
        stamps_s[within != (0 if style == "first" else size - 1)] = np.nan
        stamps_s += (size - 1) / rate_hz * (style == "last")
    kept = ~np.isin(number, lost)
    return {"time": stamps_s[kept], "ecg": wave(np.flatnonzero(kept) / rate_hz)}, kept


@given(
    st.sampled_from([50, 130, 250, 512]),
    st.sampled_from([8, 10, 25, 73]),
    st.sampled_from(["crowded", "repeated", "first", "last"]),
    st.sampled_from([0, 0.1, 0.3]),
    st.sets(st.integers(20, 180), max_size=5),
    st.integers(0, 99),
    st.booleans(),
)
def test_packets_keep_their_times_and_lost_ones_are_gaps(
    rate_hz, size, style, jitter, lost, seed, is_stated
):
    columns, kept = packets(rate_hz, size, style, jitter, list(lost), seed)
    ecg = named(read(columns, stated_hz=rate_hz if is_stated else None))
    assert ecg.rate_hz == pytest.approx(rate_hz, rel=1e-3)
    assert np.isfinite(ecg.samples[:]).tolist() == kept.tolist()


def test_bursts_name_the_other_reading(caplog):
    columns, _ = packets(250, 10, "crowded")
    assert named(read(columns)).rate_hz == 250
    assert "sampled at 1250 Hz and paused, give that as --fs" in caplog.text
    assert np.isnan(named(read(columns, 1250)).samples[:]).mean() == pytest.approx(0.8, abs=0.01)


@pytest.mark.parametrize(("squeeze", "names_other"), [(0.6, True), (0.002, False)])
def test_regular_bursts_of_any_density_are_one_rate(squeeze, names_other, caplog):
    number, within = np.divmod(np.arange(5000), 25)
    ecg = named(read({"time": (25 * number + squeeze * within) / 250, "ecg": NOISE}))
    assert (ecg.rate_hz, len(ecg.samples)) == (250, 5000)
    assert ("and paused" in caplog.text) == names_other


def test_packets_whose_clock_is_set_back_are_refused():
    columns, _ = packets(250, 10, "repeated", count=1500)
    columns["time"][7000:] -= 0.15
    with pytest.raises(InputError, match="give --fs"):
        read(columns)


def test_a_known_rate_tells_the_unit_of_times_that_jitter():
    kept = np.arange(5000) // 500 != 3
    stamps_us = 200 * (np.arange(5000) + 0.05 * NOISE)
    ecg = named(read({"time": stamps_us[kept], "ecg": NOISE[kept]}, 5000))
    assert np.isnan(ecg.samples[:]).sum() == pytest.approx(500, abs=2)


def test_a_stall_that_catches_up_is_no_loss():
    columns, _ = packets(250, 10, "repeated")
    columns["time"][1000:1300] = columns["time"][1300]
    ecg = named(read(columns))
    assert (ecg.rate_hz, len(ecg.samples)) == (250, 2000)


def test_whole_seconds_give_a_rate_if_there_are_enough():
    ecg = named(read({"time": np.floor(UNIX_S + 0.7 + TIME_S), "ecg": wave(TIME_S)}))
    assert (ecg.rate_hz, len(ecg.samples)) == (250, 5000)


def test_a_rate_that_changes_is_refused():
    stamps_s = np.repeat(np.cumsum([0.04] * 150 + [0.05] * 150), 10)
    with pytest.raises(InputError, match="give --fs"):
        read({"time": stamps_s, "ecg": wave(stamps_s)})


def test_a_stated_rate_and_start_serve_without_times_and_give_way_to_even_ones(caplog):
    recording = read({"ecg": wave(TIME_S)}, stated_hz=100, start_s=-3)
    assert (named(recording).rate_hz, recording.start_s) == (100, -3)
    assert named(read({"time": TIME_S, "ecg": wave(TIME_S)}, stated_hz=100)).rate_hz == 250
    assert "--fs 100 chooses the other" in caplog.text


@pytest.mark.parametrize("names", [("time", "time"), ("t_ecg", "ppgTime"), ("Time", "Time.1")])
@pytest.mark.parametrize("rate_hz", [None, 250])
@pytest.mark.parametrize("start_s", [0, 1.013, -2.5])
def test_a_time_column_for_each_channel(names, rate_hz, start_s):
    slow_s = start_s + np.arange(1100) / 64
    ecg, ppg = ("ecg", wave(TIME_S)), ("ppg", wave(slow_s))
    recording = read([(names[0], TIME_S), ecg, (names[1], slow_s), ppg], rate_hz)
    assert (named(recording).rate_hz, named(recording, "ppg").rate_hz) == (250, 64)
    assert recording.start_s == 0
    assert np.isfinite(named(recording).samples[:]).all()
    assert max(late_s(recording), late_s(recording, "ppg")) < 1e-3


def test_an_uneven_column_with_its_own_times_is_left_out(caplog):
    beats_s = np.cumsum([0.5] * 15 + [0.7] * 15)
    recording = read([("t", TIME_S), ("ecg", wave(TIME_S)), ("t", beats_s), ("rr", beats_s)])
    assert [channel.name for channel in recording.channels] == ["ecg"]
    assert "'rr' is not evenly sampled" in caplog.text


@given(st.integers(2, 10), st.integers(0, 9), st.booleans(), st.booleans())
def test_a_value_in_every_nth_row_is_a_slower_channel(nth, first, has_times, has_loss):
    slow = np.where(np.arange(5000) % nth == first % nth, wave(TIME_S), np.nan)
    slow[2000 : 2000 + 100 * has_loss] = np.nan
    columns = {"time": TIME_S} if has_times else {}
    recording = read(columns | {"ecg": wave(TIME_S), "ppg": slow}, None if has_times else 250)
    ppg = named(recording, "ppg")
    assert (named(recording).rate_hz, ppg.rate_hz) == (250, pytest.approx(250 / nth))
    assert np.isnan(ppg.samples[:]).sum() == pytest.approx(100 * has_loss / nth, abs=2 * has_loss)
    assert late_s(recording, "ppg") < 2e-3


def test_rows_merged_from_two_sensors():
    slow_s = 0.001 + np.arange(2000) / 100
    time_s = np.sort(np.append(TIME_S, slow_s))
    is_slow = np.isin(time_s, slow_s)
    ecg, ppg = (np.where(own, wave(time_s), np.nan) for own in (~is_slow, is_slow))
    recording = read({"time": time_s, "ecg": ecg, "ppg": ppg})
    assert [channel.rate_hz for channel in recording.channels] == [250, 100]
    assert max(late_s(recording), late_s(recording, "ppg")) < 1e-4


@pytest.mark.parametrize("share", [0.001, 0.02, 0.2, 0.5])
def test_missing_samples_make_no_slower_channel(share):
    ecg = np.where(np.random.default_rng(0).random(5000) < share, np.nan, wave(TIME_S))
    found = named(read({"time": TIME_S, "ecg": ecg}))
    assert found.rate_hz == 250
    assert np.array_equal(found.samples[:], ecg, equal_nan=True)


@pytest.mark.parametrize("count", [12, 30, 80])
def test_nor_do_they_in_a_short_table(count, caplog):
    for seed in range(60):
        ecg = np.where(np.random.default_rng(seed).random(count) < 0.6, np.nan, NOISE[:count])
        found = named(read({"time": TIME_S[:count], "ecg": ecg, "ppg": NOISE[:count]}))
        assert found.rate_hz == 250
        assert np.array_equal(found.samples[:], ecg, equal_nan=True)
    assert not caplog.text


def test_a_few_exactly_spaced_values_are_a_slower_channel():
    spo2 = np.where(np.arange(5000) % 250, np.nan, 97)
    assert named(read({"time": TIME_S, "ecg": NOISE, "spo2": spo2}), "spo2").rate_hz == 1


def test_a_slower_channel_that_looks_like_a_regular_loss_is_said(caplog):
    ppg = np.where(np.arange(5000) % 5, NOISE, np.nan)
    assert named(read({"time": TIME_S, "ecg": NOISE, "ppg": ppg}), "ppg").rate_hz == 200
    assert "'ppg' has blank cells at regular places" in caplog.text


@pytest.mark.parametrize("stated_hz", [None, 250])
@pytest.mark.parametrize("seed", range(5))
def test_stamps_counted_back_from_each_packets_arrival(stated_hz, seed):
    number = np.arange(5000) // 10
    stamps_s = TIME_S + np.random.default_rng(seed).normal(0, 0.005, 500)[number]
    kept = ~np.isin(number, [70, 190, 333, 420])
    ecg = named(read({"time": stamps_s[kept].round(3), "ecg": NOISE[kept]}, stated_hz=stated_hz))
    assert ecg.rate_hz == pytest.approx(250, rel=1e-3)
    assert (len(ecg.samples), np.isnan(ecg.samples[:]).sum()) == (5000, 40)


def test_a_short_column_is_slower_only_if_its_name_says_so(caplog):
    slow = wave(np.arange(1000) / 50)
    recording = read({"ecg": wave(TIME_S), "ppg_50Hz": slow, "bcg": slow}, 250)
    assert [(c.rate_hz, len(c.samples)) for c in recording.channels[1:]] == [
        (50, 1000),
        (250, 5000),
    ]
    assert "'bcg' fills only the first 1000 of 5000 rows" in caplog.text


BEATS = np.exp(-(((TIME_S % 0.8 - 0.4) / 0.012) ** 2))
NOISE = np.random.default_rng(0).normal(0, 1, 5000)


@given(
    st.sampled_from([8, 10, 12, 14, 16, 18, 24, 32]),
    st.sampled_from([BEATS + 0.02 * NOISE, -BEATS + 0.1 * wave(TIME_S), wave(TIME_S), NOISE / 5]),
    st.floats(0.2, 0.45),
    st.sampled_from([1, 2, 5]),
)
def test_counts_that_wrap_are_read_as_signed(bits, shape, size, every):
    counts = np.rint(size * 2**bits * shape[::every] / 1.1)
    assert np.array_equal(named(read({"ecg": counts % 2**bits}, 250)).samples[:], counts)


UNWRAPPED = {
    "full range": 2047.5 + 2047.5 * wave(TIME_S),
    "clipped": (2048 + 9000 * wave(TIME_S) + 50 * NOISE).clip(0, 4095),
    "square": 4095 * (wave(TIME_S) > 0),
    "noisy square": (4095 * (wave(TIME_S) > 0) + 3 * NOISE).clip(0, 4095),
    "square off the rails": 100 + 3800 * (wave(TIME_S) > 0) + 9 * NOISE,
    "counter": np.arange(5000) % 256,
    "counter that wraps once": (65_000 + np.arange(5000)) % 65_536,
    "noise": np.random.default_rng(0).integers(0, 256, 5000),
    "spikes": 100 + 900 * (np.arange(5000) % 200 == 0) + 5 * NOISE,
    "marks for lost samples": np.where(np.arange(5000) % 99, 500 + 500 * wave(TIME_S), 65_535),
    "finger off": np.where(TIME_S % 9 < 2, 300, 250_000 + 2000 * wave(TIME_S)) + 20 * NOISE,
}


@pytest.mark.parametrize("values", UNWRAPPED.values(), ids=UNWRAPPED)
def test_other_counts_stay_as_they_are(values):
    counts = np.rint(values).astype(float)
    assert np.array_equal(named(read({"ecg": counts}, 250)).samples[:], counts)


def test_a_slow_rate_in_seconds_is_believed():
    assert named(read({"time": np.arange(300) / 10, "ecg": NOISE[:300]})).rate_hz == 10


def test_ticks_of_any_size_show_the_gaps_at_a_given_rate():
    kept = np.arange(5000) // 100 != 7
    ecg = named(read({"ticks": 128.0 * np.flatnonzero(kept), "ecg": NOISE[kept]}, 256))
    assert np.isfinite(ecg.samples[:]).tolist() == kept.tolist()


@pytest.mark.parametrize("name", ["T_skin", "epoch", "RR time", "rr_ms", "date"])
def test_other_rising_columns_are_no_clock(name):
    with pytest.raises(InputError, match="the sample rate is unknown; give --fs"):
        read({name: np.floor(TIME_S), "ecg": NOISE})


def test_a_devices_clock_shows_that_the_hosts_gaps_are_only_delays():
    host_s = np.arange(5000) / 255 + 0.02 * (np.arange(5000) // 255)
    ecg = named(read({"time": host_s, "device_time_s": TIME_S, "ecg": NOISE}))
    assert (ecg.rate_hz, len(ecg.samples)) == (250, 5000)


def test_losses_that_could_be_the_links_rhythm_name_the_other_rate(caplog):
    stamps_s = np.repeat(np.ceil(np.arange(500) * 0.016 / 0.015) * 0.015, 4)
    read({"time": stamps_s, "ecg": NOISE[:2000]})
    other_hz = float(re.search(r"If none was lost, give --fs ([\d.]*\d)", caplog.text)[1])
    assert other_hz == pytest.approx(250, abs=0.5)  # One packet in the 500.
    assert len(named(read({"time": stamps_s, "ecg": NOISE[:2000]}, other_hz)).samples) == 2000


@given(st.sampled_from([50, 250, 500]), st.integers(0, 999))
def test_a_host_that_reads_at_uneven_times_loses_nothing(rate_hz, seed):
    reads_s = np.random.default_rng(seed).uniform(0.02, 0.12, 2000).cumsum()
    stamps_s = reads_s[reads_s.searchsorted(np.arange(5000) / rate_hz)]
    ecg = named(read({"time": stamps_s, "ecg": NOISE}))
    assert (ecg.rate_hz, len(ecg.samples)) == (pytest.approx(rate_hz, rel=1e-3), 5000)


@pytest.mark.parametrize(("late_by_s", "start_s"), [(2, 2), (12, 0)])
def test_a_recording_waits_a_little_for_its_ecg(late_by_s, start_s, caplog):
    own_s = TIME_S + late_by_s
    recording = read([("t", TIME_S), ("ppg", wave(TIME_S)), ("t", own_s), ("ecg", wave(own_s))])
    assert recording.start_s == start_s
    assert np.isnan(named(recording).samples[:]).sum() == 250 * (late_by_s - start_s)
    assert ("the first 2 s is left out" in caplog.text) == bool(start_s)


def test_a_given_rate_serves_the_signal_whose_own_times_are_damaged():
    damaged_s, slow_s = np.where(np.arange(5000) == 9, np.nan, TIME_S), np.arange(1000) / 50
    columns = [("t", damaged_s), ("ecg", wave(TIME_S)), ("t", slow_s), ("ppg", wave(slow_s))]
    with pytest.raises(InputError, match=r"row 9: the time is missing .* give --fs"):
        read(columns)
    assert [channel.rate_hz for channel in read(columns, 250).channels] == [250, 50]
