"""``auricle synth``."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from auricle.analysis.energy import CHIP_SUPPLY_V, pj_per_clock, signals_for
from auricle.boards.bitstreams import place
from auricle.cli.console import CHECK_FAILED, in_parallel, print_table
from auricle.flow.asic.cells import map_to_cells
from auricle.flow.asic.liberty import Library
from auricle.flow.ice40 import BUDGETS, ice40_area
from auricle.flow.verilog import Design, core_design
from auricle.recordings.readers import read_recording
from auricle.recordings.recording import Channel
from auricle.sim.benches.netlists import on_gates
from auricle.spec.cores import ECG_CONFIG, Core, builds_of
from auricle.spec.errors import DeviceError, InputError

Builds = list[tuple[Core[Any], str]]
Source = tuple[str, dict[str, Channel]]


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
    if paths and not liberty:
        raise InputError("--recording is for the energy; give --liberty too")
    builds = builds_of(cores, ECG_CONFIG)
    library = Library(liberty) if liberty else None
    recordings = [read_recording(path) for path in paths]
    sources = [signals_for(core.name, recordings) for core, _ in builds] if library else []
    designs = [core_design(core, build) for core, build in builds]
    status = _print_fpga(builds, designs, no_fmax)
    if library:
        jobs = [
            partial(_in_cells, design, build, gated, library, source, out)
            for design, (_, build), source in zip(designs, builds, sources, strict=True)
            for gated in (False, True)
        ]
        click.echo("Estimates without leakage, wires, clock tree or glitches:")
        energies = (f"pJ a clock at {volts:g} V" for volts in (library.supply_v, CHIP_SUPPLY_V))
        headings = ("Core", "Cell area", "Gate equivalents", *energies, "Clocks", "Signals")
        print_table(headings, in_parallel("Cells", jobs))
    return status


def _print_fpga(builds: Builds, designs: list[Design], no_fmax: bool) -> int:
    def row(core: Core[Any], build: str, design: Design) -> tuple[object, ...]:
        area, budget = ice40_area(design), BUDGETS[core.name, build]
        placed = None if no_fmax or core is ECG_CONFIG else place(core.name, build, "icebreaker")
        board = (placed.cells, f"{placed.fmax_hz / 1e6:.1f}") if placed else (None, None)
        verdict = "pass" if area.lut4 <= budget and not area.dsp_blocks else "FAIL"
        return f"{core.name}, {build}", budget, *area, *board, verdict

    rows = in_parallel(
        "Synthesis", [partial(row, *b, d) for b, d in zip(builds, designs, strict=True)]
    )
    sizes = ("Budget", "LUT4", "Flip-flops", "RAM", "DSP", "UP5K cells with bridge", "Fmax (MHz)")
    print_table(("Core", *sizes, "Result"), rows)
    return CHECK_FAILED if any(each[-1] == "FAIL" for each in rows) else 0


def _in_cells(
    design: Design, build: str, gated: bool, library: Library, source: Source, out: Path
) -> tuple[object, ...]:
    """A gated netlist that is simulated must pass its top-level bench too."""
    netlist, clocks = map_to_cells(design, library, gated=gated), "gated" if gated else "ungated"
    (name, signals), folder = source, out / f"{design.name}-{build}-{clocks}"
    energies: list[str | None] = [None, None]
    if signals:
        pj = pj_per_clock(netlist, design.name, build, signals, folder)
        energies = [f"{pj:.0f}", f"{pj * (CHIP_SUPPLY_V / library.supply_v) ** 2:.1f}"]
    if signals and gated:
        result = on_gates(design.name, build, lambda _: netlist.verilog, folder / "benches")
        if result.failures:
            raise DeviceError(f"the gated netlist fails: {result.failures[0]}")
    sizes = round(netlist.area), round(netlist.area / library.nand2_area())
    return f"{design.name}, {build}", *sizes, *energies, clocks, name or None
