"""The driver on the compiled RTL, which is fast enough to sweep the clocks."""

import numpy as np
import pytest

from auricle.flow.verilog import ptt_design
from auricle.golden.digital.ptt_processor import extended as golden_extended
from auricle.golden.digital.ptt_processor import published as golden
from auricle.host.ptt_processor.driver import PttDriver
from auricle.host.ptt_processor.extended_driver import ExtendedDriver
from auricle.sim.benches.ptt_processor.edge_cases import CASES, random_case
from auricle.sim.benches.ptt_processor.extended_top import rough_signals
from auricle.sim.compiled.engine import CompiledCore
from auricle.sim.spi_link import MAX_SCK_HZ, MIN_SCK_HZ, Framing, Link
from auricle.spec import ptt_processor as ptt
from auricle.spec.errors import DeviceError, InputError
from auricle.spec.ptt_processor import extended as ptt_extended

PLAIN = CASES["plain"]


@pytest.fixture(scope="module")
def connect():
    design = ptt_design(ptt.PUBLISHED)
    return lambda **link: PttDriver(CompiledCore(design, Link(**link)))


def check(driver, case, params=ptt.PUBLISHED):
    inputs = case.ecg, case.bcg, case.threshold
    assert driver.measure(*inputs) == golden.measure(params, *inputs)


@pytest.mark.parametrize("framing", Framing)
def test_no_sample_is_lost_at_any_sck(connect, framing):
    rng = np.random.default_rng(framing)
    for sck_hz in [*np.geomspace(MIN_SCK_HZ, MAX_SCK_HZ, 18), 16_001, 32_000]:
        driver = connect(sck_hz=sck_hz, phase=rng.random(), framing=framing)
        check(driver, random_case(rng, 8191))


@pytest.mark.parametrize("words", [3, 50, 64, 127])
def test_any_window_length(words):
    params = ptt.PttParams(window_words=words)
    driver = PttDriver(CompiledCore(ptt_design(params), Link()))
    rng = np.random.default_rng(words)
    for case in [*CASES.values(), *(random_case(rng, 1500) for _ in range(20))]:
        check(driver, case, params)


def test_a_faster_core_clock_changes_nothing(connect):
    check(connect(clock_hz=1e6, sck_hz=100e3), PLAIN)


def test_a_clock_too_slow_is_reported(connect):
    with pytest.raises(DeviceError, match="too early"):
        check(connect(clock_hz=7900), PLAIN)


def test_too_few_pairs_are_reported(connect):
    driver = connect()
    driver.start(301, 100)
    driver.feed(PLAIN.ecg, PLAIN.bcg)
    with pytest.raises(DeviceError, match="did not finish after 300 pairs"):
        driver.finish()


@pytest.mark.parametrize(
    ("ecg", "bcg", "threshold", "message"),
    [
        ([1024], [0], 0, "ecg takes whole numbers from 0 to 1023"),
        ([0], [-1], 0, "bcg takes"),
        ([0.5], [0], 0, "ecg takes"),
        ([0], [0], 2048, "threshold takes"),
        ([0] * 8192, [0] * 8192, 0, "samples takes whole numbers from 0 to 8191"),
        ([0, 0], [0], 0, "differ in length"),
    ],
)
def test_values_that_would_be_truncated_are_refused(connect, ecg, bcg, threshold, message):
    with pytest.raises(InputError, match=message):
        connect().measure(np.array(ecg), np.array(bcg), threshold)


def test_results_cannot_be_written(connect):
    with pytest.raises(InputError, match="read-only"):
        connect().registers.write(rj=1)


@pytest.mark.parametrize("sck_hz", [MIN_SCK_HZ, 100e3, MAX_SCK_HZ])
def test_the_extended_build_over_a_long_rough_run(sck_hz):
    rng = np.random.default_rng(int(sck_hz))
    link = Link(sck_hz=sck_hz, phase=rng.random())
    driver = ExtendedDriver(CompiledCore(ptt_design(ptt_extended.PARAMS), link))
    for samples, count in ((8191, 6), (32, 300), (333, 40), (8191, 1)):
        inputs = (*rough_signals(rng, samples * count), samples, count)
        assert list(driver.measure(*inputs)) == golden_extended.measure(*inputs)


def test_the_extended_driver_refuses_what_cannot_work():
    driver = ExtendedDriver(CompiledCore(ptt_design(ptt_extended.PARAMS), Link(clock_hz=7900)))
    codes = np.full(600, 512)
    for samples, count, error, message in (
        (20, 30, InputError, "32 pairs or more"),
        (300, 1, InputError, "there are 600 pairs"),
        (600, 1, DeviceError, "too early"),
    ):
        with pytest.raises(error, match=message):
            list(driver.measure(codes, codes, samples, count))
