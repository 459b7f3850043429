from auricle.golden.digital.common import spi
from auricle.sim.benches.common.register_port import bits
from auricle.spec import ptt_processor as ptt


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
