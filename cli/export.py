"""``auricle export``."""

from pathlib import Path

import click

from auricle.cli.console import say_default_build


@click.command()
@click.argument("core")
@click.option("--build", default="published", show_default=True, help="The core's build.")
@click.option("--out", required=True, type=Path, metavar="DIR", help="Where the files go.")
def command(core: str, build: str, out: Path) -> None:
    """Write a core's Verilog, C header, SystemRDL, FuseSoC file and register manual."""
    from auricle.flow import export
    from auricle.spec.cores import PTT_PROCESSOR

    for path in export(core, build=build, out=out):
        click.echo(path)
    if core == PTT_PROCESSOR.name:
        say_default_build(
            "This is the published build, the default of `auricle export`. "
            "`auricle run` defaults to extended; --build chooses.",
            err=True,
        )
