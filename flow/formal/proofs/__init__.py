"""Unbounded proofs about the cores' blocks, each with a cover that shows it is not vacuous."""

import inspect
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from amaranth import ClockDomain
from amaranth.back import rtlil

from auricle.flow.cache import cached
from auricle.flow.formal import abc
from auricle.flow.formal.proofs import crossing, front_ends, progress, sums
from auricle.flow.formal.proofs.harness import Harness, Property
from auricle.flow.tools import YOSYS_VERSION

PROPERTIES = {
    each.__name__: each
    for module in (crossing, front_ends, sums, progress)
    for each in module.PROPERTIES
}
# With one clock and one edge of it, every step can be that edge, which halves the depth.
_FREE_CLOCKS = {
    *crossing.PROPERTIES,
    front_ends.charge_and_dump_never_overlap,
    front_ends.the_77_bits_read_back,
}
# Elsewhere a RAM may return anything.
_REAL_RAM = {crossing.the_fifo_loses_nothing_uncounted, sums.the_summed_beat_never_wraps}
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
    domains = [ClockDomain(name, local=True) for name in ("sync", "sck", "link")]
    if build is front_ends.the_77_bits_read_back:
        domains = domains[1:]  # The register has a `sync` of its own.
    harness.m.domains += domains
    harness.m.d.comb += [domain.rst.eq(0) for domain in domains]
    ports = [*harness.inputs, *(domain.clk for domain in domains), harness.broken, harness.reached]
    source = rtlil.convert(harness.m, ports=ports, emit_src=False)
    script = _READ.format(cut="" if build in _REAL_RAM else "cutpoint t:$mem_v2 r:WR_PORTS>0 %i;")
    if build not in _FREE_CLOCKS:
        script += "; async2sync; dffunmap; formalff -clk2ff"

    return partial(_prove, source, script, build is sums.the_summed_beat_never_wraps)


def _prove(source: str, script: str, merge_twice: bool) -> Proof:
    def run(folder: Path) -> None:
        (folder / "harness.il").write_text(source)
        verdicts = []
        for goal, other in (("broken", "reached"), ("reached", "broken")):
            abc.to_aiger(folder, f"{script}; delete -port top/{other}", f"{goal}.aig")
            effort = {"deep": True} if goal == "reached" else {"merge_twice": merge_twice}
            verdicts.append(abc.verdict(folder, goal, f"read {goal}.aig", **effort))
        (folder / "verdicts").write_text(" ".join(verdicts))

    inputs = [YOSYS_VERSION, script, source, inspect.getsource(abc)]
    holds, covered = (cached("proof", inputs, run) / "verdicts").read_text().split()
    return Proof(
        {"proved": True, "reached": False}.get(holds),
        {"proved": False, "reached": True}.get(covered),
    )
