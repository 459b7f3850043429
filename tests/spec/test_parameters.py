import numpy as np
import pytest
from scipy import signal

from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt
from auricle.spec.cores import CORES, builds_of
from auricle.spec.errors import InputError
from auricle.spec.ppg_core import decimator


def gain(taps, hz, rate_hz):
    return np.abs(signal.freqz(taps, worN=np.array(hz, float), fs=rate_hz)[1])


@pytest.mark.parametrize(
    ("core", "build", "values", "reason"),
    [
        ("ptt_processor", "published", {"sample_rate_hz": 100}, "125 to 1000, .* the mains"),
        ("ptt_processor", "published", {"sample_rate_hz": 1000, "taps": 16}, "give more taps"),
        ("ptt_processor", "published", {"taps": 129}, "8 to 128"),
        ("ptt_processor", "published", {"adc_bits": 17}, "8 to 16"),
        ("ptt_processor", "published", {"adc_bits": True}, "whole number"),
        ("ptt_processor", "published", {"sample_rate_hz": 125, "window_words": 64}, "3 to 63"),
        ("ptt_processor", "published", {"fifo_entries": 8}, "no parameter .* sample_rate_hz"),
        ("ptt_processor", "extended", {"taps": 32}, "no parameter 'taps'; choose from fifo"),
        ("ptt_processor", "extended", {"fifo_entries": 4}, "8 to 256"),
        ("ppg_core", "published", {"taps": 64}, "misses the lit slot; give 61 or 69"),
        ("ppg_core", "published", {"taps": 133}, "finish within the shortest frame"),
        *((core, "published", {"fifo_entries": 12}, "power of two") for core in list(CORES)[1:]),
    ],
)
def test_a_set_that_cannot_work_is_refused_with_the_reason(core, build, values, reason):
    with pytest.raises(InputError, match=reason):
        CORES[core].params(build, values)


@pytest.mark.parametrize("rate_hz", [125, 200, 256, 360, 500, 1000])
def test_the_ptt_filters_keep_their_hertz_at_any_rate(rate_hz):
    ecg, bcg, bits = ptt.PttParams(sample_rate_hz=rate_hz).filters
    assert (sum(ecg), ecg[::-1], bcg[::-1]) == (0, ecg, bcg)
    assert gain(ecg, [18], rate_hz) / 2**bits == pytest.approx(2, rel=0.05)
    assert gain(bcg, [0, 5, 10], rate_hz) / 2**bits == pytest.approx(1.8, rel=0.05)
    for taps in (ecg, bcg):
        assert gain(taps, [50, 60], rate_hz).max() / 2**bits < 2 * 10 ** (-55 / 20)


@pytest.mark.parametrize("length", range(ppg.FEWEST_TAPS, decimator.LENGTH, ppg.SLOTS))
def test_every_shorter_decimator_keeps_the_gain_and_cannot_overflow(length):
    found = ppg.PpgParams(taps=length).filter
    taps = np.array(found.taps)
    assert (len(taps), taps.sum(), np.abs(taps).max() < 1 << 15) == (length, 0, True)
    assert found.lit_gain == pytest.approx(ppg.LIT_GAIN, rel=1e-3)
    assert ppg.ADC_MAX * taps[taps > 0].sum() >> found.shift < 32767
    stopped = gain(taps, np.linspace(0, decimator.stop_hz(length), 2000), decimator.RATE_HZ)
    assert stopped.max() < gain(taps, [decimator.PASS_HZ], decimator.RATE_HZ) * 10 ** (-82 / 20)


def test_the_defaults_give_each_cores_own_registers():
    for core, build in builds_of(()):
        if build == "published":
            assert list(core.params(build).registers) == list(core.registers)


def test_every_word_has_an_address_of_its_own_on_a_parallel_bus():
    for core, build in builds_of(()):
        words = [r.address + k for r in core.as_built(build).registers for k in range(r.words)]
        assert len(set(words)) == len(words)
        assert 4 * max(words) < 1 << 12
