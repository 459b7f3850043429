"""Simulate the published PTT processor from 0.35 V to 1.8 V: print the manual's tables and plot."""

import argparse
import io
import sys
from collections.abc import Mapping
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, LogLocator

from auricle.flow.asic.characterise import CellFails, Condition
from auricle.flow.asic.sky130 import CORNERS, PREFIX
from auricle.flow.output_files import write_files
from auricle.spec import ptt_processor as ptt
from auricle.spec.errors import AuricleError
from measure.supply_sweep import NOMINAL, SUPPLIES_V, Point, Sweep

TOLERANCE = 0.3
CHIP_V, CHIP_PJ, CHIP_W, CHIP_SPI_W = 0.43, 7, 58e-9, 49e-9


def shown(value: float, unit: str) -> str:
    return EngFormatter(unit)(float(f"{value:.3g}"))


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    print("|---" * len(columns) + "|")


def agrees(ours: Point, foundry: Point) -> bool:
    """The same netlist and toggles, in our library and in the foundry's."""
    heading("The check, at 1.8 V and the typical corner", "", "ngspice", "Foundry", "Difference")
    names = ("Shortest period", "s"), ("Switching energy a clock", "J"), ("Leakage", "W")
    figures = (
        (1 / point.highest_hz(), 1e-12 * point.draw().switching_pj, point.draw().leakage_w)
        for point in (ours, foundry)
    )
    errors = []
    for (name, unit), found, given in zip(names, *figures, strict=True):
        errors.append(found / given - 1)
        row(name, shown(found, unit), shown(given, unit), f"{errors[-1]:+.0%}")
    return all(abs(error) <= TOLERANCE for error in errors)


def leakage_by_cell(ours: Point, foundry: Point) -> None:
    heading("Each cell's leakage there", "Cell", "Count", "ngspice", "Foundry")
    for kind, (places, _) in sorted(ours.netlist.kinds.items()):
        each_w = (point.netlist.library.leakage_w(kind) or 0 for point in (ours, foundry))
        row(kind.removeprefix(PREFIX), len(places), *(shown(w, "W") for w in each_w))


def against_supply(sweep: Sweep) -> dict[Condition, Point]:
    columns = "Corner", "Supply", "Highest clock", "Switching energy a clock", "Leakage"
    heading("All but the SPI shifter", *columns)
    points = {}
    for condition in (Condition(corner, supply_v) for corner in CORNERS for supply_v in SUPPLIES_V):
        first = condition.corner, f"{condition.supply_v:.2f} V"
        try:
            points[condition] = point = sweep.at(condition)
        except CellFails as failure:
            row(*first, f"Not usable: {failure}", "", "")
            continue
        pj, leakage_w = point.draw(~sweep.shifter)
        row(*first, shown(point.highest_hz(), "Hz"), f"{pj:.3g} pJ", shown(leakage_w, "W"))
    return points


def at_lowest_supply(sweep: Sweep) -> dict[Condition, Point]:
    """Returns the points that are counted as the paper counts."""
    columns = "Counted", "Corner", "Lowest supply", "Highest clock", "Switching energy a clock"
    heading("At 8 kHz", *columns, "Leakage", "Power")
    for name, cells, clocks in (
        ("The `core` domain", sweep.netlist.within("core"), ["clk"]),
        ("All but the SPI shifter", ~sweep.shifter, ["clk", "sck"]),
    ):
        lowest = {at: sweep.at(at) for at in (sweep.lowest(corner, clocks) for corner in CORNERS)}
        for (corner, supply_v), point in lowest.items():
            draw, hz = point.draw(cells), shown(point.highest_hz(), "Hz")
            powers = (shown(each_w, "W") for each_w in (draw.leakage_w, draw.power_w))
            row(name, corner, f"{supply_v:.2f} V", hz, f"{draw.switching_pj:.2f} pJ", *powers)
    row("The chip", "measured", f"{CHIP_V} V", "8 kHz", "", "", shown(CHIP_W, "W"))
    return lowest


