import re
from dataclasses import replace
from itertools import chain

import pytest

from auricle.sim.benches import simulators
from auricle.sim.benches.runner import BLOCKS, block_design, run_bench

SHOWS_X = pytest.mark.parametrize("simulator", ["icarus"], indirect=True)


# Icarus takes minutes over these, so it runs only some of their tests. `make sim` runs them all.
LARGE = {
    "ptt_processor": "random_signals_and_clocks|registers",
    "ppg_core": "published_then_manual|registers",
    "ecg_digital": "a_stalled_host|registers",
    "ptt_extended": "back_to_back",
    "vitals": "a_window",
    "monitor": "registers|a_setting",
}


@SHOWS_X
@pytest.mark.parametrize("block", sorted(set(chain(*BLOCKS.values())) - LARGE.keys()))
def test_bench(block, simulator, tmp_path):
    result = run_bench(block, block_design(block), simulator, 2, tmp_path)
    assert result.failures == ()
    assert result.compared > 100


def without_initial_values(design):
    """As on a chip, where flip-flops and RAM wake up holding anything. A ROM keeps its table."""
    board, start, core = design.verilog.partition("endmodule")
    if design.name != "board":
        board, start, core = "", "", design.verilog
    core, flip_flops = re.subn(r"(\n *reg [^=;]*) = [^;]*;", r"\1;", core)
    core, rams = re.subn(
        r"\n *initial begin\n *(?!taps\[|ladder\[|\\?program ?\[)\S.*?\n *end\n",
        "\n",
        core,
        flags=re.S,
    )
    assert flip_flops > 10
    assert rams > 0
    return replace(design, verilog=board + start + core)


@SHOWS_X
@pytest.mark.parametrize(("core", "tests"), LARGE.items())
def test_reset_alone_clears_every_x(core, tests, simulator, tmp_path, monkeypatch):
    monkeypatch.setenv("COCOTB_TEST_FILTER", tests)
    design = without_initial_values(block_design(core))
    assert run_bench(core, design, simulator, 1, tmp_path).failures == ()


@SHOWS_X
def test_an_x_on_a_pin_is_a_failure(simulator, tmp_path, monkeypatch):
    monkeypatch.setenv("COCOTB_TEST_FILTER", "registers")
    design = without_initial_values(block_design("ptt_processor"))
    unreset = replace(design, verilog=design.verilog.replace(".rst(rst)", ".rst(1'b0)", 1))
    failures = run_bench("ptt_processor", unreset, simulator, 1, tmp_path).failures
    assert "ptt_processor (registers): cipo is X after reset" in failures


def test_a_bench_that_runs_no_test_fails(tmp_path, monkeypatch):
    monkeypatch.setenv("COCOTB_TEST_FILTER", "no_such_test")
    result = run_bench("restart", block_design("restart"), simulators.choose(None), 1, tmp_path)
    assert "did not run" in result.failures[0]
