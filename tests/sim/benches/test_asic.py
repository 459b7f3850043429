"""The benches of whole cores on the ASIC export, from all-X. `make sweep` runs all their tests."""

import re
from dataclasses import replace

import pytest

from auricle.sim import verify
from auricle.sim.benches.netlists import TOPS, as_asic
from auricle.sim.benches.runner import run_bench

pytestmark = pytest.mark.parametrize("simulator", ["icarus"], indirect=True)

QUICK = {
    "ptt_processor": ("registers", "reset_in_mid_measurement"),
    "ptt_extended": ("back_to_back",),
    "ppg_core": ("registers", "published_then_manual_then_fast"),
    "ecg_digital": ("registers", "a_stalled_host_and_a_restart"),
    "ecg_config": (),
    "monitor": ("registers", "a_setting_or_a_zero_stops_it"),
    "hub": ("registers", "a_setting_or_a_zero_stops_it"),
}
SLOW_PS = 30_000_000  # A quarter of the core's clock, and nearly 500 of SCK's shortest pulses.


@pytest.mark.parametrize("whole", [False, pytest.param(True, marks=pytest.mark.sweep)])
@pytest.mark.parametrize("bench", TOPS)
def test_it_passes_from_all_x(bench, whole, simulator, tmp_path):
    tests = () if whole else QUICK[bench]
    (result,) = verify(
        blocks=[bench], tests=tests, simulator=simulator, target="asic", out=tmp_path
    )
    assert result.failures == ()
    assert result.compared > 100


def test_only_whole_cores_have_that_target(simulator, auricle):
    status, _, error = auricle("sim", "fir", "--target", "asic", "--sim", simulator)
    assert status == 2
    assert "only these benches and their tests: ptt_processor, ptt_extended" in error


def with_a_slow_core(design):
    """Each signal between the domains comes late, and a shorter pulse does not come at all."""
    head = re.search(r"module ptt_processor_core\((.*?)\);", design.verilog, re.S)
    body = design.verilog[head.end() :].partition("endmodule")[0]
    lines = [f"module ptt_processor_core({head[1]});"]
    ports = re.findall(r"^  (input|output) (?:signed )?(\[\S+\] )?(\S+) ?;", body, re.M)
    for way, width, port in ports:
        lines += [f"{way} {width}{port} ; wire {width}{port}_slow ;"]
        if port == "clk":
            lines += ["assign clk_slow = clk;"]
        elif port in ("data_ready", "r_wave"):  # The bench wants them defined as a reset begins.
            lines += [f"assign {port} = {port}_slow & !rst;"]
        else:
            ends = (f"{port}_slow", port) if way == "input" else (port, f"{port}_slow")
            lines += ["assign #{} {} = {} ;".format(SLOW_PS, *ends)]
    lines += [f"slow core({', '.join(f'.{p} ({p}_slow )' for *_, p in ports)}); endmodule"]
    verilog = design.verilog.replace("module ptt_processor_core(", "module slow(")
    return replace(design, verilog=verilog + "\n".join(lines) + "\n")


@pytest.mark.parametrize(
    ("bench", "tests"),
    [
        ("ptt_processor", ("restart_at_any_point", "overrun_is_sticky_until_the_next_start")),
        ("ptt_extended", ("back_to_back",)),
    ],
)
def test_a_core_near_threshold_misses_no_start(bench, tests, simulator, tmp_path):
    design = with_a_slow_core(as_asic(bench))
    assert run_bench(bench, design, simulator, 1, tmp_path, tests=tests).failures == ()