def at_nominal_supply(sweep: Sweep) -> None:
    heading("At 1.8 V and the typical corner", "Counted", "Flip-flops", "Leakage", "Power")
    stored = ["CLK" in cell.pins for cell in sweep.netlist.cells]
    for name, cells in (
        ("The `spi` domain", sweep.netlist.within("spi")),
        ("The shifter's flip-flops and clock gates", sweep.shifter),
    ):
        draw = sweep.at(NOMINAL).draw(cells)
        row(name, (cells & stored).sum(), shown(draw.leakage_w, "W"), shown(draw.power_w, "W"))
    row("The chip's SPI, measured", "", "", shown(CHIP_SPI_W, "W"))


def plot(sweep: Sweep, points: Mapping[Condition, Point], lowest: list[Condition]) -> bytes:
    figure = Figure(figsize=(11, 7), layout="constrained")
    figure.suptitle("The published PTT processor without its SPI shifter, simulated in sky130")
    clock, energy, leakage, power = panels = figure.subplots(2, 2, sharex=True).ravel()
    for colour, (corner, lowest_v) in zip(("C0", "C1"), lowest, strict=True):
        own = {at.supply_v: point for at, point in sorted(points.items()) if at.corner == corner}
        draws = {supply_v: point.draw(~sweep.shifter) for supply_v, point in own.items()}
        for axes, values in (
            (clock, {v: point.highest_hz() for v, point in own.items()}),
            (energy, {v: 1e-12 * draw.switching_pj for v, draw in draws.items()}),
            (leakage, {v: draw.leakage_w for v, draw in draws.items()}),
            (power, {v: draw.power_w for v, draw in draws.items() if v >= lowest_v}),
        ):
            label = corner + f": {shown(values[lowest_v], 'W')} at {lowest_v} V" * (axes is power)
            axes.semilogy(*zip(*values.items(), strict=True), ".-", color=colour, label=label)
    clock.axhline(ptt.CLOCK_HZ, color="0.5", linestyle=":", label="8 kHz")
    for axes, value in ((clock, ptt.CLOCK_HZ), (energy, 1e-12 * CHIP_PJ), (power, CHIP_W)):
        label = "the 180 nm chip, measured" + ", with leakage" * (axes is energy)
        axes.plot(CHIP_V, value, "k*", markersize=10, label=label)
    titles = "Highest clock", "Switching energy a clock", "Leakage", "Power at 8 kHz"
    for axes, title, unit in zip(panels, titles, ("Hz", "J", "W", "W"), strict=True):
        axes.set_title(title)
        axes.yaxis.set_major_formatter(EngFormatter(unit))
        axes.grid(alpha=0.3)
        axes.legend(loc="lower right")
    for axes in (energy, power):
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    for axes in (leakage, power):
        axes.set_xlabel("Supply (V)")
    image = io.BytesIO()
    figure.savefig(image, dpi=90)
    return image.getvalue()


def measure(sweep: Sweep, out: Path) -> int:
    netlist, clocks = sweep.netlist, sweep.foundry.activity.clocks
    sck_hz = sweep.foundry.activity.toggles[netlist.inputs["sck"][0]] / 2 / clocks * ptt.CLOCK_HZ
    print(
        f"{len(netlist.cells)} cells of {len(netlist.kinds)} kinds, {netlist.area / 1e6:.3f} mm2. "
        f"{clocks / ptt.CLOCK_HZ:.1f} s of {sweep.source.name}, at {sck_hz:.0f} SPI bits a second."
    )
    if not agrees(sweep.at(NOMINAL), sweep.foundry):
        print(f"ngspice and the foundry differ by more than {TOLERANCE:.0%}", file=sys.stderr)
        return 1
    leakage_by_cell(sweep.at(NOMINAL), sweep.foundry)
    points, lowest = against_supply(sweep), at_lowest_supply(sweep)
    at_nominal_supply(sweep)
    (path,) = write_files(out, {"near_threshold.png": plot(sweep, points | lowest, list(lowest))})
    print(f"\nThe plot is {path}. The Liberty files lie beside it.")
    return 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("liberty", type=Path, help=f"{PREFIX}tt_025C_1v80.lib, or its .gz")
    parser.add_argument("recording", type=Path, help="with an ECG and a BCG")
    parser.add_argument("out", type=Path, help="the folder for the plot and the Liberty files")
    args = parser.parse_args()
    try:
        return measure(Sweep(args.liberty, args.recording, args.out), args.out)
    except AuricleError as error:
        print(error, file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
