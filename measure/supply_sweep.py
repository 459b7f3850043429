"""The published PTT processor's speed and power in sky130, at any supply and corner."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from auricle.cli.power_inputs import signals_for, workload_on
from auricle.flow.asic.buffers import with_buffers
from auricle.flow.asic.cell_logic import CELLS
from auricle.flow.asic.cells import map_to_cells
from auricle.flow.asic.characterise import CellFails, Condition, characterise
from auricle.flow.asic.highest_clock import highest_clock_hz
from auricle.flow.asic.liberty import Library
from auricle.flow.asic.liberty_writer import liberty_text
from auricle.flow.asic.netlist import Netlist
from auricle.flow.asic.sky130 import PREFIX
from auricle.flow.output_files import write_files
from auricle.recordings.readers import read_recording
from auricle.sim.compiled.gates import Activity
from auricle.sim.power.estimate import count_toggles, simulated_design
from auricle.sim.spi_link import MIN_SCK_HZ
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Bools
from auricle.spec.cores import PTT_PROCESSOR
from auricle.spec.errors import DeviceError, InputError

NOMINAL = Condition("typical", 1.8)
SUPPLIES_V = (0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.8, 1.0, 1.2, 1.5, 1.8)
NEEDED_HZ = {"clk": ptt.CLOCK_HZ, "sck": MIN_SCK_HZ}

_STEP_V = 0.01
_BUILD = "published"
_BUFFER, _MOST_PINS = f"{PREFIX}buf_2", 12
_SHIFTER = "spi.port.spi"


class Draw(NamedTuple):
    """What some cells take. The energy is for each of the core's clocks."""

    switching_pj: float
    leakage_w: float

    @property
    def power_w(self) -> float:
        return 1e-12 * self.switching_pj * ptt.CLOCK_HZ + self.leakage_w


@dataclass(frozen=True)
class Point:
    """The whole netlist in one library."""

    netlist: Netlist
    activity: Activity

    def draw(self, cells: Bools | slice = slice(None)) -> Draw:
        leakage_w = self.netlist.leakage_w()
        if leakage_w is None:
            raise InputError("the library gives no leakage; give the foundry's own file")
        energy_pj = self.netlist.energy_pj(self.activity.toggles)
        return Draw(energy_pj[cells].sum() / self.activity.clocks, leakage_w[cells].sum())

    def highest_hz(self, clock: str = "clk") -> float:
        return highest_clock_hz(self.netlist, clock)


class Sweep:
    """Maps and simulates the design once. The Liberty file of each condition goes in ``out``."""

    def __init__(self, liberty: Path, recording: Path, out: Path) -> None:
        library, read = Library(liberty), read_recording(recording)
        kinds = [PREFIX + name for name in CELLS]
        if library.supply_v != NOMINAL.supply_v or not library.cells.keys() >= set(kinds):
            raise InputError(f"{liberty} is another library; give {PREFIX}tt_025C_1v80.lib")
        self.source = signals_for(PTT_PROCESSOR.name, [read])
        if self.source.name != read.name or self.source.signals.keys() != {"ecg", "bcg"}:
            raise InputError(f"{recording} lacks an ECG or a BCG; give a recording with both")
        mapped = map_to_cells(simulated_design(PTT_PROCESSOR, _BUILD), library, kinds)
        self.netlist = with_buffers(mapped, _BUFFER, _MOST_PINS)
        self.shifter = np.pad(
            shifter_cells(mapped), (0, len(self.netlist.cells) - len(mapped.cells))
        )
        self._out, self._points = out, dict[Condition, Point]()

    @cached_property
    def foundry(self) -> Point:
        workload = workload_on(PTT_PROCESSOR.name, _BUILD, self.source.signals)
        return Point(self.netlist, count_toggles(self.netlist, workload))

    def at(self, condition: Condition) -> Point:
        """Raises `CellFails` if a cell does not work there."""
        if condition not in self._points:
            used = (logic for name, logic in CELLS.items() if PREFIX + name in self.netlist.kinds)
            text = liberty_text(
                (characterise(each, condition) for each in used), condition.supply_v
            )
            name = f"{condition.corner}_{round(1e3 * condition.supply_v)}mV.lib"
            (path,) = write_files(self._out, {name: text})
            netlist = replace(self.netlist, library=Library(path))
            self._points[condition] = replace(self.foundry, netlist=netlist)
        return self._points[condition]

    def lowest(self, corner: str, clocks: Sequence[str]) -> Condition:
        """At which each of ``clocks`` holds its rate in `NEEDED_HZ`."""

        def margin(supply_v: float, clock: str) -> float:
            try:
                return self.at(Condition(corner, supply_v)).highest_hz(clock) / NEEDED_HZ[clock]
            except CellFails:
                return 0

        supply_v = lowest_supply_v(lambda at_v: min(margin(at_v, clock) for clock in clocks))
        return Condition(corner, supply_v)


def lowest_supply_v(margin: Callable[[float], float]) -> float:
    """The lowest multiple of 10 mV, within `SUPPLIES_V`, at which a rising margin is at least 1.

    It is tried, and so is the one below. A new supply is slow, so the search starts from a guess.
    """
    place = next((n for n, supply_v in enumerate(SUPPLIES_V) if margin(supply_v) >= 1), None)
    if place is None:
        raise DeviceError(f"the netlist is too slow even at {SUPPLIES_V[-1]} V; shorten its paths")
    if place == 0:
        return SUPPLIES_V[0]
    ends_v = SUPPLIES_V[place - 1 : place + 1]
    guess_v = np.interp(0, [math.log(margin(end_v) or 1e-9) for end_v in ends_v], ends_v)
    supply_v = round(math.ceil(guess_v / _STEP_V) * _STEP_V, 2)
    while margin(supply_v) < 1:
        supply_v = round(supply_v + _STEP_V, 2)
    while margin(lower_v := round(supply_v - _STEP_V, 2)) >= 1:
        supply_v = lower_v
    return supply_v


def shifter_cells(unbuffered: Netlist) -> Bools:
    """The SPI shifter's clock gates and flip-flops. Its logic is merged with the registers'."""
    named = [f"{c.path}.{c.register}".startswith(f"{_SHIFTER}.") for c in unbuffered.cells]
    # Not every register keeps its name through synthesis, but its gate does.
    gates = unbuffered.part(_SHIFTER)
    clocks = {c.pins[pin] for c in gates.cells for pin in gates.library.pins(c.kind, "output")}
    clocked = [cell.pins.get("CLK") in clocks for cell in unbuffered.cells]
    return np.logical_or(named, clocked)
