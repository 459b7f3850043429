import ast
import tomllib
from pathlib import Path

import pytest

from auricle.flow.export.descriptions import register_manual
from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt
from auricle.spec.cores import CORES
from auricle.spec.ecg_digital import config as ecg_config

ROOT = Path(__file__).parent.parent
FLOORS = {
    "spec": 0,
    "recordings": 1,
    "hdl": 2,
    "golden": 2,
    "host": 2,
    "flow": 3,
    "sim": 4,
    "boards": 4,
    "analysis": 5,
    "report": 6,
    "cli": 7,
}


def imports(folder):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                yield node.module.split(".")
            elif isinstance(node, ast.Import):
                yield from (alias.name.split(".") for alias in node.names)


@pytest.mark.parametrize("folder", FLOORS)
def test_a_folder_imports_only_from_lower_floors(folder):
    used = {parts[1] for parts in imports(folder) if parts[0] == "auricle"} - {folder}
    assert {other for other in used if FLOORS[other] >= FLOORS[folder]} == set()


@pytest.mark.parametrize("folder", ["spec", "golden", "host"])
def test_models_and_drivers_know_nothing_of_amaranth(folder):
    assert "amaranth" not in {parts[0] for parts in imports(folder)}


def test_every_package_is_installed():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    found = {
        ".".join(("auricle", *path.parent.relative_to(ROOT).parts))
        for folder in FLOORS
        for path in (ROOT / folder).rglob("*.py")
    }
    assert set(listed) == found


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
