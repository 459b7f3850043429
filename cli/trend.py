"""``auricle trend``."""

import json
from pathlib import Path

import click

from auricle.cli.console import print_table
from auricle.spec.errors import printable


@click.command()
@click.argument("folder", type=Path)
@click.option("--out", default="auricle-out", type=Path, metavar="DIR", help="Where the files go.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")
def command(folder: Path, out: Path, as_json: bool) -> None:
    """Follow one wearer's vitals from day to day, in a folder of results of `auricle run`."""
    from auricle.report.trend_files import NAMES, SHOWN, mark_lines, measured, trend

    found = trend(folder, out=out)
    if as_json:
        click.echo(json.dumps(found))
        return
    days, rows = found["days"], []
    click.echo(f"{len(found['results'])} results, from {days[0]['date']} to {days[-1]['date']}")
    for key in measured(found):
        own, show = [day for day in days if day[key] is not None], SHOWN[key].show
        last = [show(own[-1][key + ending]) for ending in ("", "_low", "_high")]
        rows.append((SHOWN[key].heading, len(own), *last, "marked" * own[-1][f"{key}_mark"]))
    print_table(("Vital", "Days", "Latest", "Usual from", "To", ""), rows)
    for line in mark_lines(found) or ["No vital is marked."]:
        click.echo(line)
    click.echo("This describes changes, and is no diagnosis.")
    click.echo(f"Wrote {' and '.join(NAMES)} in {printable(str(out))}")
