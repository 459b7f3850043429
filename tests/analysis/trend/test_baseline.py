"""All wearers here are synthetic."""

import numpy as np
import pytest

from auricle.analysis.trend.baseline import follow
from auricle.analysis.trend.days import VITALS
from measure.trend import DRIFTS, WITHIN_DAYS, days_to_mark, false_marks

STEADY = [60, 62, 61, 59, 60, 58, 61] * 3


def marked(values, key="heart_rate_bpm"):
    return [day for day, judged in enumerate(follow(values, VITALS[key])) if judged.is_marked]


@pytest.mark.parametrize("key", DRIFTS)
def test_a_drift_is_marked_within_ten_days(key):
    assert np.mean(np.array(days_to_mark(7, 200, key)) <= WITHIN_DAYS) > 0.9


def test_steady_wearers_get_under_one_false_mark_a_year():
    assert false_marks(7, 25) < 1


def test_a_mark_takes_three_days_and_ends_with_the_change():
    assert marked([*STEADY, 120, 120, *STEADY]) == []
    assert marked([*STEADY, 75, None, 75, *[75] * 40, *STEADY]) == list(range(24, 65))


def test_only_the_direction_of_heart_failure_is_marked():
    lower, higher = ([*STEADY, *[level] * 5] for level in (40, 80))
    assert (marked(lower), marked(higher, "spo2_percent")) == ([], [])
    assert marked(lower, "stroke_volume_ml") == marked(higher, "pep_ms") == [23, 24, 25]
    assert marked(lower, "pat_ms") == marked(higher, "pat_ms") == []


def test_the_band_rests_on_earlier_days_alone():
    judged = list(follow([None, *STEADY, 100], VITALS["heart_rate_bpm"]))
    assert [each.low is None for each in judged[7:9]] == [True, False]
    assert (judged[-1].low, judged[-1].high) == pytest.approx((57.14, 63.14), abs=0.01)
