"""An estimate of a core's area and energy in standard cells, from its toggles on a recording."""

import io
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from auricle.analysis.replay import recording_parts
from auricle.analysis.replay.ecg_digital import as_electrodes
from auricle.analysis.signals import roles
from auricle.analysis.synthetic_recording import record_subject
from auricle.flow.asic.cells import Netlist, map_to_cells
from auricle.flow.asic.liberty import Library
from auricle.flow.output_files import write_files
from auricle.flow.verilog import core_design
from auricle.host.ppg_core.scaling import as_light
from auricle.host.ptt_processor import extended_scaling, scaling
from auricle.recordings import resampling
from auricle.recordings.readers import read_recording
from auricle.recordings.recording import Channel, Recording
from auricle.recordings.roles import OPTICAL
from auricle.sim.benches import simulators
from auricle.sim.benches.activity import CLOCKS_FILE, STIMULUS_FILE
from auricle.sim.benches.coverage import read_counts
from auricle.sim.benches.netlists import on_gates, with_core
from auricle.sim.benches.runner import run_bench
from auricle.spec import ecg_digital as ecg
from auricle.spec import ptt_processor as ptt
from auricle.spec.cores import ECG_CONFIG, ECG_DIGITAL, PPG_CORE, PTT_PROCESSOR, Core
from auricle.spec.errors import DeviceError, InputError

CHIP_SUPPLY_V = 0.43
_PTT_S, _ECG_S = 10, 60
# The roles that each core takes. The monitor is missing: one window is 96 million clocks.
_TAKES = {
    PTT_PROCESSOR.name: ("ecg", "bcg"),
    PPG_CORE.name: OPTICAL,
    ECG_DIGITAL.name: ("ecg",),
    ECG_CONFIG.name: ("ecg",),
}


class Source(NamedTuple):
    """The channels that a core runs on, and their recording's name. Empty if it is not run."""

    name: str
    signals: dict[str, Channel]


class Draw(NamedTuple):
    """What some cells take at the library's supply. None stands for what could not be found."""

    switching_pj: float | None
    leakage_w: float | None

    def pj_per_clock(self, clock_hz: float) -> float | None:
        if self.switching_pj is None or self.leakage_w is None:
            return None
        return self.switching_pj + 1e12 * self.leakage_w / clock_hz


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """One netlist's figures. Only an ungated one is the design that ``auricle export`` writes."""

    core: Core[Any]
    build: str
    gated: bool
    source: str
    area: float
    gate_equivalents: float
    supply_v: float
    whole: Draw
    spi: Draw

    @property
    def power_w(self) -> float | None:
        """With leakage, at the library's supply and the core's own clock."""
        pj = self.whole.pj_per_clock(self.core.clock_hz)
        return None if pj is None else 1e-12 * pj * self.core.clock_hz

    def at_chip_supply_pj(self, *, leakage: bool, spi: bool = True) -> float | None:
        """A clock's energy. Switching and leakage are both taken to go as the supply's square.

        The PTT chip's published figure counts leakage and leaves out SPI.
        """
        whole_pj, spi_pj = (
            draw.pj_per_clock(self.core.clock_hz) if leakage else draw.switching_pj
            for draw in (self.whole, self.spi)
        )
        if whole_pj is None or spi_pj is None:
            return None
        return (whole_pj if spi else whole_pj - spi_pj) * (CHIP_SUPPLY_V / self.supply_v) ** 2


def estimate_jobs(
    builds: Sequence[tuple[Core[Any], str]], liberty: Path, paths: Sequence[Path], out: Path
) -> list[Callable[[], Estimate]]:
    """For each build, a job for its ungated netlist and one for its gated. They are slow.

    The library and the recordings are read at once, so that a bad one is reported first.
    """
    library, recordings = Library(liberty), [read_recording(path) for path in paths]
    jobs: list[Callable[[], Estimate]] = []
    for core, build in builds:
        source = signals_for(core.name, recordings)
        core_design(core, build)  # It is kept, so the jobs' threads need not elaborate it.
        jobs += (partial(_checked, core, build, library, source, out, g) for g in (False, True))
    return jobs


