"""Sweeps too long for the RTL, on the model that it matches."""

import numpy as np
import pytest

from auricle.golden.analog.ppg_core.front_end import PpgFrontEnd
from auricle.golden.analog.ppg_core.light import Ambient
from auricle.golden.digital.ppg_core import loop as ppg_loop
from auricle.spec import ppg_core as ppg
from auricle.spec.ppg_core import Mode
from measure.labs.ppg_core import pulsing


@pytest.mark.parametrize(
    ("coupling", "ambient_ua", "diode_ua", "by_s"),
    [(1 / 25_500, 0, 1, 115), (0.0004, 0, 10, 80), (0.007, 5, 25, 20), (0.004, 90, 3.5, 345)],
)
def test_published_finds_any_skin_and_light_and_keeps_its_hold_off(
    coupling, ambient_ua, diode_ua, by_s
):
    scene = pulsing(by_s + 20, Ambient(steady_a=ambient_ua * 1e-6), coupling, light_breathing=0)
    count = round((by_s + 20) / ppg.FRAME_S)
    frames = ppg_loop.run(PpgFrontEnd(scene), count, {"mode": Mode.PUBLISHED}).frames
    settled = slice(round(by_s / ppg.FRAME_S), None)
    assert not frames.railed[settled].any()
    # It rests just inside a threshold, so noise may push a code on, but never back.
    steps = np.diff(frames.codes[settled], axis=0)
    assert not (steps.max(axis=0) * steps.min(axis=0)).any()
    assert np.abs(steps).sum() <= 4
    assert frames.codes[-1, 0] * 100 * coupling == pytest.approx(diode_ua, abs=1)
    dre_changes = np.flatnonzero(np.diff(frames.codes[:, [1, 3, 4]], axis=0).any(axis=1))
    assert np.diff(dre_changes).min() * ppg.FRAME_S >= 1.5


@pytest.mark.parametrize("mode", list(Mode))
def test_calm_frames_at_once_are_those_one_by_one(mode, monkeypatch):
    def run(front_end):
        return ppg_loop.run(front_end, 1500, {"mode": mode, "hold_off": 20})

    def counted(self, waveforms, times, skip=PpgFrontEnd.skip):
        skipped.append(times)
        skip(self, waveforms, times)

    scene, skipped = pulsing(10, Ambient(steady_a=1e-7), 0.007), []
    one_by_one = run(PpgFrontEnd(scene).__call__)
    monkeypatch.setattr(PpgFrontEnd, "skip", counted)
    at_once = run(PpgFrontEnd(scene))
    assert sum(skipped) > 300 or mode == Mode.MANUAL
    assert at_once.waveforms == one_by_one.waveforms
    np.testing.assert_equal(vars(at_once.frames), vars(one_by_one.frames))
