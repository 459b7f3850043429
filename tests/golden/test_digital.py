import numpy as np
import pytest

from auricle.golden.digital import ptt as golden
from auricle.golden.digital import spi
from auricle.sim.benches.ptt_cases import CASES
from auricle.sim.benches.register_port import bits
from auricle.spec import ptt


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


def test_spi_words_pair_across_frames_until_one_is_cut():
    frames = [bits(0x8001), bits(7, 0x8002), [1, 1], [*bits(1, 0, 0x8003), 0], bits(2, 0)]
    accesses = spi.transactions(frames)
    assert accesses == [(1, True, 7, 1), (1, False, 0, 4), (2, False, 0, 7)]
    assert spi.replies(ptt.REGISTERS, accesses, {}) == {4: 7, 7: 0}


def test_a_burst_counts_only_when_all_its_words_have_come():
    frames = [bits(9, 0, 0), bits(0, 0x8009, 5), [*bits(9, 0, 0), 1], bits(2, 0)]
    assert spi.transactions(frames, {9: 3}) == [
        (9, False, 0, 1),
        (9, True, 5, 5),
        (2, False, 0, 10),
    ]
