import numpy as np
import pytest

from auricle.golden.digital.monitor.verdict import of_asic, of_rates
from auricle.spec import monitor as spec


def judged(sure="", irregular=0, irregular_pulse=0, **bpm):
    record = {f"{name}_rate": round(64 * bpm.get(name, 0)) for name in spec.SOURCES}
    record |= {f"{name}_confident": name in sure for name in spec.SOURCES}
    return of_rates(record | {"irregular": irregular, "irregular_pulse": irregular_pulse})


@pytest.mark.parametrize(
    ("ecg", "ppg", "agree"), [(60, 57, 1), (60, 56, 0), (170, 166, 1), (170, 164, 0), (170, 0, 0)]
)
def test_rates_agree_within_a_sixteenth_and_five_bpm(ecg, ppg, agree):
    assert judged(ecg=ecg, ppg=ppg)["agree"] == agree


@pytest.mark.parametrize(
    ("sure", "irregular", "bpm", "confident"),
    [
        ("", 0, 140, 0),
        ("ecg", 0, 140, 1),
        ("ppg", 0, 70, 1),
        ("ppg bcg", 0, 70, 1),
        ("ecg ppg", 0, 140, 0),
        ("ecg ppg", 1, 140, 1),
    ],
)
def test_the_first_confident_rate_is_chosen_and_another_may_dispute_it(
    sure, irregular, bpm, confident
):
    found = judged(sure, irregular, ecg=140, ppg=70, bcg=71)
    assert (found["heart_rate"], found["confident"]) == (64 * bpm, confident)


@pytest.mark.parametrize(("ecg", "confident"), [(0, 1), (74, 1), (80, 0)])
def test_a_doubtful_ecg_may_dispute_uneven_pulses(ecg, confident):
    found = judged("ppg", irregular_pulse=1, ecg=ecg, ppg=70)
    assert (found["heart_rate"], found["confident"]) == (64 * 70, confident)


@pytest.mark.parametrize(
    ("beats", "unlocked", "confident", "irregular"),
    [
        (range(20), False, 1, 0),
        (range(20), True, 0, 0),
        (range(10), False, 0, 0),
        ([*range(9), *range(10, 20)], False, 0, 1),
    ],
)
def test_the_asics_beats_must_be_even_and_fill_the_window(beats, unlocked, confident, irregular):
    found = of_asic(200 * spec.SAMPLE * np.array(beats), 4000, unlocked=unlocked)
    assert found == {"ecg_confident": confident, "irregular": irregular}
