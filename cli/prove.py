"""``auricle prove``."""

from functools import partial

import click

from auricle.cli.console import CHECK_FAILED, in_parallel, print_table

_WORDS = {True: "yes", False: "NO", None: "TIMED OUT"}


@click.command()
def command() -> int:
    """Prove the blocks' properties, and look for clock crossings that are not declared."""
    from auricle.flow.formal import crossings, proofs
    from auricle.flow.formal.proofs import live_crossings
    from auricle.flow.live_design import live_design
    from auricle.flow.verilog import core_design
    from auricle.spec.cores import builds_of

    designs = {
        f"{core.name}, {build}": (core_design(core, build), crossings.DECLARED[core.name])
        for core, build in builds_of(())
    }
    designs["hub, live"] = live_design(from_flash=True), live_crossings.DECLARED
    jobs = [proofs.prepare(each) for each in proofs.PROPERTIES.values()]
    searches = [partial(crossings.find, design) for design, _ in designs.values()]
    results = in_parallel("Proofs", [*jobs, *searches])
    proved, found = results[: len(jobs)], results[len(jobs) :]
    names = (name.replace("_", " ") for name in proofs.PROPERTIES)
    rows = ((name, *map(_WORDS.get, proof)) for name, proof in zip(names, proved, strict=True))
    print_table(("Property", "Proved", "Covered"), rows)
    failed = not all(map(all, proved))
    for (name, (_, declared)), paths in zip(designs.items(), found, strict=True):
        strays = crossings.undeclared(paths, declared)
        click.echo(f"{name}: {len(paths)} crossings, {len(strays)} not declared")
        for path in strays:
            click.echo(f"  {path.source} -> {path.sink}")
        failed |= bool(strays)
    return CHECK_FAILED if failed else 0
