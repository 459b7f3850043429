"""Choosing benches, running them side by side, and reporting on them all."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from auricle.flow.jobs import in_threads
from auricle.flow.output_files import write_files
from auricle.sim.benches import catalogue, junit, simulators
from auricle.sim.benches.netlists import TOPS, as_asic
from auricle.sim.benches.result import BenchResult
from auricle.sim.benches.runner import run_bench
from auricle.spec.errors import InputError


def choose(
    names: Sequence[str], blocks: Sequence[str], tests: Sequence[str], target: str
) -> dict[str, tuple[str, ...]]:
    """As ``catalogue.choose``, among the benches that ``target`` has."""
    if target not in ("fpga", "asic"):
        raise InputError(f"no benches for the target {target!r}; choose from fpga, asic")
    chosen = catalogue.choose(names, blocks, tests)
    if target == "fpga":
        return chosen
    tops = {block: own for block, own in chosen.items() if block in TOPS}
    if not tops or not TOPS.keys() >= {*names, *blocks}:
        raise InputError(
            f"the asic target has only these benches and their tests: {', '.join(TOPS)}"
        )
    return tops


def verify(
    cores: Sequence[str] = (),
    *,
    blocks: Sequence[str] = (),
    tests: Sequence[str] = (),
    simulator: str | None = None,
    seed: int = 1,
    target: str = "fpga",
    waves: bool = False,
    out: str | os.PathLike[str] = "auricle-out",
    progress: Callable[[int, int], object] | None = None,
) -> list[BenchResult]:
    """Run the benches of ``cores`` and ``blocks``, or of all, as ``auricle sim`` does.

    Logs, waves and ``junit.xml`` go under ``out``. The ``asic`` target has only the benches of
    whole cores.
    """
    chosen = choose(cores, blocks, tests, target)
    if seed < 0:
        raise InputError(f"the seed is {seed}; give 0 or more")
    simulator, out = simulators.choose(simulator), Path(out)
    report, every_block = out / junit.FILE, set().union(*catalogue.BLOCKS.values())
    if os.path.lexists(report) and not junit.is_of(report, every_block):
        raise InputError(f"{report} is not a report of these benches; give another --out")
    # Should this run not end, an earlier one's report must not pass for its own.
    write_files(out, {junit.FILE: ""})[0].unlink()
    design = as_asic if target == "asic" else catalogue.block_design
    jobs = (
        partial(run_bench, b, design(b), simulator, seed, out / b, tests=own, waves=waves)
        for b, own in chosen.items()
    )
    results = [replace(result, target=target) for result in in_threads(jobs, progress)]
    write_files(out, {junit.FILE: junit.as_xml(results)})
    return results
