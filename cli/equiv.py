"""``auricle equiv``."""

from functools import partial
from pathlib import Path

import click

from auricle.cli.console import CHECK_FAILED, in_parallel, print_table


@click.command()
@click.argument("cores", metavar="[CORE]...", nargs=-1)
@click.option("--out", default="auricle-out", type=Path, metavar="DIR", help="Where the logs go.")
def command(cores: tuple[str, ...], out: Path) -> int:
    """Prove the netlists and the ASIC export equal to the Verilog, and run the benches on iCE40."""
    from auricle.flow.asic.design import for_asic
    from auricle.flow.formal import asic_equivalence, equivalence
    from auricle.flow.verilog import core_design
    from auricle.sim.benches.netlists import on_ice40
    from auricle.spec.cores import ECG_CONFIG, builds_of

    builds = builds_of(cores, ECG_CONFIG)[::-1]
    designs = [core_design(core, build) for core, build in builds]
    checks = (
        partial(equivalence.check, target="generic"),
        partial(equivalence.check, target="ice40"),
        lambda design: asic_equivalence.check(design, for_asic(design)),
    )
    benches = [partial(on_ice40, c.name, b, out / f"{c.name}-{b}") for c, b in builds]
    proofs = [partial(check, design) for design in designs for check in checks]
    results = in_parallel("Equivalence", [*benches, *proofs])
    rows, cuts, failures = [], [], []
    for index, (core, build) in enumerate(builds):
        name, bench = f"{core.name}, {build}", results[index]
        generic, ice40, asic = results[len(builds) + len(checks) * index :][: len(checks)]
        verdicts = generic.verdict, ice40.verdict, asic.verdict
        rows.append((name, *verdicts, "FAIL" if bench.failures else "pass", bench.compared))
        cuts.append(f"Cut out of {name}: {', '.join(generic.cut) or 'none'}")
        found = [*bench.failures, *(f"{name}: {v}" for v in verdicts if v != "proved")]
        failures += [*found, f"Repeat it with: auricle equiv {core.name}"] if found else []
    heads = ("Core", "Generic", "iCE40", "ASIC", "Benches on iCE40", "Values compared")
    print_table(heads, rows[::-1])
    for line in (*cuts[::-1], "For ASIC, only the RAMs among those are cut out.", *failures):
        click.echo(line)
    return CHECK_FAILED if failures else 0
