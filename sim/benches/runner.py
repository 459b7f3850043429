"""Running one cocotb bench and gathering what it found."""

import json
import time
from collections.abc import Sequence
from pathlib import Path

from cocotb_tools.check_results import get_results

from auricle.flow.output_files import write_files
from auricle.flow.verilog import Design
from auricle.sim.benches import catalogue, simulators
from auricle.sim.benches.block_harness import SETTINGS_VARIABLE, TALLY_FILE
from auricle.sim.benches.result import BenchResult, Case
from auricle.spec.parameters import values_of


def run_bench(
    block: str,
    design: Design,
    simulator: str,
    seed: int,
    folder: Path,
    *,
    tests: Sequence[str] = (),
    waves: bool = False,
    counting: bool = False,
    plusargs: Sequence[str] = (),
    gates: bool = False,
    params: object = None,
) -> BenchResult:
    """Run ``block``'s bench, or those of its ``tests``, on ``design``. The time includes compiling.

    Icarus, and a netlist of ``gates``, are too slow for the longest tests, which run only if named.
    ``params`` are those of the design, for a bench that follows them.
    """
    began = time.perf_counter()
    tests = tests or catalogue.list_tests(block, long=simulator == "verilator" and not gates)
    (tally_file,) = write_files(folder, {TALLY_FILE: ""})
    settings = {"inputs": design.inputs, "outputs": design.outputs, "seed": seed}
    if params:
        settings |= {"kind": type(params).__name__, "values": values_of(params)}
    waves_file = simulators.simulate(
        simulator,
        design,
        catalogue.module_of(block),
        folder,
        {SETTINGS_VARIABLE: json.dumps(settings)},
        tests=tests,
        waves=waves,
        counting=counting,
        plusargs=plusargs,
    )

    tallies = [json.loads(line) for line in tally_file.read_text().splitlines()]
    cases = [
        Case(t["test"], t["seconds"], tuple(f"{block} ({t['test']}): {m}" for m in t["messages"]))
        for t in tallies
    ]
    results = folder / "results.xml"
    ran, failed = get_results(results) if results.exists() else (0, 0)
    unexplained = failed and not any(case.failures for case in cases)
    if not tests or not ran == len(tallies) == len(tests) or unexplained:
        broken = f"{block}: the bench did not run to its end; see {folder / 'sim.log'}"
        cases.append(Case(None, 0, (broken,)))
    return BenchResult(
        block=block,
        simulator=simulator,
        tests=ran,
        compared=sum(tally["compared"] for tally in tallies),
        mismatches=sum(tally["mismatches"] for tally in tallies),
        seconds=time.perf_counter() - began,
        failures=tuple(failure for case in cases for failure in case.failures),
        seed=seed,
        cases=tuple(cases),
        waves=waves_file,
    )
