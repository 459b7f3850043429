import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

from auricle.analysis.run import replay
from auricle.analysis.synthetic_recording import record_subject
from auricle.golden.subject import MEAN_SUBJECT, SUBJECTS
from auricle.recordings.recording import Channel, Recording


@pytest.fixture
def figures(monkeypatch, capsys):
    def printed(*arguments):
        capsys.readouterr()
        monkeypatch.syspath_prepend(Path(__file__).parents[2])
        monkeypatch.setattr(sys, "argv", ["", "--engine", "golden", *map(str, arguments)])
        runpy.run_module("measure.confidence", run_name="__main__")
        headings, row, *_ = (
            line[2:-2].split(" | ") for line in capsys.readouterr().out.splitlines()
        )
        return dict(zip(headings, row, strict=True))

    return printed


def test_windows_with_no_rate_or_a_wrong_one_count_against_the_share(figures, tmp_path):
    steady = SUBJECTS["H007"]
    (ecg, bcg), (other_ecg, _) = (
        [channel.samples for channel in record_subject(subject, duration_s=30)[0].channels]
        for subject in (steady, MEAN_SUBJECT)
    )
    for number, pair in enumerate(((ecg, bcg), (ecg, bcg), (ecg, 0 * bcg), (other_ecg, bcg))):
        savemat(tmp_path / f"data{number}.mat", {"data": np.column_stack(pair)})
    found = figures("--chest", tmp_path, "--signals", "bcg")
    assert (found["People"], found["Windows"]) == ("Not stated", "8")
    assert (found["With a rate"], found["Right"]) == ("6 (75.0%)", "4 (50.0%)")
    # Three recordings have the same BCG, and one of them has another heart's ECG.
    alone = replay(Recording("r", (Channel("bcg", 1000, bcg),)), engine="golden").as_dict()
    sure = sum(window["confident"] for window in alone["windows"])
    assert found["Confident"] == f"{3 * sure} ({37.5 * sure:.1f}%)"
    assert found["Wrongly"] == f"{sure} (33.3%)"


def test_a_person_with_two_nights_counts_once(figures, tmp_path):
    with pytest.raises(SystemExit, match="holds no Subject"):
        figures("--bed", tmp_path)
    for name in ("Subject1_10", "Subject1_20", "Subject2_30"):
        (tmp_path / name).mkdir()
        np.savetxt(tmp_path / name / "10.csv", np.zeros(1000))
    found = figures("--bed", tmp_path)
    assert (found["People"], found["With a rate"], found["Right"]) == ("2", "0 (0.0%)", "Unknown")
