import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

from auricle.analysis.synthetic_recording import record_subject
from auricle.golden.subject import MEAN_SUBJECT, SUBJECTS

SCRIPT = str(Path(__file__).parents[2] / "bench/bcg_figures.py")


@pytest.fixture
def figures(monkeypatch, capsys):
    def printed(*arguments):
        monkeypatch.setattr(sys, "argv", [SCRIPT, "--engine", "golden", *map(str, arguments)])
        runpy.run_path(SCRIPT, run_name="__main__")
        return dict(line.strip().split(": ") for line in capsys.readouterr().out.splitlines()[1:])

    return printed


def test_windows_with_no_rate_or_a_wrong_one_count_against_the_share(figures, tmp_path):
    slowest = min(SUBJECTS.values(), key=lambda subject: subject.heart_rate_bpm)
    (ecg, bcg), (_, other_bcg) = (
        [channel.samples for channel in record_subject(subject, duration_s=30)[0].channels]
        for subject in (MEAN_SUBJECT, slowest)
    )
    for number, each in enumerate((bcg, bcg, 0 * bcg, other_bcg)):
        savemat(tmp_path / f"data{number}.mat", {"data": np.column_stack([ecg, each])})
    found = figures("--chest", tmp_path)
    assert (found["recordings"], found["people"], found["windows"]) == ("4", "not stated", "8")
    assert (found["with a rate"], found["recordings with no rate at all"]) == ("6 (75%)", "1")
    assert (found["within 5 bpm of it"], found["further from it"]) == ("4 (50%)", "2 (25%)")


def test_a_person_with_two_nights_counts_once(figures, tmp_path):
    with pytest.raises(SystemExit, match="holds no Subject"):
        figures("--bed", tmp_path)
    for name in ("Subject1_10", "Subject1_20", "Subject2_30"):
        (tmp_path / name).mkdir()
        np.savetxt(tmp_path / name / "10.csv", np.zeros(1000))
    found = figures("--bed", tmp_path)
    assert (found["recordings"], found["people"], found["with a rate"]) == ("3", "2", "0 (0%)")
