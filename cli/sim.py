"""``auricle sim``."""

from pathlib import Path

import click

from auricle.cli.console import CHECK_FAILED, print_table, progress_bar


@click.command()
@click.argument("names", metavar="[CORE|BLOCK]...", nargs=-1)
@click.option(
    "--block", "blocks", metavar="NAME", multiple=True, help="One bench; a core's name for its top."
)
@click.option("--test", "tests", metavar="NAME", multiple=True, help="Only the tests of this name.")
@click.option("--list", "listing", is_flag=True, help="List the blocks and tests, and run none.")
@click.option("--waves", is_flag=True, help="Write each bench's waveforms.")
@click.option(
    "--sim", envvar="SIM", metavar="verilator|icarus", help="Default: $SIM, or Verilator."
)
@click.option("--target", default="fpga", show_default=True, metavar="fpga|asic")
@click.option("--seed", default=1, show_default=True, help="Of the random tests.")
@click.option(
    "--out", default="auricle-out", type=Path, metavar="DIR", help="For logs, waves and junit.xml."
)
def command(
    names: tuple[str, ...],
    blocks: tuple[str, ...],
    tests: tuple[str, ...],
    listing: bool,
    waves: bool,
    sim: str | None,
    target: str,
    seed: int,
    out: Path,
) -> int:
    """Check the exported Verilog against the golden models."""
    from auricle.sim.benches import catalogue
    from auricle.sim.benches.suite import choose, verify

    if listing:
        for block, own in choose(names, blocks, tests, target).items():
            click.echo("\n  ".join((block, *(own or catalogue.list_tests(block)))))
        return 0
    with progress_bar("Benches") as progress:
        results = verify(
            names,
            blocks=blocks,
            tests=tests,
            simulator=sim,
            seed=seed,
            target=target,
            waves=waves,
            out=out,
            progress=progress,
        )
    print_table(
        ("Block", "Tests", "Values compared", "Mismatches", "Time (s)", "Result"),
        (
            (r.block, r.tests, r.compared, r.mismatches, f"{r.seconds:.1f}", _verdict(r.failures))
            for r in results
        ),
    )
    for result in results:
        for case in result.cases:
            if case.failures:
                click.echo("\n".join((*case.failures, result.how_to_repeat(case))))
        if result.waves:
            click.echo(f"Wrote {result.waves}")
    failures = tuple(failure for result in results for failure in result.failures)
    click.echo(f"{_verdict(failures)}: {results[0].simulator}, seed {seed}, logs in {out}")
    return CHECK_FAILED if failures else 0


def _verdict(failures: tuple[str, ...]) -> str:
    return "FAIL" if failures else "pass"
