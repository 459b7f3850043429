from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from auricle.host.ptt_processor import scaling
from auricle.recordings import resampling
from auricle.recordings.recording import Channel


def sampled(values, rate_hz=250):
    return resampling.sample({"ecg": Channel("ecg", rate_hz, values)})


@pytest.mark.parametrize("rate_hz", [50, 125, 250, 255.7, 360, 10_000])
def test_resampling_adds_no_delay(rate_hz):
    values = sampled(np.sin(2 * np.pi * 5 * np.arange(20 * rate_hz) / rate_hz), rate_hz)[
        "ecg"
    ].values
    error = values - np.sin(2 * np.pi * 5 * np.arange(len(values)) / 250)
    assert np.ptp(error[50:-50]) < 0.003  # A delay of 0.05 ms would do this.


def test_resampling_does_not_alias():
    values = sampled(np.sin(2 * np.pi * 230 * np.arange(5000) / 1000), 1000)["ecg"].values
    assert np.ptp(values[100:-100]) < 1e-3


def test_a_single_missing_sample_is_marked_at_any_rate():
    values = np.zeros(4000)
    values[2001] = np.nan
    assert np.flatnonzero(sampled(values, 1000)["ecg"].missing).tolist() == [500]


@given(st.integers(1, 40_000) | st.sampled_from([17, 18, 8191, 8192, 16365, 16366]))
def test_measurements_tile_the_recording(count):
    spans = [stimulus.span for stimulus in scaling.plan(sampled(np.zeros(count)))[0]]
    assert (spans[0].start, spans[-1].stop) == (0, count)
    assert max(span.stop - span.start for span in spans) <= 8191
    assert (len(spans) == 1) == (count <= 8191)
    # The last peak that one can find comes just before the first that the next can.
    assert all(a.stop - 2 + 1 == b.start + 16 for a, b in pairwise(spans))


def test_codes_ignore_units_offset_and_one_spike():
    wave = np.sin(np.arange(5000) / 7)
    spiked = 1e-6 * wave + 3
    spiked[77] = 1e3
    codes = scaling.to_codes(wave)
    assert np.ptp(codes) == pytest.approx(512, abs=4)
    assert np.flatnonzero(abs(scaling.to_codes(spiked) - codes) > 1).tolist() == [77]
