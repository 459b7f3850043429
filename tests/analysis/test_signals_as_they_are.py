"""What is wrong with a signal must leave its beats where they were, or be flagged."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from auricle.analysis.run import replay
from auricle.analysis.synthetic_recording import record_subject
from auricle.recordings import resampling
from auricle.recordings.recording import Channel, Recording
from auricle.sim import run

RECORDING, BODY = record_subject(duration_s=40, ppg=True)
SIGNALS = {channel.name: channel.samples for channel in RECORDING.channels}
ECG, BCG = SIGNALS["ecg"], SIGNALS["bcg"]
BUILDS = pytest.mark.parametrize("build", ["published", "extended"])


def result(build="extended", rate_hz=1000, invert_bcg=False, **signals):
    channels = tuple(Channel(name, rate_hz, each) for name, each in signals.items())
    recording = Recording("r", channels)
    core = {"core": "ptt_processor"} if build == "extended" and "ecg" in signals else {}
    options = {"build": build, **core} if build != "hub" else {}
    return replay(recording, engine="golden", invert_bcg=invert_bcg, **options).as_dict()


def outside(times_s, start_s, end_s):
    return [at_s for at_s in times_s if not start_s < at_s < end_s]


@BUILDS
@pytest.mark.parametrize("rate_hz", [50, 127.3, 360, 10_000])
def test_any_rate(build, rate_hz):
    ecg = signal.resample_poly(ECG - ECG.mean(), round(10 * rate_hz), 10_000)
    found, clean = result(build, rate_hz, ecg=ecg), result(build, ecg=ECG)
    assert found["r_peaks_s"] == pytest.approx(clean["r_peaks_s"], abs=0.0041)


@BUILDS
@pytest.mark.parametrize(("gain", "offset"), [(1e-6, 0.3), (-1e-3, -400), (-256, 2**31)])
def test_any_unit_offset_and_polarity(build, gain, offset):
    found = result(build, invert_bcg=gain < 0, ecg=gain * ECG + offset, bcg=gain * BCG + offset)
    clean = result(build, ecg=ECG, bcg=BCG)
    assert found == clean | {"ecg_inverted": gain < 0, "bcg_inverted": gain < 0}


@pytest.mark.parametrize("value", [np.nan, 0, ECG[8000], 1e30])
def test_the_hub_takes_any_mark_for_lost_samples_alike(value):
    ecg = ECG.copy()
    ecg[8000 : 8100 if value > 1e9 else 9500] = value
    found, clean = result("hub", ecg=ecg), result("hub", ecg=ECG)
    assert outside(found["r_peaks_s"], 8, 10) == pytest.approx(
        outside(clean["r_peaks_s"], 8, 10), abs=0.0041
    )
    assert ["gap" in window["flags"] for window in found["windows"]] == [True, False, False]
    assert found["summary"]["heart_rate_bpm"] == pytest.approx(76, abs=1)


def test_an_inverted_bcg_is_doubted():
    flags = [result(ecg=ECG, bcg=sign * BCG)["summary"]["flags"] for sign in (1, -1)]
    assert ["bcg_may_be_inverted" in each for each in flags] == [False, True]


@BUILDS
@pytest.mark.parametrize("size", [1e7, -1e30, 1e308, np.inf])
def test_one_huge_spike_changes_only_a_flag(build, size):
    ecg, bcg = ECG.copy(), BCG.copy()
    ecg[9000] = bcg[30_000:30_003] = size
    found, clean = result(build, ecg=ecg, bcg=bcg), result(build, ecg=ECG, bcg=BCG)
    assert found["r_peaks_s"] == clean["r_peaks_s"]
    assert found["summary"] == clean["summary"] | {"flags": ["gap", "no_ppg"]}


def test_a_spike_in_the_light():
    spiked = SIGNALS["ir"][:12_000].copy()
    clean = result(ppg=spiked)["summary"]
    spiked[7000] = 1e12
    found = result(ppg=spiked)["summary"]
    assert found["pulse_rate_bpm"] == pytest.approx(clean["pulse_rate_bpm"], abs=1)
    assert "gap" in found["flags"]


@BUILDS
@pytest.mark.parametrize("value", [np.nan, 0, ECG[8000]])
def test_a_dropout_is_flagged_and_moves_no_beat(build, value):
    ecg = ECG.copy()
    ecg[8000:11_000] = value
    found, clean = result(build, ecg=ecg), result(build, ecg=ECG)
    # The extended build's gain starts afresh after it, which may tip the first R by a sample.
    wanted = outside(clean["r_peaks_s"], 8, 11)
    assert found["r_peaks_s"] == pytest.approx(wanted, abs=0.0041)
    assert len(set(found["r_peaks_s"]) - set(wanted)) <= (build == "extended")
    assert [(w["heart_rate_bpm"] is None, "gap" in w["flags"]) for w in found["windows"]] == [
        (True, True),
        (False, False),
    ]


@pytest.mark.parametrize("width", [8, 25])
def test_a_signal_that_is_level_between_its_beats_has_no_dropouts(width):
    found = result(ecg=np.exp(-0.5 * ((np.arange(20_000) % 1200 - 600) / width) ** 2).round(3))
    assert (found["summary"]["heart_rate_bpm"], "gap" in found["summary"]["flags"]) == (50, False)


def test_beats_after_a_jump_in_time_keep_their_times(tmp_path):
    time_s = 100 + np.arange(40_000) / 1000 + 61.2345 * (np.arange(40_000) >= 20_000)
    np.savetxt(tmp_path / "r.txt", np.transpose([time_s, ECG]), "%.4f", header="t ecg")
    found, clean = run(tmp_path / "r.txt").as_dict(), result("hub", ecg=ECG)
    expected_s = [100 + at_s + 61.2345 * (at_s > 20) for at_s in clean["r_peaks_s"]]
    assert found["r_peaks_s"] == pytest.approx(expected_s, abs=0.0041)
    assert (found["matches_golden"], "gap" in found["summary"]["flags"]) == (True, True)


@pytest.mark.parametrize("samples", [1, 2, 40, 700])
@pytest.mark.parametrize("roles", ["ecg", "bcg", "red ir", "ecg bcg ir"])
@pytest.mark.parametrize("build", ["hub", "extended"])
def test_too_short_to_measure(build, samples, roles):
    summary = result(build, **{role: SIGNALS[role][:samples] for role in roles.split()})["summary"]
    assert summary["heart_rate_bpm"] is None
    assert {"no_beat", "one_beat", "no_pulse"} & set(summary["flags"])


def test_timing_between_channels_survives_resampling():
    def pulse(rate_hz):
        time_s = np.arange(600 * rate_hz) / rate_hz
        return Channel("", rate_hz, np.exp(-0.5 * ((time_s - 590.0137) / 0.03) ** 2))

    channels = {str(rate_hz): pulse(rate_hz) for rate_hz in (50, 62.5, 255.7, 360, 10_000)}
    channels["early"] = replace(pulse(127.3), early_s=0.005)
    for name, each in resampling.sample(channels).items():
        centre_s = np.average(
            np.arange(len(each.values)) / 250, weights=each.values.clip(0.01) - 0.01
        )
        assert centre_s == pytest.approx(590.0137 - channels[name].early_s, abs=1e-4)
