"""RJ to the millisecond, its jumps, and J's height."""

import numpy as np
import pytest

from auricle.analysis.calibrated_vitals import HostSide
from auricle.analysis.floating_point import floating_point
from auricle.analysis.run import replay
from auricle.analysis.synthetic_recording import BCG_MG, record_subject
from auricle.golden.digital.ptt_processor import extended
from auricle.golden.subject import MEAN_SUBJECT
from auricle.host.monitor.scaling import CODES_PER_MG
from auricle.recordings.recording import Channel, Recording

TIME_S = np.arange(96_000) / 1000
SINCE_R_S = (TIME_S - 0.2) % 0.8137 - 0.3


def wave(after_s, width_s):
    return np.exp(-0.5 * ((SINCE_R_S - after_s) / width_s) ** 2)


def windows(bcg, engine="golden", **more):
    signals = {"ecg": wave(0, 0.01), "bcg": bcg, **more}
    channels = tuple(Channel(name, 1000, values) for name, values in signals.items())
    result = replay(Recording("r", channels), engine=engine).as_dict()
    assert result["mismatches"] == []
    return result["windows"]


@pytest.mark.parametrize("rj_ms", range(157, 163))
def test_rj_follows_each_millisecond(rj_ms):
    found = windows(wave(rj_ms / 1e3, 0.03), "rtl" if rj_ms == 157 else "golden")
    assert [window["rj_ms"] for window in found] == [rj_ms] * 6


@pytest.mark.parametrize(
    "light", [{}, {"ppg": 1 - 0.01 * wave(0.45, 0.08)}], ids=["alone", "with light"]
)
def test_a_jump_to_another_wave_is_flagged(light):
    swap = np.where(TIME_S < 64, 0.1, -0.1)
    found = windows((1 + swap) * wave(0.092, 0.02) + (1 - swap) * wave(0.3, 0.02), **light)
    rjs_ms = [window["rj_ms"] for window in found]
    assert set(rjs_ms) == {92, 300}
    jumps = (np.diff(rjs_ms, prepend=92) > 0).tolist()
    assert ["rj_jumped" in window["flags"] for window in found] == jumps


@pytest.mark.parametrize("seed", range(3))
def test_j_and_the_stroke_volume(seed):
    """Sway leaves up to a tenth in a mean of two minutes, even one over the true beats."""
    recording, body = record_subject(seed=seed, ppg=True)
    result = replay(recording, engine="golden", host=HostSide(BCG_MG)).as_dict()
    summary, given = result["summary"], [w for w in result["windows"] if w["j_mg"]]
    own_s = [s for s in body.r_peaks_s[:-1] if any(w["start_s"] <= s < w["end_s"] for w in given)]
    assert len(given) >= len(result["windows"]) - 1
    bcg_mg = BCG_MG * recording.channels[1].samples
    beats = [bcg_mg[round(1000 * r_s) :][:300] for r_s in own_s]
    assert summary["j_mg"] == pytest.approx(np.mean(beats, axis=0).max() - bcg_mg.mean(), rel=0.02)
    assert summary["stroke_volume_ml"] == pytest.approx(20.3 * summary["j_mg"], abs=0.2)
    assert seed or summary["j_mg"] == pytest.approx(MEAN_SUBJECT.j_mg, rel=0.1)


def test_every_measure_of_j_agrees():
    recording, _ = record_subject(ppg=True)
    result = replay(recording, engine="golden", host=HostSide(BCG_MG))
    chip_mg = result.as_dict()["summary"]["j_mg"]
    floats_mg = [window["j_mg"] for window in floating_point(result).windows]
    assert np.mean(floats_mg) == pytest.approx(chip_mg, rel=0.05)
    readouts = extended.measure(*codes_of(recording, offset=0))
    assert j_codes(readouts) == pytest.approx(CODES_PER_MG * chip_mg, rel=0.05)
    assert j_codes(extended.measure(*codes_of(recording, offset=150))) == pytest.approx(
        j_codes(readouts), rel=0.005
    )


def codes_of(recording, offset):
    ecg, bcg = (each.samples[::4] - each.samples.mean() for each in recording.channels[:2])
    scaled = 200 * ecg / ecg.max(), CODES_PER_MG * BCG_MG * bcg + offset
    return *(np.rint(512 + each).astype(np.int64) for each in scaled), 7000, 4


def j_codes(readouts):
    """By the manual's formula."""
    return np.mean([4 * each.j_amplitude / each.summed / 1.76 for each in readouts])
