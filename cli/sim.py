"""``auricle sim``."""

from pathlib import Path

import click

from auricle.cli.console import CHECK_FAILED, print_table, progress_bar
from auricle.sim import verify
from auricle.sim.benches.runner import BenchResult


@click.command()
@click.argument("cores", metavar="[CORE]...", nargs=-1)
@click.option(
    "--sim", envvar="SIM", metavar="verilator|icarus", help="Default: $SIM, or Verilator."
)
@click.option("--seed", default=1, show_default=True, help="Of the random tests.")
@click.option("--out", default="auricle-out", type=Path, metavar="DIR", help="Where the logs go.")
def command(cores: tuple[str, ...], sim: str | None, seed: int, out: Path) -> int:
    """Check the exported Verilog against the golden models."""
    with progress_bar("Benches") as progress:
        results = verify(cores, simulator=sim, seed=seed, out=out, progress=progress)
    print_table(
        ("Block", "Tests", "Values compared", "Mismatches", "Time (s)", "Result"),
        (
            (r.block, r.tests, r.compared, r.mismatches, f"{r.seconds:.1f}", _verdict(r))
            for r in results
        ),
    )
    failures = [failure for result in results for failure in result.failures]
    for failure in failures:
        click.echo(failure)
    click.echo(f"{_verdict(*results)}: {results[0].simulator}, seed {seed}, logs in {out}")
    return CHECK_FAILED if failures else 0


def _verdict(*results: BenchResult) -> str:
    return "FAIL" if any(result.failures for result in results) else "pass"
