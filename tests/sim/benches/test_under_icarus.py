import re
from dataclasses import replace
from itertools import chain

import pytest

from auricle.sim.benches import simulators
from auricle.sim.benches.catalogue import BLOCKS, block_design
from auricle.sim.benches.runner import run_bench

SHOWS_X = pytest.mark.parametrize("simulator", ["icarus"], indirect=True)


# Icarus takes minutes over these, so it runs only some of their tests. `make sim` runs them all.
LARGE = {
    "ptt_processor": ("registers", "random_signals_and_clocks"),
    "ppg_core": ("registers", "published_then_manual_then_fast"),
    "ecg_digital": ("registers", "a_stalled_host_and_a_restart"),
    "ptt_extended": ("back_to_back",),
    "vitals": ("a_window_of_all_three_sensors",),
    "monitor": ("registers", "a_setting_or_a_zero_stops_it"),
    "hub": (
        "registers",
        "a_setting_or_a_zero_stops_it",
        "each_fault_calls_the_host",
        "the_first_block_of_an_ecg",
    ),
    "tracker": ("the_first_rate",),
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
    assert rams > 0 or "scratch[" in core  # Such a RAM never has contents.
    return replace(design, verilog=board + start + core)


@SHOWS_X
@pytest.mark.parametrize(
    ("core", "tests"),
    [
        pytest.param(core, tests, marks=[pytest.mark.sweep] * (core in ("tracker", "hub")))
        for core, tests in LARGE.items()
    ],
)
def test_reset_alone_clears_every_x(core, tests, simulator, tmp_path):
    design = without_initial_values(block_design(core))
    assert run_bench(core, design, simulator, 1, tmp_path, tests=tests).failures == ()


@SHOWS_X
def test_an_x_on_a_pin_is_a_failure(simulator, tmp_path):
    design = without_initial_values(block_design("ptt_processor"))
    unreset = replace(design, verilog=design.verilog.replace(".rst(rst)", ".rst(1'b0)", 1))
    result = run_bench("ptt_processor", unreset, simulator, 1, tmp_path, tests=["registers"])
    assert "ptt_processor (registers): cipo is X after reset" in result.failures


def test_a_bench_that_runs_no_test_fails(tmp_path):
    design, simulator = block_design("restart"), simulators.choose(None)
    result = run_bench("restart", design, simulator, 1, tmp_path, tests=["no_such_test"])
    assert "did not run" in result.failures[0]
