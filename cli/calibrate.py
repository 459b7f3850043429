"""``auricle calibrate``."""

import json
import math
from pathlib import Path
from typing import Any

import click

from auricle.cli.console import print_errors, print_table, progress_bar
from auricle.cli.options import replay_options
from auricle.report.quantities import QUANTITIES


@click.command()
@click.argument("file", required=False, type=Path)
@replay_options
@click.option("--until", "until_s", default=math.inf, metavar="S", help="Fit to here; test after.")
@click.option(
    "--pressure-from", metavar="ptt|pat|rj|ij", help="The delay to use; else the first there is."
)
@click.option("--radius", is_flag=True, help="Correct the mean pressure for the vessels' radius.")
@click.option("--out", required=True, type=Path, metavar="FILE", help="The calibration file.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")
def command(file: Path | None, out: Path, as_json: bool, **options: Any) -> None:
    """Fit a subject's pressure, SpO2 and PEP constants to reference readings."""
    from auricle.analysis.calibrate import calibrate

    with progress_bar("Replay") as progress:
        found = calibrate(file, out=out, progress=progress, **options)
    if as_json:
        click.echo(json.dumps(found))
        return
    source = "the synthetic subject" if found["synthetic"] else found["source"]
    click.echo(f"Fitted to {source} up to {found['until_s']:.1f} s")
    print_table(
        ("Quantity", "Windows", "C1", "C2", "Readings' mean", "From"),
        (
            (
                QUANTITIES[name].heading,
                fit["windows"],
                *(f"{fit[key]:.1f}" for key in ("c1", "c2", "kept")),
                QUANTITIES[fit["input"]].name,
            )
            for name, fit in found["fits"].items()
        ),
    )
    print_errors(found)
    if not found["errors"]:
        click.echo("No window was left to test it on; --until keeps some.")
    click.echo(f"Wrote {out}")
