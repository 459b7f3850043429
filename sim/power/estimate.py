"""An estimate of a core's area and power in standard cells, from its toggles on a recording."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from auricle.flow.asic.cells import map_to_cells
from auricle.flow.asic.design import for_asic
from auricle.flow.asic.liberty import Library
from auricle.flow.asic.netlist import Netlist
from auricle.flow.generated_files import write_generated
from auricle.flow.output_files import as_csv
from auricle.flow.verilog import Design, core_design
from auricle.sim.compiled.gates import Activity, GateCore
from auricle.sim.compiled.wires import Wires
from auricle.sim.loops.ecg_digital.probe import INSTANCES, system_design
from auricle.sim.power.shares import Share, shares
from auricle.sim.power.workloads import Workload
from auricle.sim.spi_link import Link
from auricle.sim.tally import Tally
from auricle.spec.cores import Core
from auricle.spec.errors import DeviceError


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """At the library's supply and the core's own clock. A library may give no leakage."""

    core: Core[Any]
    build: str
    source: str
    area: float
    gate_equivalents: float
    supply_v: float
    pj_per_clock: float
    leakage_w: float | None
    shares: list[Share]

    @property
    def switching_w(self) -> float:
        return 1e-12 * self.pj_per_clock * self.core.clock_hz

    @property
    def power_w(self) -> float | None:
        return None if self.leakage_w is None else self.switching_w + self.leakage_w


def estimate(
    core: Core[Any], build: str, library: Library, workload: Workload, source: str
) -> Estimate:
    """``source`` says which signals the workload runs on."""
    netlist = map_to_cells(simulated_design(core, build), library)
    toggles, clocks = count_toggles(netlist, workload)
    own = netlist.part(INSTANCES[core.name]) if core.name in INSTANCES else netlist
    pj_per_clock, leakage_w = own.energy_pj(toggles) / clocks, own.leakage_w()
    return Estimate(
        core=core,
        build=build,
        source=source,
        area=own.area,
        gate_equivalents=own.area / library.nand2_area(),
        supply_v=library.supply_v,
        pj_per_clock=pj_per_clock.sum(),
        leakage_w=None if leakage_w is None else leakage_w.sum(),
        shares=shares(own, 1e-12 * pj_per_clock * core.clock_hz),
    )


def write_shares(estimates: Sequence[Estimate], out: Path, inputs: Sequence[Path]) -> list[Path]:
    """A table for each, of where its area and power go."""
    written, heading = [], ",".join(Share._fields).encode()
    for each in estimates:
        name = f"{each.core.name}-{each.build}.power.csv"
        table = {name: "".join(as_csv(Share._fields, each.shares))}
        written += write_generated(out, name, table, mark=heading, inputs=inputs)
    return written


def simulated_design(core: Core[Any], build: str) -> Design:
    """As exported for an ASIC. The ECG controller and its register can only run together."""
    return system_design(for_asic) if core.name in INSTANCES else for_asic(core_design(core, build))


def count_toggles(netlist: Netlist, workload: Workload) -> Activity:
    """In steady use. The netlist, of :func:`simulated_design`, must match the golden model."""
    rig = _CountingRig(netlist)
    workload(rig)
    if rig.tally.mismatches:
        raise DeviceError(f"the netlist differs from the golden model: {rig.tally.messages[0]}")
    first, last = rig.marks
    return last.since(first)


@dataclass
class _CountingRig:
    netlist: Netlist
    tally: Tally = field(default_factory=Tally)
    marks: list[Activity] = field(default_factory=list)

    def connect(self, link: Link, front_end: Wires) -> GateCore:
        self._core = GateCore(self.netlist, link, front_end)
        return self._core

    def mark(self) -> None:
        self.marks.append(self._core.activity())
