from pathlib import Path

import pytest

from auricle.flow.export.descriptions import register_manual
from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt
from auricle.spec.cores import CORES
from auricle.spec.ecg_digital import config as ecg_config

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("core", CORES.values(), ids=CORES)
def test_a_cores_page_has_its_current_registers(core):
    assert register_manual(core) in (ROOT / "docs" / f"{core.name}.md").read_text()


def test_the_page_has_the_current_coefficients():
    page = (ROOT / "docs/ptt_processor.md").read_text()
    for taps in (ptt.ECG_TAPS, ptt.BCG_TAPS):
        assert ", ".join(map(str, taps[:8])) in page


def test_the_page_has_the_ppg_filters_gain():
    assert f"{ppg.LIT_GAIN:.3f}" in (ROOT / "docs/ppg_core.md").read_text()


def test_the_page_has_the_current_ladder():
    rungs = ", ".join(f"{c_gnd}/{c_vdd}" for c_gnd, c_vdd in ecg_config.LADDER)
    assert rungs in " ".join((ROOT / "docs/ecg_digital.md").read_text().split())


def test_the_extended_builds_page_has_its_current_registers():
    manual = register_manual(CORES["ptt_processor"].as_built("extended"))
    assert manual in (ROOT / "docs/ptt_extended.md").read_text()
