import re
from pathlib import Path

from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt
from auricle.spec.cores import CORES
from auricle.spec.ecg_digital import config as ecg_config
from measure import register_pages

ROOT = Path(__file__).parents[2]


def test_the_register_pages_are_current():
    kept = {path.name: path.read_text() for path in register_pages.FOLDER.iterdir()}
    assert kept == register_pages.pages(), "run `python -m measure.register_pages`"


def test_every_core_has_a_register_page():
    assert set(CORES) <= set(register_pages.MAPS)


def test_the_page_has_the_current_coefficients():
    page = (ROOT / "docs/ptt_processor.md").read_text()
    for taps in (ptt.ECG_TAPS, ptt.BCG_TAPS):
        assert ", ".join(map(str, taps[:8])) in page


def test_the_page_has_the_ppg_filters_gain():
    assert f"{ppg.LIT_GAIN:.3f}" in (ROOT / "docs/ppg_core.md").read_text()


def test_the_page_has_the_order_of_the_77_bits():
    listed = (ROOT / "docs/ecg_digital.md").read_text().split("## The 77 bits")[1].split(".")[0]
    assert re.findall(r"`(\w+)`", listed) == [field.name for field in ecg_config.FIELDS]
