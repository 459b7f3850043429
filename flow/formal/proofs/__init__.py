"""Unbounded proofs about the cores' blocks, each with a cover that shows it is not vacuous."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from amaranth import ClockDomain
from amaranth.back import rtlil

from auricle.flow.formal import abc
from auricle.flow.formal.proofs import (
    crossing,
    front_ends,
    hub,
    live,
    parallel_bus,
    progress,
    samples,
    sums,
    switches,
)
from auricle.flow.formal.proofs.harness import Harness, Property

_MODULES = (crossing, parallel_bus, front_ends, switches, sums, progress, samples, hub, live)
PROPERTIES = {each.__name__: each for module in _MODULES for each in module.PROPERTIES}
_READ = (
    "read_rtlil harness.il; proc -norom; flatten; memory_collect; {cut} memory -nordff; opt -fast"
)


class Proof(NamedTuple):
    """It passed if ``holds`` and ``covered``; ``None`` means that time ran out."""

    holds: bool | None
    covered: bool | None


def prepare(build: Property) -> Callable[[], Proof]:
    """The harness is built at once. What is returned does the proving, in any thread."""
    harness = Harness()
    build(harness)
    domains = [ClockDomain(name, local=True) for name in harness.domains]
    harness.m.domains += domains
    harness.m.d.comb += [domain.rst.eq(0) for domain in domains]
    ports = [*harness.inputs, *(domain.clk for domain in domains), harness.broken, harness.reached]
    source = rtlil.convert(harness.m, ports=ports, emit_src=False)
    script = _READ.format(cut="" if harness.real_ram else "cutpoint t:$mem_v2 r:WR_PORTS>0 %i;")
    if harness.timed:
        script += "; dffunmap; formalff -clk2ff i:clk %co:+[CLK]; clk2fflogic"
    elif not harness.free_clocks:
        script += "; async2sync; dffunmap; formalff -clk2ff"

    return partial(_prove, source, script, harness.merge_twice)


def _prove(source: str, script: str, merge_twice: bool) -> Proof:
    def run(folder: Path) -> list[str]:
        (folder / "harness.il").write_text(source)
        verdicts = []
        for goal, other in (("broken", "reached"), ("reached", "broken")):
            abc.to_aiger(folder, f"{script}; delete -port top/{other}", f"{goal}.aig")
            effort = {"deep": True} if goal == "reached" else {"merge_twice": merge_twice}
            verdicts.append(abc.verdict(folder, goal, f"read {goal}.aig", **effort))
        return verdicts

    holds, covered = abc.remembered("proof", [script, source], run)
    return Proof(
        {"proved": True, "reached": False}.get(holds),
        {"proved": False, "reached": True}.get(covered),
    )
