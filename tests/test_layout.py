import ast
import tomllib
from graphlib import TopologicalSorter
from itertools import chain
from pathlib import Path

import pytest

from auricle import sim
from auricle.sim.benches.catalogue import BLOCKS, module_of
from auricle.spec.cores import CORES

ROOT = Path(__file__).parent.parent
FLOORS = {
    "spec": 0,
    "recordings": 1,
    "firmware": 2,
    "golden": 2,
    "host": 2,
    "hdl": 3,
    "flow": 4,
    "sim": 5,
    "boards": 5,
    "analysis": 6,
    "report": 7,
    "cli": 8,
}


def imports(folder):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                assert not node.level, f"{path} has a relative import"
                yield from ([*node.module.split("."), alias.name] for alias in node.names)
            elif isinstance(node, ast.Import):
                yield from (alias.name.split(".") for alias in node.names)


@pytest.mark.parametrize("folder", FLOORS)
def test_a_folder_imports_only_from_lower_floors(folder):
    used = {parts[1] for parts in imports(folder) if parts[0] == "auricle"} - {folder}
    assert {other for other in used if FLOORS[other] >= FLOORS[folder]} == set()


@pytest.mark.parametrize("folder", ["spec", "firmware", "golden", "host"])
def test_models_and_drivers_know_nothing_of_amaranth(folder):
    assert "amaranth" not in {parts[0] for parts in imports(folder)}


def test_no_module_of_the_readers_is_in_a_cycle_of_imports():
    def name_of(path):
        return ".".join(("auricle", *path.relative_to(ROOT).with_suffix("").parts))

    paths = {name_of(p).removesuffix(".__init__"): p for p in (ROOT / "recordings").rglob("*.py")}
    needs = {
        name: {
            whole if (whole := f"{node.module}.{alias.name}") in paths else node.module
            for node in ast.walk(ast.parse(path.read_text()))
            if isinstance(node, ast.ImportFrom)
            for alias in node.names
        }
        for name, path in paths.items()
    }
    assert set(TopologicalSorter(needs).static_order()) >= paths.keys()


def test_every_package_is_installed():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    found = {
        ".".join(("auricle", *path.parent.relative_to(ROOT).parts))
        for folder in FLOORS
        for path in (ROOT / folder).rglob("*.py")
    }
    assert set(listed) == found


def test_every_folder_has_a_floor():
    installed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    assert set(installed["package-dir"].values()) == set(FLOORS)


@pytest.mark.parametrize("folder", [folder for folder in FLOORS if folder != "sim"])
def test_only_users_reach_the_verbs_through_sim(folder):
    verbs = {("auricle", "sim", name) for name in sim.__all__}
    assert verbs.isdisjoint(map(tuple, imports(folder)))


@pytest.mark.parametrize("core", CORES)
@pytest.mark.parametrize("folder", ["spec", "hdl", "golden/digital", "host", "sim/benches"])
def test_a_core_has_one_name_on_every_floor(folder, core):
    assert (ROOT / folder / core / "__init__.py").is_file()


def test_a_bench_lies_in_the_folder_of_its_block():
    for block in chain(*BLOCKS.values()):
        *_, folder, name = module_of(block).split(".")
        source = (ROOT / "sim/benches" / folder / f"{name}.py").read_text()
        is_exported = name.endswith("top") or block == "ecg_config"
        assert is_exported or f"from auricle.hdl.{folder}" in source, block


def test_every_bench_is_run():
    benches = {
        ".".join(("auricle", *path.relative_to(ROOT).with_suffix("").parts))
        for path in (ROOT / "sim/benches").glob("*/*.py")
        if "def design(" in path.read_text()
    }
    assert benches == set(map(module_of, chain(*BLOCKS.values())))
