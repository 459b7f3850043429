"""``auricle equiv``."""

from functools import partial
from pathlib import Path

import click

from auricle.cli.console import CHECK_FAILED, in_parallel, print_table


@click.command()
@click.argument("cores", metavar="[CORE]...", nargs=-1)
@click.option("--out", default="auricle-out", type=Path, metavar="DIR", help="Where the logs go.")
def command(cores: tuple[str, ...], out: Path) -> int:
    """Prove the netlists equal to the exported Verilog, and run the benches on the iCE40 one."""
    from auricle.flow.formal import equivalence
    from auricle.flow.verilog import core_design
    from auricle.sim.benches.netlists import on_ice40
    from auricle.spec.cores import ECG_CONFIG, builds_of

    builds = builds_of(cores, ECG_CONFIG)[::-1]
    designs = [core_design(core, build) for core, build in builds]
    benches = [partial(on_ice40, c.name, b, out / f"{c.name}-{b}") for c, b in builds]
    proofs = [
        partial(equivalence.check, d, target) for d in designs for target in equivalence.TARGETS
    ]
    results = in_parallel("Equivalence", [*benches, *proofs])
    rows, cuts, failures = [], [], []
    for index, (core, build) in enumerate(builds):
        bench, generic, ice40 = results[index], *results[len(builds) + 2 * index :][:2]
        verdicts = generic.verdict, ice40.verdict, "FAIL" if bench.failures else "pass"
        rows.append((f"{core.name}, {build}", *verdicts, bench.compared))
        cuts.append(f"Cut out of {rows[-1][0]}: {', '.join(generic.cut) or 'none'}")
        found = [*bench.failures, *(f"{rows[-1][0]}: {v}" for v in verdicts[:2] if v != "proved")]
        failures += [*found, f"Repeat it with: auricle equiv {core.name}"] if found else []
    print_table(("Core", "Generic", "iCE40", "Benches on iCE40", "Values compared"), rows[::-1])
    for line in (*cuts[::-1], *failures):
        click.echo(line)
    return CHECK_FAILED if failures else 0
