import numpy as np
import pytest
from wfdb.processing import compare_annotations

from auricle.analysis.ec57 import ec57, match
from auricle.recordings.annotations import Reference


@pytest.mark.parametrize("seed", range(5))
def test_it_agrees_with_wfdbs_comparison(seed):
    rng = np.random.default_rng(seed)
    true = np.cumsum(rng.integers(350, 1200, 1000))
    kept = true[rng.random(1000) < 0.9]
    found = np.unique(
        [*kept + rng.integers(-170, 170, len(kept)), *rng.integers(true[-1], size=80)]
    )
    theirs, ours = compare_annotations(true, found, 151), match(true / 1e3, found / 1e3)
    matched = len(ours.errors_s)
    assert (matched, ours.true - matched, ours.found - matched) == (theirs.tp, theirs.fn, theirs.fp)
    assert 1e3 * ours.errors_s == pytest.approx(
        theirs.matched_test_sample - theirs.matched_ref_sample
    )


def test_one_detection_cannot_match_two_beats():
    found = match(np.array([1.0, 1.2]), np.array([1.12]))
    assert (found.errors_s.tolist(), found.sensitivity) == ([pytest.approx(-0.08)], 50)


def test_learning_and_flutter_are_left_out():
    reference = Reference(np.array([10.0, 301, 305, 309]), np.array([[304.0, 306]]))
    found = ec57(reference, np.array([20.0, 301, 304.5, 305.5, 308]))
    assert (found.true, found.found, len(found.errors_s), found.f1) == (2, 2, 1, 50)
