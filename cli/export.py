"""``auricle export``."""

import re
from pathlib import Path

import click

from auricle.spec.errors import InputError


def _parameters(settings: tuple[str, ...]) -> dict[str, int]:
    values: dict[str, int] = {}
    for setting in settings:
        found = re.fullmatch(r"\s*(\w+)\s*=\s*(-?[0-9]{1,18})\s*", setting)
        if not found:
            raise InputError(f"cannot read --set {setting!r}; give KEY=VALUE with a whole number")
        if values.setdefault(found[1], int(found[2])) != int(found[2]):
            raise InputError(f"--set gives {found[1]} two values; give one")
    return values


@click.command()
@click.argument("core")
@click.option(
    "--build", metavar="extended|published", help="Of the PTT processor. Default: extended."
)
@click.option("--name", metavar="NAME", help="Of the files, the modules and the C names.")
@click.option("--bus", default="spi", show_default=True, metavar="spi|apb|wishbone|axi4lite")
@click.option("--target", default="fpga", show_default=True, metavar="fpga|asic|tinytapeout")
@click.option("--set", "settings", multiple=True, metavar="KEY=VALUE", help="A build parameter.")
@click.option("--out", required=True, type=Path, metavar="DIR", help="Where the files go.")
def command(
    core: str,
    build: str | None,
    name: str | None,
    bus: str,
    target: str,
    settings: tuple[str, ...],
    out: Path,
) -> None:
    """Write a core's Verilog, with its C driver, constraints, bench and descriptions."""
    from auricle.flow import export

    values = _parameters(settings)
    for path in export(
        core, build=build, name=name, bus=bus, parameters=values, target=target, out=out
    ):
        click.echo(path)
