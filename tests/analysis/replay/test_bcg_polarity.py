"""A BCG that may be upside down gives nothing that rests on J, until its way up is stated."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from auricle.analysis.calibrated_vitals import HostSide
from auricle.analysis.run import replay
from auricle.analysis.synthetic_recording import BCG_MG, record_subject
from auricle.golden.subject import MEAN_SUBJECT, SUBJECTS

FLAG = "bcg_may_be_inverted"
FROM_J = ("rj_ms", "ij_ms", "ptt_ms", "j_mg", "stroke_volume_ml")


def as_worn(sign, subject=MEAN_SUBJECT, roles=("ecg", "bcg"), **options):
    """Not marked as synthetic, so that the way up is unknown."""
    recording = record_subject(subject, duration_s=64, ppg="ir" in roles)[0]
    channels = tuple(
        replace(c, samples=sign * (c.samples - c.samples.mean())) if c.name == "bcg" else c
        for c in recording.channels
        if c.name in roles
    )
    unknown = replace(recording, channels=channels, synthetic=False)
    return replay(unknown, engine="golden", host=HostSide(BCG_MG), **options).as_dict()


def from_j(result):
    rows = (*result["windows"], result["summary"])
    return {key for row in rows for key in FROM_J if row[key] is not None}


@pytest.mark.parametrize("name", SUBJECTS)
def test_no_published_subject_upside_down_gives_an_rj(name):
    found = as_worn(-1, SUBJECTS[name])
    assert (from_j(found), FLAG in found["summary"]["flags"]) == (set(), True)
    stated = as_worn(1, SUBJECTS[name], upright_bcg=True)["summary"]
    assert stated["rj_ms"] == pytest.approx(SUBJECTS[name].rj_ms, abs=4)


@pytest.mark.parametrize(
    "options",
    [
        {"build": "published"},
        {"roles": ("ecg", "bcg", "ir")},
        {"roles": ("bcg", "ir")},
        {"roles": ("ecg", "bcg", "ir"), "core": "hub"},
    ],
)
def test_on_every_route(options):
    upright, inverted = as_worn(1, **options), as_worn(-1, **options)
    assert (bool(from_j(upright)), FLAG in upright["summary"]["flags"]) == (True, False)
    assert from_j(inverted) == set()
    assert inverted["summary"]["heart_rate_bpm"] == pytest.approx(76, abs=1)


def test_a_sensor_that_is_turned_over_midway():
    sign = np.where(np.arange(64_000) < 48_000, 1, -1)
    windows = as_worn(sign, roles=("ecg", "bcg", "ir"))["windows"]
    assert [window["rj_ms"] is None for window in windows] == [False, False, False, True]


def test_a_real_bcg_and_the_options_that_are_named(auricle, data):
    table = np.loadtxt(data / "bcg/ecg_bcg.csv", delimiter=",", skiprows=1, max_rows=45_000)
    for name, sign in (("up", 1), ("down", -1)):
        rows = table * [1, 1, sign]
        np.savetxt(f"{name}.csv", rows, "%.8g", ",", header="time_s,ecg,bcg", comments="")

    def rj_ms(*arguments):
        _, out, err = auricle("run", *arguments, "--engine", "golden", "--json")
        return json.loads(out)["summary"]["rj_ms"], "--upright-bcg" in err and "--invert-bcg" in err

    assert rj_ms("down.csv") == (None, True)
    assert "--invert-bcg" in Path("auricle-out/down.report.html").read_text()
    assert (
        rj_ms("up.csv") == rj_ms("down.csv", "--invert-bcg") == (pytest.approx(159, abs=1), False)
    )
    assert auricle("run", "up.csv", "--invert-bcg", "--upright-bcg")[0] == 2
