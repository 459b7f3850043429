"""``auricle equiv``."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from auricle.cli.console import CHECK_FAILED, in_parallel, print_table

if TYPE_CHECKING:
    from auricle.flow.verilog import Design

_ASIC, _BENCH = "asic", "bench"
_Jobs = dict[str, Callable[[], Any]]


@click.command()
@click.argument("cores", metavar="[CORE]...", nargs=-1)
@click.option("--out", default="auricle-out", type=Path, metavar="DIR", help="Where the logs go.")
def command(cores: tuple[str, ...], out: Path) -> int:
    """Prove the netlists and the ASIC export equal to the Verilog, and run the benches on iCE40."""
    from auricle.flow.asic.design import for_asic
    from auricle.flow.formal import asic_equivalence, equivalence
    from auricle.flow.live_design import live_design
    from auricle.flow.verilog import core_design
    from auricle.sim.benches.netlists import on_ice40
    from auricle.spec.cores import ECG_CONFIG, HUB, builds_of

    # Each row has a core and its jobs by column. The largest designs come last, and start first.
    rows: dict[str, tuple[str, _Jobs]] = {}

    def netlists(design: "Design") -> _Jobs:
        return {each: partial(equivalence.check, design, each) for each in equivalence.TARGETS}

    def asic(design: "Design") -> object:
        return asic_equivalence.check(design, for_asic(design))

    for core, build in builds_of(cores, ECG_CONFIG):
        design = core_design(core, build)
        bench = partial(on_ice40, core.name, build, out / f"{core.name}-{build}")
        jobs: _Jobs = {_BENCH: bench, **netlists(design), _ASIC: partial(asic, design)}
        rows[f"{core.name}, {build}"] = core.name, jobs
        if core is HUB:
            # A design's name chooses its recipe for iCE40, and the bitstream takes the core's.
            live = live_design(from_flash=True, name=core.name)
            rows[f"{core.name}, live"] = core.name, netlists(live)
    queued = {
        (name, column): job
        for name, (_, jobs) in reversed(rows.items())
        for column, job in jobs.items()
    }
    results = dict(zip(queued, in_parallel("Equivalence", queued.values()), strict=True))

    columns, table, cuts, failures = (*equivalence.TARGETS, _ASIC), [], [], []
    for name, (core_name, jobs) in rows.items():
        verdicts = [results[name, each].verdict if each in jobs else None for each in columns]
        ran = results.get((name, _BENCH))
        benched = ("FAIL" if ran.failures else "pass", ran.compared) if ran else (None, None)
        table.append((name, *verdicts, *benched))
        cuts.append(f"Cut out of {name}: {', '.join(results[name, columns[0]].cut) or 'none'}")
        found = [*ran.failures] if ran else []
        found += [f"{name}: {each}" for each in verdicts if each not in ("proved", None)]
        failures += [*found, f"Repeat it with: auricle equiv {core_name}"] if found else []
    print_table(("Core", *columns, "Benches on iCE40", "Values compared"), table)
    for line in (*cuts, "For asic, only the RAMs among those are cut out.", *failures):
        click.echo(line)
    return CHECK_FAILED if failures else 0