def _checked(
    core: Core[Any], build: str, library: Library, source: Source, out: Path, gated: bool
) -> Estimate:
    """A gated netlist that is simulated must pass its top-level bench too."""
    netlist = map_to_cells(core_design(core, build), library, gated=gated)
    folder = out / f"{core.name}-{build}-{'gated' if gated else 'ungated'}"
    found = estimate(netlist, core, build, source, folder, gated=gated)
    if source.signals and gated:
        result = on_gates(core.name, build, lambda _: netlist.verilog, folder / "benches")
        if result.failures:
            raise DeviceError(f"the gated netlist fails: {result.failures[0]}")
    return found


def estimate(
    netlist: Netlist, core: Core[Any], build: str, source: Source, folder: Path, *, gated: bool
) -> Estimate:
    """The run is from reset, and includes sending the samples and reading the results."""
    parts = netlist.cells, netlist.spi
    switching_pj: list[float | None] = [None, None]
    if source.signals:
        toggles, clocks = _count_toggles(netlist, core.name, build, source.signals, folder)
        switching_pj = [netlist.energy_pj(toggles, cells) / clocks for cells in parts]
    whole, spi = map(Draw, switching_pj, map(netlist.leakage_w, parts))
    return Estimate(
        core=core,
        build=build,
        gated=gated,
        source=source.name,
        area=netlist.area,
        gate_equivalents=netlist.area / netlist.library.nand2_area(),
        supply_v=netlist.library.supply_v,
        whole=whole,
        spi=spi,
    )


def signals_for(core: str, recordings: Sequence[Recording]) -> Source:
    """From the first recording that suits, or else from the synthetic subject."""
    for recording in recordings:
        if signals := _taken(core, recording):
            return Source(recording.name, signals)
    if core not in _TAKES:
        return Source("", {})
    return Source(_synthetic().name, _taken(core, _synthetic()))


@cache
def _synthetic() -> Recording:
    return record_subject(duration_s=_ECG_S, ppg=True)[0]


def _taken(core: str, recording: Recording) -> dict[str, Channel]:
    try:
        named = roles(recording, {})
    except InputError as error:
        raise InputError(
            f"{recording.name}: the energy needs channels whose names tell their roles; "
            "`auricle info` shows those"
        ) from error
    found = {role: named[role] for role in _TAKES.get(core, ()) if role in named}
    return recording_parts.cut(found, 0, window_s=_ECG_S, settling_s=0)[0].signals if found else {}


def _count_toggles(
    netlist: Netlist, core: str, build: str, signals: Mapping[str, Channel], folder: Path
) -> tuple[Counter[int], int]:
    """Each net's toggles, and the number of core clocks that the run took."""
    stimulus = io.BytesIO()
    np.savez(stimulus, core=core, **_stimulus(core, build, signals))
    write_files(folder, {STIMULUS_FILE: stimulus.getvalue()})

    host = ECG_DIGITAL.name if core == ECG_CONFIG.name else None
    design = with_core(core, build, lambda _: netlist.verilog, bench=host)
    result = run_bench("activity", design, simulators.choose("verilator"), 1, folder, counting=True)
    if result.failures:
        raise DeviceError(result.failures[0])
    toggles = Counter[int]()
    for keys, count in read_counts(folder):
        if keys["page"] == f"v_toggle/{core}" and (net := re.match(r"n(\d+)", keys["o"])):
            toggles[int(net[1])] += count
    return toggles, int((folder / CLOCKS_FILE).read_text())


def _stimulus(core: str, build: str, signals: Mapping[str, Channel]) -> dict[str, Any]:
    if core == PPG_CORE.name:
        light = as_light(signals)
        return {"red": light.red, "ir": light.ir}
    if core != PTT_PROCESSOR.name:
        return {"electrodes_v": as_electrodes(signals["ecg"]).values[: _ECG_S * ecg.CLOCK_HZ]}
    sampled, extended = resampling.sample(signals), PTT_PROCESSOR.params(build).extended
    first = extended_scaling.plan(sampled).stimulus(0) if extended else scaling.plan(sampled)[0][0]
    pairs = slice(_PTT_S * ptt.SAMPLE_RATE_HZ)
    codes = {"ecg": first.ecg_codes[pairs], "bcg": first.bcg_codes[pairs]}
    return {**codes, "threshold": first.threshold, "extended": extended}
