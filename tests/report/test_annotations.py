import json
from pathlib import Path

import numpy as np
import pytest
import wfdb
from wfdb.processing import compare_annotations

from auricle.analysis.synthetic_recording import record_subject
from auricle.report.annotations import as_annotations


def test_wfdb_scores_a_runs_annotations_against_the_records_own(auricle):
    recording, body = record_subject(duration_s=20)
    ecg = recording.channels[0].samples[::4, np.newaxis] / 1000
    wfdb.wrsamp("r", 250, ["mV"], ["II"], ecg, fmt=["16"])
    assert auricle("run", "r.hea", "--engine", "golden")[0] == 0
    ours = wfdb.rdann("auricle-out/r", "qrs")
    scored = compare_annotations(np.rint(250 * body.r_peaks_s).astype(int), ours.sample, 2)
    assert (ours.fs, set(ours.symbol), scored.fp, scored.fn) == (250, {"N"}, 0, 0)


def test_pulses_stand_in_and_are_counted_from_the_first_sample(auricle):
    light = record_subject(duration_s=10, ppg=True)[1].ir[::10]
    table = np.column_stack([500 + np.arange(len(light)) / 100, light])
    np.savetxt("my ppg.csv", table, delimiter=",", header="time_s,ppg", comments="")
    report = json.loads(auricle("run", "my ppg.csv", "--engine", "golden", "--json")[1])
    samples = wfdb.rdann("auricle-out/my ppg", "qrs").sample
    assert len(samples) > 8
    assert 500 + samples / 100 == pytest.approx(report["pulses_s"], abs=0.0051)


@pytest.mark.parametrize(
    ("times_s", "rate_hz", "samples"),
    [
        ([], 250, []),
        ([-0.004, 1], 250, [0, 250]),
        ([1, 2], 129.87, [130, 260]),
        ([1, 600_000], 10_000, [10_000, 6_000_000_000]),
    ],
)
def test_any_beats_are_read_back(times_s, rate_hz, samples, tmp_path):
    Path(tmp_path, "r.qrs").write_bytes(as_annotations(times_s, 0, rate_hz))
    found = wfdb.rdann(str(tmp_path / "r"), "qrs")
    assert (found.sample.tolist(), found.fs) == (samples, rate_hz if samples else None)
