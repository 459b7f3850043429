"""The monitor in closed loop with both front ends, as compiled RTL or as the golden model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from auricle.flow.verilog import monitor_design
from auricle.golden.digital.ecg_digital import loop as ecg_loop
from auricle.golden.digital.monitor import loop as monitor_loop
from auricle.golden.digital.ppg_core import entries as ppg_entries
from auricle.golden.digital.ppg_core import loop as ppg_loop
from auricle.host.common.entry_queue import Entries
from auricle.host.monitor.driver import MonitorDriver
from auricle.sim.compiled import wires
from auricle.sim.compiled.engine import CompiledCore
from auricle.sim.compiled.waves import Waves
from auricle.sim.loops.ecg_digital import probe as ecg_probe
from auricle.sim.loops.monitor.compare import compare_reports
from auricle.sim.loops.ppg_core import probe as ppg_probe
from auricle.sim.spi_link import PPG_LINK
from auricle.sim.tally import Tally
from auricle.spec import monitor as spec
from auricle.spec.arrays import Ints
from auricle.spec.cores import MONITOR
from auricle.spec.ecg_digital import CLOCK_HZ as ASIC_HZ


@dataclass(frozen=True, kw_only=True)
class Loop:
    """A run's reports and PPG entries, with the golden model's run beside."""

    reports: list[spec.Report]
    entries: Entries | None
    golden: monitor_loop.Run


def close_loop(
    settings: Mapping[str, int],
    ecg_codes: Ints,
    bcg_codes: Ints,
    front_end: Callable[[], ppg_loop.FrontEnd] | None,
    asic: ecg_loop.Asic | None,
    tally: Tally | None,
    progress: Callable[[int, int], object] = lambda done, total: None,
    waves: Waves | None = None,
) -> Loop:
    """With a ``tally`` the results are the RTL's, and they and its analog pins are checked.

    Unless ``settings`` say otherwise the ticks are the shortest, which changes no result.
    """
    settings = {"tick_clocks": spec.MIN_TICK_CLOCKS, **settings}
    analog = front_end() if front_end else None
    golden = monitor_loop.run(settings, ecg_codes, bcg_codes, analog, asic)
    entries = ppg_entries.entries(golden.light.frames) if golden.light else None
    total = len(golden.reports)
    if tally is None:
        progress(total, total)
        return Loop(reports=golden.reports, entries=entries, golden=golden)

    light = None
    if analog and golden.light:
        light = ppg_probe.Probe(ppg_probe.recalled(golden.light, analog))
    loads = ecg_probe.Probe(asic) if asic else None
    waves = waves and waves.of(MONITOR.name, spec.TICK_CLOCKS / settings["tick_clocks"])
    core = CompiledCore(monitor_design(), PPG_LINK, wires.to_monitor(light, loads), waves)
    driver = MonitorDriver(core, detail=True)
    driver.start(**settings)
    core.mark(0)
    reports = []
    for report in driver.measure(ecg_codes, bcg_codes):
        reports.append(report)
        progress(len(reports), total)
    compare_reports(tally, MONITOR.name, reports, golden.reports)
    if light and golden.light and entries:
        ppg_probe.compare_pins(tally, MONITOR.name, light.waveforms, golden.light.waveforms)
        ppg_probe.compare_entries(tally, MONITOR.name, driver.entries(), golden.light.frames)
        entries = {name: column[: len(entries[name])] for name, column in driver.entries().items()}
    if loads and golden.asic:
        clocks = total * driver.settings["samples"] * spec.SAMPLE_TICKS * ASIC_HZ // spec.TICK_HZ
        ecg_probe.compare_loads(tally, MONITOR.name, loads, golden.asic.words, clocks)
    return Loop(reports=reports, entries=entries, golden=golden)
