import numpy as np
import pytest

from auricle.golden.digital.ptt_processor import published as golden
from auricle.sim.benches.ptt_processor.edge_cases import CASES
from auricle.spec import ptt_processor as ptt


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_edge_cases_give_their_known_answers(case):
    readout = golden.measure(ptt.PUBLISHED, case.ecg, case.bcg, case.threshold)
    assert {name: getattr(readout, name) for name in case.expected} == case.expected


def test_127_beats_fill_18_bits():
    case = CASES["full RAM"]
    beats = golden.r_waves(ptt.PUBLISHED, golden.fir(case.ecg, ptt.ECG_TAPS).values, 100)
    sums = golden.windows(ptt.PUBLISHED, golden.fir(case.bcg, ptt.BCG_TAPS).values, beats).sum(0)
    assert (sums.min(), sums.max()) == (-127 * 1024, 127 * 1023)


def test_halves_round_up():
    taps = (128, *[0] * 15)
    codes = 512 + np.array([0] * 15 + [-3, -1, 1, 3])
    assert golden.fir(codes, taps).values.tolist() == [-1, 0, 1, 2]
