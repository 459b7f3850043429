"""The proof must find each kind of fault that the export could make. `make equiv` shows it pass."""

import re
from dataclasses import replace

import pytest

from auricle.flow.asic.design import for_asic
from auricle.flow.formal import asic_equivalence
from auricle.flow.verilog import design_as_set
from auricle.spec.cores import ECG_CONFIG, ECG_DIGITAL, PTT_PROCESSOR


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
