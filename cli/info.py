"""``auricle info``."""

import json
from pathlib import Path

import click

from auricle.cli.console import print_table
from auricle.spec.errors import printable


@click.command()
@click.argument("file", type=Path)
@click.option("--fs", type=float, metavar="HZ", help="The sample rate, in place of the file's.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")
def command(file: Path, fs: float | None, as_json: bool) -> None:
    """List a recording's channels, and the role that `auricle run` would give each."""
    from auricle.analysis.info import info

    found = info(file, fs=fs)
    if as_json:
        click.echo(json.dumps(found))
        return
    print_table(
        ("Channel", "Index", "Rate (Hz)", "Samples", "Length (s)", "Unit", "Role"),
        (
            (
                each["name"],
                each["index"],
                each["rate_hz"] and f"{each['rate_hz']:.7g}",
                each["samples"],
                each["duration_s"] and f"{each['duration_s']:.1f}",
                each["unit"],
                each["role"],
            )
            for each in found["channels"]
        ),
    )
    for question in found["questions"]:
        click.echo(printable(question))
