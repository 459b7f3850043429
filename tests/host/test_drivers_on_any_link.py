"""Whatever the drivers are given, on whatever link, the compiled RTL answers as its model does."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from auricle.flow.verilog import monitor_design, ppg_design, ptt_design
from auricle.golden.digital.ptt_processor import extended as golden_extended
from auricle.golden.digital.ptt_processor import published as golden
from auricle.host.ecg_digital.driver import EcgDriver
from auricle.host.monitor.driver import MonitorDriver
from auricle.host.ppg_core.driver import PpgDriver
from auricle.host.ptt_processor.driver import PttDriver
from auricle.host.ptt_processor.extended_driver import ExtendedDriver
from auricle.sim.compiled import wires
from auricle.sim.compiled.engine import CompiledCore
from auricle.sim.loops.ecg_digital.probe import system_design
from auricle.sim.spi_link import ECG_LINK, MAX_SCK_HZ, MIN_SCK_HZ, PPG_LINK, Framing, Link
from auricle.spec import ecg_digital as ecg
from auricle.spec import monitor
from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt
from auricle.spec.errors import InputError
from auricle.spec.ptt_processor import extended as ptt_extended

CODES = st.integers(0, ptt.MAX_CODE)
TIMING = st.fixed_dictionaries({"phase": st.floats(0, 1), "framing": st.sampled_from(Framing)})
LINKS = st.builds(lambda hz, t: Link(sck_hz=hz, **t), st.floats(MIN_SCK_HZ, MAX_SCK_HZ), TIMING)
PATTERNS = st.tuples(*[arrays(np.int64, st.integers(1, 200), elements=CODES)] * 2)


def test_the_published_processor():
    design = ptt_design(ptt.PUBLISHED)

    @given(LINKS, PATTERNS, st.integers(1, 3000), st.integers(0, 300))
    def check(link, patterns, samples, threshold):
        inputs = (*(np.resize(each, samples) for each in patterns), threshold)
        found = PttDriver(CompiledCore(design, link)).measure(*inputs)
        assert found == golden.measure(ptt.PUBLISHED, *inputs)

    check()


def test_the_extended_processor_from_one_start_to_the_next():
    design = ptt_design(ptt_extended.PARAMS)
    runs = st.tuples(
        PATTERNS, st.integers(ptt_extended.MIN_REPEAT_SAMPLES, 1500), st.integers(1, 3)
    )

    @given(LINKS, st.lists(runs, min_size=1, max_size=2))
    def check(link, runs):
        driver = ExtendedDriver(CompiledCore(design, link))
        for patterns, samples, count in runs:
            inputs = (*(np.resize(each, samples * count) for each in patterns), samples, count)
            assert list(driver.measure(*inputs)) == golden_extended.measure(*inputs)

    check()


@pytest.mark.parametrize(
    ("kind", "registers", "make", "link", "wired"),
    [
        (PpgDriver, ppg.REGISTERS, ppg_design, PPG_LINK, wires.to_ppg(lambda _: 0)),
        (EcgDriver, ecg.REGISTERS, system_design, ECG_LINK, wires.to_ecg(lambda *_: False)),
        (MonitorDriver, monitor.REGISTERS, monitor_design, PPG_LINK, wires.to_monitor(None, None)),
    ],
    ids=["ppg", "ecg", "monitor"],
)
def test_settings_land_or_are_refused_whole(kind, registers, make, link, wired):
    design, defaults = make(), registers.defaults()
    values = {name: st.integers(0, registers[name].maximum) for name in defaults}
    values |= {"samples": st.integers(monitor.MIN_SAMPLES, 4095)} if "samples" in values else {}

    @given(TIMING, st.fixed_dictionaries({}, optional=values), st.sampled_from(list(defaults)))
    def check(timing, settings, spoilt):
        driver = kind(CompiledCore(design, replace(link, **timing), wired))
        driver.start(**settings)
        with pytest.raises(InputError, match=spoilt):
            driver.start(**{spoilt: registers[spoilt].maximum + 1})
        assert driver.registers.read(*defaults) == driver.settings == driver.settings | settings

    check()
