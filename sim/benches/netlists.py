"""The top-level benches on something else than the Verilog for an FPGA."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from auricle.flow.asic.design import for_asic
from auricle.flow.ice40 import ice40_models, ice40_netlist
from auricle.flow.verilog import Design, core_design
from auricle.sim.benches import simulators
from auricle.sim.benches.catalogue import block_design
from auricle.sim.benches.result import BenchResult
from auricle.sim.benches.runner import run_bench
from auricle.spec.cores import ECG_CONFIG, builds_of, find_core


def top_bench(core: str, build: str) -> str:
    return "ptt_extended" if build == "extended" else core


TOPS = {
    top_bench(core.name, build): (core.name, build) for core, build in builds_of((), ECG_CONFIG)
}
"""The benches of whole cores, each with its core and build."""


def with_core(core: str, build: str, substitute: Callable[[Design], str]) -> Design:
    """That bench's design, with ``substitute``'s Verilog in place of the core's."""
    around = block_design(top_bench(core, build))
    exported = core_design(find_core(core, ECG_CONFIG), build)
    assert exported.verilog in around.verilog
    return replace(
        around, verilog=around.verilog.replace(exported.verilog, "") + substitute(exported)
    )


def as_asic(bench: str) -> Design:
    return with_core(*TOPS[bench], lambda exported: for_asic(exported).verilog)


def on_gates(core: str, build: str, netlist: Callable[[Design], str], out: Path) -> BenchResult:
    """Only Verilator is fast enough."""
    design, simulator = with_core(core, build, netlist), simulators.choose("verilator")
    return run_bench(top_bench(core, build), design, simulator, 1, out, gates=True)


def on_ice40(core: str, build: str, out: Path) -> BenchResult:
    return on_gates(core, build, lambda exported: ice40_netlist(exported) + ice40_models(), out)
