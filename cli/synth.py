"""``auricle synth``."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from auricle.cli.console import CHECK_FAILED, in_parallel, print_table

if TYPE_CHECKING:
    from auricle.analysis.energy import Estimate
    from auricle.analysis.fpga_size import FpgaSize


@click.command()
@click.argument("cores", metavar="[CORE]...", nargs=-1)
@click.option("--no-fmax", is_flag=True, help="Skip placing each core on the iCEBreaker.")
@click.option("--liberty", type=Path, metavar="FILE", help="Estimate area and energy in its cells.")
@click.option(
    "--recording",
    "paths",
    type=Path,
    metavar="FILE",
    multiple=True,
    help="Signals for the energy. Each core takes the first such file that has its own.",
)
@click.option("--out", default="auricle-out", type=Path, metavar="DIR", help="Where the logs go.")
def command(
    cores: tuple[str, ...], no_fmax: bool, liberty: Path | None, paths: tuple[Path, ...], out: Path
) -> int:
    """Print each core's size and speed on iCE40, and fail if one has outgrown its budget."""
    from auricle.analysis.energy import CHIP_SUPPLY_V, estimate_jobs
    from auricle.analysis.fpga_size import size_jobs
    from auricle.spec.cores import ECG_CONFIG, builds_of
    from auricle.spec.errors import InputError

    if paths and not liberty:
        raise InputError("--recording is for the energy; give --liberty too")
    builds = builds_of(cores, ECG_CONFIG)
    in_cells = estimate_jobs(builds, liberty, paths, out) if liberty else []
    sizes = in_parallel("Synthesis", size_jobs(builds, placing=not no_fmax))
    _print_sizes(sizes)
    if in_cells:
        _print_estimates(in_parallel("Cells", in_cells), CHIP_SUPPLY_V)
    return 0 if all(size.within_budget for size in sizes) else CHECK_FAILED


def _print_sizes(sizes: list["FpgaSize"]) -> None:
    area = ("LUT4", "Flip-flops", "RAM", "SPRAM", "DSP")
    numbers = ("Budget", *area, "UP5K cells placed", "Fmax (MHz)")
    rows = (
        (
            f"{size.core}, {size.build}",
            size.budget,
            *size.area,
            size.placed_cells,
            _shown(size.fmax_hz, ".1f", 1e-6),
            "pass" if size.within_budget else "FAIL",
        )
        for size in sizes
    )
    print_table(("Core", *numbers, "Result"), rows)


def _print_estimates(estimates: list["Estimate"], chip_v: float) -> None:
    high, low = (f"at {volts:g} V" for volts in (estimates[0].supply_v, chip_v))
    rows = [
        {
            "Core": f"{each.core.name}, {each.build}",
            "Cell area": round(each.area),
            "Gate equivalents": round(each.gate_equivalents),
            f"pJ a clock {high}": _shown(each.whole.switching_pj, ".0f"),
            f"pJ a clock {low}": _shown(each.at_chip_supply_pj(leakage=False), ".1f"),
            "The same with leakage": _shown(each.at_chip_supply_pj(leakage=True), ".1f"),
            "With leakage, no SPI": _shown(each.at_chip_supply_pj(leakage=True, spi=False), ".1f"),
            f"Leakage {high} (nW)": _shown(each.whole.leakage_w, ".1f", 1e9),
            f"Power {high} (uW)": _shown(each.power_w, ".2f", 1e6),
            "Clocks": "gated" if each.gated else "ungated",
            "As exported": "no" if each.gated else "yes",
            "Signals": each.source or None,
        }
        for each in estimates
    ]
    click.echo("Estimates without wires, clock tree or glitches:")
    print_table(list(rows[0]), [list(row.values()) for row in rows])
    click.echo(
        "Ungated is the design that `auricle export` writes. A gated netlist cannot be exported.\n"
        "`pJ a clock` is switching alone. `Power` includes leakage, at the core's own clock.\n"
        f"Switching and leakage are both scaled to {chip_v:g} V by the square of the supply.\n"
        "The PTT chip's 7 pJ counts leakage and not SPI: compare it with `With leakage, no SPI`."
    )


def _shown(value: float | None, form: str, scale: float = 1) -> str | None:
    return None if value is None else format(scale * value, form)
