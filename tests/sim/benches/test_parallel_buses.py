"""Every core on each parallel bus, under cocotbext-apb, cocotbext-wishbone and cocotbext-axi."""

import importlib

import pytest

from auricle.flow.formal import crossings
from auricle.flow.verilog import design_as_set
from auricle.sim.benches.catalogue import list_tests, module_of
from auricle.sim.benches.netlists import top_bench
from auricle.sim.benches.runner import run_bench
from auricle.spec.cores import CORES

pytestmark = pytest.mark.parametrize("simulator", ["icarus"], indirect=True)

RULES = "common.parallel_bus"
OWN_TESTS = {
    ("ptt_processor", "published"): ("settings_wait_for_the_next_start",),
    ("ptt_processor", "extended"): ("back_to_back",),
    ("ppg_core", "published"): ("a_short_run",),
    ("ecg_digital", "published"): ("registers",),
    ("monitor", "published"): ("registers", "a_setting_or_a_zero_stops_it"),
    ("hub", "published"): ("registers", "a_setting_or_a_zero_stops_it"),
}
# A core's logic is the same on any bus, so on every change each core takes only one of them.
CASES = [
    pytest.param(*build, bus, marks=[pytest.mark.sweep] * ((place + turn) % 3 > 0))
    for place, build in enumerate(OWN_TESTS)
    for turn, bus in enumerate(("apb", "wishbone", "axi4lite"))
]


@pytest.mark.parametrize(("core", "build", "bus"), CASES)
def test_a_core_on_a_bus(core, build, bus, simulator, tmp_path):
    params = CORES[core].params(build, {"taps": 21} if core == "ppg_core" else {})
    block = top_bench(core, build)
    design = importlib.import_module(module_of(block)).design(params, bus)
    rules = list_tests(RULES)[: None if core == "ppg_core" else -1]
    for bench, tests in ((RULES, rules), (block, OWN_TESTS[core, build])):
        result = run_bench(bench, design, simulator, 1, tmp_path, tests=tests, params=params)
        assert result.failures == ()

    found = crossings.find(design_as_set(CORES[core], params, bus))
    assert found
    assert crossings.undeclared(found, crossings.DECLARED[core]) == []
