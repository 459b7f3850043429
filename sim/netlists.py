"""The top-level benches on something else than the exported Verilog."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from auricle.flow.synth import ice40_models, ice40_netlist
from auricle.flow.verilog import Design, core_design
from auricle.sim import simulators
from auricle.sim.bench_runner import BenchResult, block_design, run_bench
from auricle.spec.cores import ECG_CONFIG, find_core


def top_bench(core: str, build: str) -> str:
    return "ptt_extended" if build == "extended" else core


def with_core(core: str, build: str, substitute: Callable[[Design], str]) -> Design:
    """That bench's design, with ``substitute``'s Verilog in place of the core's."""
    bench = block_design(top_bench(core, build))
    exported = core_design(find_core(core, ECG_CONFIG), build)
    assert exported.verilog in bench.verilog
    return replace(
        bench, verilog=bench.verilog.replace(exported.verilog, "") + substitute(exported)
    )


def on_ice40(core: str, build: str, out: Path) -> BenchResult:
    """Only Verilator is fast enough."""
    design = with_core(core, build, lambda exported: ice40_netlist(exported) + ice40_models())
    simulator = simulators.choose("verilator")
    return run_bench(top_bench(core, build), design, simulator, 1, out, gates=True)
