"""Running the cocotb benches and gathering what they found."""

import importlib
import json
import os
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from cocotb_tools.check_results import get_results

from auricle.flow.jobs import in_threads
from auricle.flow.output_files import write_files
from auricle.flow.verilog import Design
from auricle.sim.benches import simulators
from auricle.sim.benches.block_harness import SETTINGS_VARIABLE, TALLY_FILE
from auricle.spec.cores import CORES, ECG_DIGITAL, MONITOR, PPG_CORE, PTT_PROCESSOR, find_core
from auricle.spec.errors import InputError

_COMMON = ("register_port", "mailbox")
# Each core's top comes first, since it takes longest.
BLOCKS = {
    MONITOR.name: ("monitor", "vitals", "processor", "time_base", "burst_ram"),
    PTT_PROCESSOR.name: (
        *("ptt_processor", *_COMMON, "restart"),
        *("fir", "r_detector", "accumulator", "ij_finder", "control"),
        *("ptt_extended", "envelope", "decider", "screen"),
    ),
    PPG_CORE.name: (
        *("ppg_core", *_COMMON, "register_bridge", "entry_fifo"),
        *("sequencer", "sar", "decimator", "feedback", "tagger", "packer"),
    ),
    ECG_DIGITAL.name: (
        *("ecg_digital", "register_port", "restart", "slow_value", "entry_fifo"),
        *("ecg_config", "loader", "beat_timer", "rhythm", "calibrator"),
    ),
}
_SHARED = {*_COMMON, "restart", "slow_value", "register_bridge", "entry_fifo", "burst_ram"}
_ELSEWHERE = {
    "ptt_extended": "ptt_processor.extended_top",
    "ecg_config": "ecg_digital.config",
    "activity": "activity",
}


@dataclass(frozen=True, kw_only=True)
class BenchResult:
    """One block's bench. It passed if ``failures`` is empty."""

    block: str
    simulator: str
    tests: int
    compared: int
    mismatches: int
    seconds: float
    failures: tuple[str, ...]


def verify(
    cores: Sequence[str] = (),
    *,
    simulator: str | None = None,
    seed: int = 1,
    out: str | os.PathLike[str] = "auricle-out",
    progress: Callable[[int, int], object] | None = None,
) -> list[BenchResult]:
    """Run the benches of ``cores``, or of all, as ``auricle sim`` does. Logs go under ``out``."""
    blocks = dict.fromkeys(b for name in cores or CORES for b in BLOCKS[find_core(name).name])
    if seed < 0:
        raise InputError(f"the seed is {seed}; give 0 or more")
    chosen = simulators.choose(simulator)
    jobs = (partial(run_bench, b, block_design(b), chosen, seed, Path(out, b)) for b in blocks)
    return in_threads(jobs, progress)


def block_design(block: str) -> Design:
    design: Design = importlib.import_module(_module(block)).design()
    return design


def run_bench(
    block: str,
    design: Design,
    simulator: str,
    seed: int,
    folder: Path,
    *,
    counting: bool = False,
    plusargs: Sequence[str] = (),
    gates: bool = False,
) -> BenchResult:
    """Run ``block``'s bench on ``design``. The time includes any compiling.

    Icarus, and a netlist of ``gates``, are too slow for the longest tests, which are left out.
    """
    began = time.perf_counter()
    (tally_file,) = write_files(folder, {TALLY_FILE: ""})
    settings = {"inputs": design.inputs, "outputs": design.outputs, "seed": seed}
    settings["long"] = simulator == "verilator" and not gates
    env = {SETTINGS_VARIABLE: json.dumps(settings)}
    simulators.simulate(
        simulator, design, _module(block), folder, env, counting=counting, plusargs=plusargs
    )

    tallies = [json.loads(line) for line in tally_file.read_text().splitlines()]
    failures = [f"{block} ({t['test']}): {message}" for t in tallies for message in t["messages"]]
    results = folder / "results.xml"
    tests, failed = get_results(results) if results.exists() else (0, 0)
    if not tests or tests != len(tallies) or (failed and not failures):
        failures.append(f"{block}: the bench did not run to its end; see {folder / 'sim.log'}")
    return BenchResult(
        block=block,
        simulator=simulator,
        tests=tests,
        compared=sum(tally["compared"] for tally in tallies),
        mismatches=sum(tally["mismatches"] for tally in tallies),
        seconds=time.perf_counter() - began,
        failures=tuple(failures),
    )


def _module(block: str) -> str:
    """A bench lies in the folder that holds its block in ``hdl/``."""
    if block in CORES:
        place = f"{block}.top"
    elif block in _ELSEWHERE:
        place = _ELSEWHERE[block]
    else:
        owners = [core for core, blocks in BLOCKS.items() if block in blocks]
        place = f"{'common' if block in _SHARED else owners[0]}.{block}"
    return f"auricle.sim.benches.{place}"
