"""Samples at true but uneven times. Every input is synthetic."""

import numpy as np
import pytest

from auricle.recordings.readers import read_recording
from auricle.recordings.timebase import own_times
from auricle.spec.errors import InputError


@pytest.fixture(autouse=True)
def _in_small_pieces(monkeypatch):
    monkeypatch.setattr(own_times, "_STRIDE", 100)
    monkeypatch.setattr("auricle.recordings.readers._HELD_SAMPLES", 0)


def wave(time_s):
    return np.sin(2 * np.pi * 1.3 * time_s)


def late_s(recording, name="ppg"):
    channel = next(each for each in recording.channels if each.name == name)
    found = np.concatenate([channel.samples[at : at + 333] for at in range(0, 9999, 333)])
    true = wave(recording.start_s + np.arange(len(found)) / channel.rate_hz)
    return np.nanquantile(np.abs(found - true), 0.99) / (2 * np.pi * 1.3)


def frames(rng, rate_hz, sag, jitter):
    steps_s = np.linspace(1, 1 + sag, 1500) / rate_hz
    return steps_s.cumsum() + rng.uniform(-jitter, jitter, 1500) / rate_hz


@pytest.mark.parametrize("rate_hz", [15, 30, 130])
@pytest.mark.parametrize(("sag", "jitter"), [(0.25, 0), (0.5, 0.2), (-0.2, 0.3), (0, 0.4)])
def test_a_rate_that_sags_or_jitters(rate_hz, sag, jitter):
    time_s = frames(np.random.default_rng(rate_hz), rate_hz, sag, jitter)
    recording = read_recording({"time_s": time_s, "ppg": wave(time_s)})
    assert recording.channels[0].duration_s == pytest.approx(np.ptp(time_s), abs=2 / rate_hz)
    assert late_s(recording) < 0.12 / rate_hz


@pytest.mark.parametrize("rate_hz", [None, 100])
def test_stamps_that_wander_about_even_samples_are_not_believed(rate_hz):
    even_s, rng = np.arange(3000) / 100, np.random.default_rng(0)
    stamps_s = even_s + 0.03 * np.sin(even_s * 3) + rng.uniform(0, 0.005, 3000)
    (ppg,) = read_recording({"time_s": stamps_s, "ppg": wave(even_s)}, rate_hz).channels
    found = ppg.samples[:]
    assert found[np.isfinite(found)].tolist() == wave(even_s).tolist()


def test_a_long_step_is_a_gap():
    time_s = np.delete(frames(np.random.default_rng(0), 30, 0.25, 0.2), np.s_[700:760])
    (ppg,) = read_recording({"time_s": time_s, "ppg": wave(time_s)}).channels
    lost_s = time_s[0] + np.flatnonzero(np.isnan(ppg.samples[:])) / ppg.rate_hz
    assert (lost_s[0], lost_s[-1]) == pytest.approx(time_s[699:701], abs=0.05)


def events(seed):
    rng = np.random.default_rng(seed)
    own_s = {"ppg": frames(rng, 25, 0, 0.3), "acc_x": frames(rng, 12.5, 0, 0.3)[:750]}
    time_s = np.sort(np.concatenate([*own_s.values()]))
    return time_s, {k: np.where(np.isin(time_s, v), wave(time_s), np.nan) for k, v in own_s.items()}


@pytest.mark.parametrize("rate_hz", [None, 25])
@pytest.mark.parametrize("seed", range(3))
def test_a_row_for_each_event(seed, rate_hz):
    time_s, columns = events(seed)
    recording = read_recording({"time_ms": 1000 * time_s, **columns}, rate_hz)
    assert max(late_s(recording), late_s(recording, "acc_x") / 2) < 0.006


def test_without_times_a_rate_counts_only_its_own_sensors_rows():
    ppg = read_recording(events(0)[1], 25).channels[0]
    assert ppg.duration_s == pytest.approx(60, abs=0.2)


@pytest.mark.parametrize("size", [1, 10, 73])
def test_swapped_packets_are_put_in_order(size):
    order = np.arange(60)
    order[[7, 8, 30, 33]] = 8, 7, 33, 30
    rows = (size * order[:, np.newaxis] + np.arange(size)).ravel()
    (ecg,) = read_recording({"time_s": rows / 130, "ecg": wave(rows / 130)}).channels
    assert (ecg.rate_hz, ecg.samples[:].tolist()) == (130, wave(np.sort(rows) / 130).tolist())


@pytest.mark.parametrize("name", ["time [cs]", "ACQ_TIME_TICS", "time_frames", "t (1/256 s)"])
def test_a_unit_that_is_not_known_is_asked_for(name):
    columns = {name: 4.0 * np.arange(500), "ppg": wave(np.arange(500) / 64)}
    with pytest.raises(InputError, match="give --fs"):
        read_recording(columns)
    assert read_recording(columns, 64).channels[-1].rate_hz == 64
