"""The proof must find each kind of fault that the export could make. `make equiv` shows it pass."""

import re
from dataclasses import replace

import pytest

from auricle.flow.asic.design import for_asic
from auricle.flow.formal import asic_equivalence
from auricle.flow.verilog import design_as_set
from auricle.spec.cores import ECG_CONFIG, ECG_DIGITAL, HUB, MONITOR, PPG_CORE, PTT_PROCESSOR


@pytest.mark.parametrize(
    ("core", "right", "wrong"),
    [
        (ECG_CONFIG, r"\.enable\(\w+\)", ".enable(shift)"),
        (ECG_CONFIG, r"(pga_gain <= 6'h)\w+", r"\g<1>0"),
        (PTT_PROCESSOR, r"\.w_en\([^)]+\)", ".w_en(1'b1)"),
        (PTT_PROCESSOR, r"\.DEPTH\(32'd50\)", ".DEPTH(32'd49)"),
        (ECG_DIGITAL, r"( 0: word = \d+'h)\w+", r"\g<1>0"),
    ],
    ids=["a gate's enable", "a reset value", "a RAM's enable", "a RAM's depth", "a ROM's word"],
)
def test_a_planted_fault_is_found(core, right, wrong):
    plain = design_as_set(core, core.params("published"))
    asic = for_asic(plain)
    spoiled = replace(asic, verilog=re.sub(right, wrong, asic.verilog, count=1))
    assert spoiled != asic
    assert asic_equivalence.check(plain, spoiled).verdict == "different"


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("core", "build", "bus", "values"),
    [
        (PTT_PROCESSOR, "published", "wishbone", {"taps": 128, "adc_bits": 16, "window_words": 3}),
        (PTT_PROCESSOR, "published", "spi", {"sample_rate_hz": 1000, "adc_bits": 8}),
        (PTT_PROCESSOR, "extended", "apb", {"fifo_entries": 8}),
        (PPG_CORE, "published", "wishbone", {"taps": 21, "fifo_entries": 2}),
        (ECG_DIGITAL, "published", "apb", {"fifo_entries": 256}),
        (MONITOR, "published", "apb", {"fifo_entries": 2}),
        (HUB, "published", "wishbone", {"fifo_entries": 2}),
    ],
)
def test_other_parameters_and_buses_are_proved_too(core, build, bus, values):
    plain = design_as_set(core, core.params(build, values), bus, "mine")
    assert asic_equivalence.check(plain, for_asic(plain)).verdict == "proved"
