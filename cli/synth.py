"""``auricle synth``."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from auricle.cli.console import CHECK_FAILED, in_parallel, print_table

if TYPE_CHECKING:
    from auricle.boards.fpga_size import FpgaSize
    from auricle.sim.power.estimate import Estimate


@click.command()
@click.argument("cores", metavar="[CORE]...", nargs=-1)
@click.option("--no-fmax", is_flag=True, help="Skip placing each core on the iCEBreaker.")
@click.option("--liberty", type=Path, metavar="FILE", help="Estimate area and power in its cells.")
@click.option(
    "--recording",
    "paths",
    type=Path,
    metavar="FILE",
    multiple=True,
    help="Signals for the power. Each core takes the first such file that has its own.",
)
@click.option(
    "--out",
    default="auricle-out",
    type=Path,
    metavar="DIR",
    help="Where the power of each part goes.",
)
def command(
    cores: tuple[str, ...], no_fmax: bool, liberty: Path | None, paths: tuple[Path, ...], out: Path
) -> int:
    """Print each core's size and speed on iCE40, and fail if one has outgrown its budget."""
    from auricle.boards.fpga_size import size_jobs
    from auricle.cli.power_inputs import estimate_jobs
    from auricle.firmware import PROGRAMS
    from auricle.sim.power.estimate import write_shares
    from auricle.spec.cores import ECG_CONFIG, builds_of
    from auricle.spec.errors import InputError

    if paths and not liberty:
        raise InputError("--recording is for the power; give --liberty too")
    builds = builds_of(cores, ECG_CONFIG)
    in_cells = estimate_jobs(builds, liberty, paths) if liberty else []
    sizes = in_parallel("Synthesis", size_jobs(builds, placing=not no_fmax))
    _print_sizes(sizes)
    for name, program in PROGRAMS.items():
        if any(core.name == name for core, _ in builds):
            click.echo(f"The {name}'s firmware takes {program().fullness()}.")
    if in_cells:
        estimates = in_parallel("Cells", in_cells)
        _print_estimates(estimates)
        written = write_shares(estimates, out, paths)
        click.echo(f"Wrote {', '.join(path.name for path in written)} in {out}")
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


def _print_estimates(estimates: list["Estimate"]) -> None:
    rows = [
        {
            "Core": f"{each.core.name}, {each.build}",
            "Cell area": round(each.area),
            "Gate equivalents": round(each.gate_equivalents),
            "Clock (kHz)": f"{each.core.clock_hz / 1e3:g}",
            "pJ a clock": _shown(each.pj_per_clock, ".2f"),
            "Switching (uW)": _shown(each.switching_w, ".3f", 1e6),
            "Leakage (uW)": _shown(each.leakage_w, ".3f", 1e6),
            "Power (uW)": _shown(each.power_w, ".3f", 1e6),
            "Signals": each.source,
        }
        for each in estimates
    ]
    click.echo(
        f"Estimates for `auricle export --target asic` at {estimates[0].supply_v:g} V, "
        "without wires, clock buffers or glitches:"
    )
    print_table(list(rows[0]), [list(row.values()) for row in rows])


def _shown(value: float | None, form: str, scale: float = 1) -> str | None:
    return None if value is None else format(scale * value, form)
