"""An estimate of a core's area and power in standard cells, from its toggles on a recording."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from auricle.analysis.energy_parts import Share, shares
from auricle.analysis.signals import for_hub, roles
from auricle.analysis.synthetic_recording import record_subject
from auricle.analysis.workloads import Stretch, run_workload
from auricle.flow.asic.cells import map_to_cells
from auricle.flow.asic.design import for_asic
from auricle.flow.asic.liberty import Library
from auricle.flow.asic.netlist import Netlist
from auricle.flow.output_files import as_csv, write_files
from auricle.flow.verilog import Design, core_design
from auricle.recordings.axes import AXES
from auricle.recordings.readers import read_recording
from auricle.recordings.recording import Channel, Recording
from auricle.recordings.roles import OPTICAL
from auricle.sim.compiled.gates import Activity, GateCore
from auricle.sim.compiled.wires import Wires
from auricle.sim.loops.ecg_digital.probe import INSTANCES, system_design
from auricle.sim.spi_link import Link
from auricle.sim.tally import Tally
from auricle.spec.cores import ECG_CONFIG, ECG_DIGITAL, HUB, MONITOR, PPG_CORE, PTT_PROCESSOR, Core
from auricle.spec.errors import DeviceError, InputError

_SYNTHETIC_S = 91
_ELECTRICAL = ("ecg", "bcg")
# The groups of roles that each core takes. Each group may come from a recording of its own.
_TAKES: dict[str, tuple[Sequence[str], ...]] = {
    PTT_PROCESSOR.name: (_ELECTRICAL,),
    PPG_CORE.name: (OPTICAL,),
    ECG_DIGITAL.name: (("ecg",),),
    ECG_CONFIG.name: (("ecg",),),
    MONITOR.name: (_ELECTRICAL, OPTICAL),
    HUB.name: (_ELECTRICAL, (*OPTICAL, "second_ppg", *AXES)),
}


class Source(NamedTuple):
    """The channels that a core runs on, by role, and the names of their recordings."""

    name: str
    signals: dict[str, Channel]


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


def estimate_jobs(
    builds: Sequence[tuple[Core[Any], str]], liberty: Path, paths: Sequence[Path]
) -> list[Callable[[], Estimate]]:
    """A slow job for each build.

    The library and the recordings are read at once, so that a bad one is reported first.
    """
    library, recordings = Library(liberty), [read_recording(path) for path in paths]
    library.nand2_area()  # It raises if there is no such cell.
    sources = {core.name: signals_for(core.name, recordings) for core, _ in builds}
    for core, build in builds:
        core_design(core, build)  # It is kept, so the jobs' threads need not elaborate it.
    return [partial(estimate, core, build, library, sources[core.name]) for core, build in builds]


def estimate(core: Core[Any], build: str, library: Library, source: Source) -> Estimate:
    netlist = map_to_cells(simulated_design(core, build), library)
    toggles, clocks = count_toggles(netlist, core, build, source.signals)
    own = netlist.part(INSTANCES[core.name]) if core.name in INSTANCES else netlist
    pj_per_clock, leakage_w = own.energy_pj(toggles) / clocks, own.leakage_w()
    return Estimate(
        core=core,
        build=build,
        source=f"{source.name} ({', '.join(source.signals)})",
        area=own.area,
        gate_equivalents=own.area / library.nand2_area(),
        supply_v=library.supply_v,
        pj_per_clock=pj_per_clock.sum(),
        leakage_w=None if leakage_w is None else leakage_w.sum(),
        shares=shares(own, 1e-12 * pj_per_clock * core.clock_hz),
    )


def write_shares(estimates: Sequence[Estimate], out: Path, inputs: Iterable[Path]) -> list[Path]:
    """A table for each, of where its area and power go."""
    tables = {
        f"{each.core.name}-{each.build}.power.csv": as_csv(Share._fields, each.shares)
        for each in estimates
    }
    return write_files(out, tables, inputs)


def simulated_design(core: Core[Any], build: str) -> Design:
    """As exported for an ASIC. The ECG controller and its register can only run together."""
    return system_design(for_asic) if core.name in INSTANCES else for_asic(core_design(core, build))


def count_toggles(
    netlist: Netlist,
    core: Core[Any],
    build: str,
    signals: Mapping[str, Channel],
    stretch: Stretch | None = None,
) -> Activity:
    """In steady use. The netlist, of :func:`simulated_design`, must match the golden model."""
    rig = _CountingRig(netlist)
    run_workload(rig, core.name, build, signals, stretch)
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


def signals_for(core: str, recordings: Sequence[Recording]) -> Source:
    """From the first recordings that suit, or else from the synthetic subject."""
    names, signals, wanted = [], dict[str, Channel](), list(_TAKES[core])
    for recording in recordings:
        named = _named(core, recording) if wanted else {}
        for group in [group for group in wanted if named.keys() & group]:
            signals |= {role: named[role] for role in group if role in named}
            names.append(recording.name)
            wanted.remove(group)
    if not signals:
        return signals_for(core, [_synthetic()])
    return Source(" and ".join(dict.fromkeys(names)), signals)


@cache
def _synthetic() -> Recording:
    return record_subject(duration_s=_SYNTHETIC_S, ppg=True, axes=True)[0]


def _named(core: str, recording: Recording) -> dict[str, Channel]:
    """Axes count only beside a light."""
    try:
        if core != HUB.name:
            return roles(recording, {})
        main, lights, axes = for_hub(recording, {}, None)
        return main | axes if lights else main
    except InputError as error:
        raise InputError(
            f"{recording.name}: the power needs channels whose names tell their roles; "
            "`auricle info` shows those"
        ) from error
