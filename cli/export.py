"""``auricle export``."""

from pathlib import Path

import click

from auricle.flow import export


@click.command()
@click.argument("core")
@click.option("--build", default="published", show_default=True, help="The core's build.")
@click.option("--out", required=True, type=Path, metavar="DIR", help="Where the files go.")
def command(core: str, build: str, out: Path) -> None:
    """Write a core's Verilog, C header, SystemRDL, FuseSoC file and register manual."""
    for path in export(core, build=build, out=out):
        click.echo(path)
