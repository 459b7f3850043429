"""``auricle bitstream``."""

from functools import partial
from pathlib import Path

import click

from auricle.cli.console import in_parallel, say_default_build


@click.command()
@click.argument("cores", metavar="[CORE]...", nargs=-1)
@click.option("--board", required=True, metavar="icebreaker|ulx3s", help="Or ulx3s-12f, and so on.")
@click.option("--build", help="Default: every build.")
@click.option("--out", default="auricle-out", type=Path, metavar="DIR", help="Where the files go.")
def command(cores: tuple[str, ...], board: str, build: str | None, out: Path) -> None:
    """Write bitstreams. The hub's reads sensor modules. No physical board has been tried."""
    from auricle.boards import bitstream
    from auricle.spec.cores import PTT_PROCESSOR, builds_of

    wanted = dict.fromkeys((core.name, build or each) for core, each in builds_of(cores))
    jobs = [partial(bitstream, core, build=each, board=board, out=out) for core, each in wanted]
    for paths in in_parallel("Bitstreams", jobs):
        click.echo("\n".join(map(str, paths)))
    if any(core == PTT_PROCESSOR.name for core, _ in wanted):
        say_default_build(
            "The PTT processor has a published and an extended bitstream; --build chooses one. "
            "`auricle run --port` defaults to extended.",
            err=True,
        )
