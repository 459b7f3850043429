"""``auricle bitstream``."""

from functools import partial
from pathlib import Path

import click

from auricle.cli.console import in_parallel


@click.command()
@click.argument("cores", metavar="[CORE]...", nargs=-1)
@click.option("--board", required=True, metavar="icebreaker|ulx3s", help="Or ulx3s-12f, and so on.")
@click.option(
    "--build", metavar="extended|published", help="Of the PTT processor. Default: extended."
)
@click.option("--program", type=Path, metavar="FILE", help="An image from `auricle firmware`.")
@click.option("--out", default="auricle-out", type=Path, metavar="DIR", help="Where the files go.")
def command(
    cores: tuple[str, ...], board: str, build: str | None, program: Path | None, out: Path
) -> None:
    """Write bitstreams. The hub's reads sensor modules. No physical board has been tried."""
    from auricle.boards import bitstream
    from auricle.spec.cores import CORES, find_core

    wanted = dict.fromkeys(find_core(core).name for core in cores or CORES)
    jobs = [
        partial(bitstream, core, build=build, board=board, program=program, out=out)
        for core in wanted
    ]
    for paths in in_parallel("Bitstreams", jobs):
        click.echo("\n".join(map(str, paths)))
