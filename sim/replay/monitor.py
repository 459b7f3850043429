"""A recording through the whole monitor, as compiled RTL or as the golden model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from auricle.flow.verilog import monitor_design
from auricle.golden import ecg_loop, monitor_loop, ppg_loop
from auricle.golden.analog.ecg_asic import EcgAsic
from auricle.golden.analog.ppg_front_end import PpgFrontEnd
from auricle.golden.digital import ppg_output
from auricle.host import firmware, firmware_extended, firmware_monitor
from auricle.host.ecg_driver import beats_from
from auricle.host.light import as_light
from auricle.host.monitor_driver import MonitorDriver
from auricle.host.photocurrent import rebuild
from auricle.host.ppg_driver import target_steps
from auricle.host.queue import Entries
from auricle.host.recording import Channel
from auricle.sim import ecg_rig, ppg_rig
from auricle.sim.compare import Tally
from auricle.sim.link import PPG_LINK
from auricle.sim.monitor_rig import compare_reports
from auricle.sim.replay import ecg, wires
from auricle.sim.replay.compiled import CompiledCore
from auricle.sim.replay.monitor_rows import monitor_row
from auricle.sim.replay.ppg import PpgReplay, office_scene, seen_light
from auricle.sim.replay.ptt import Window
from auricle.sim.replay.row import Row
from auricle.spec import monitor as spec
from auricle.spec.arrays import Ints
from auricle.spec.cores import MONITOR
from auricle.spec.ecg import CLOCK_HZ as ASIC_HZ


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
) -> Loop:
    """With a ``tally`` the results are the RTL's, and they and its analog pins are checked.

    Unless ``settings`` say otherwise the ticks are the shortest, which changes no result.
    """
    settings = {"tick_clocks": spec.MIN_TICK_CLOCKS, **settings}
    golden = monitor_loop.run(settings, ecg_codes, bcg_codes, front_end and front_end(), asic)
    entries = ppg_output.entries(golden.light.frames) if golden.light else None
    total = len(golden.reports)
    if tally is None:
        progress(total, total)
        return Loop(reports=golden.reports, entries=entries, golden=golden)

    light = ppg_rig.Probe(front_end()) if front_end else None
    loads = ecg_rig.Probe(asic) if asic else None
    core = CompiledCore(monitor_design(), PPG_LINK, wires.to_monitor(light, loads))
    driver = MonitorDriver(core, detail=True)
    driver.start(**settings)
    reports = []
    for report in driver.measure(ecg_codes, bcg_codes):
        reports.append(report)
        progress(len(reports), total)
    compare_reports(tally, MONITOR.name, reports, golden.reports)
    if light and golden.light and entries:
        ppg_rig.compare_pins(tally, MONITOR.name, light.waveforms, golden.light.waveforms)
        ppg_rig.compare_entries(tally, MONITOR.name, driver.entries(), golden.light.frames)
        entries = {name: column[: len(entries[name])] for name, column in driver.entries().items()}
    if loads and golden.asic:
        clocks = total * driver.settings["samples"] * spec.SAMPLE_TICKS * ASIC_HZ // spec.TICK_HZ
        ecg_rig.compare_loads(tally, MONITOR.name, loads, golden.asic.words, clocks)
    return Loop(reports=reports, entries=entries, golden=golden)


class MonitorReplay(NamedTuple):
    """The rows, and what each core saw."""

    rows: list[Row]
    windows: list[Window]
    inverted: bool
    ppg: PpgReplay | None
    asic: ecg.AsicReplay | None


def replay_monitor(
    electrical: Mapping[str, Channel],
    optical: Mapping[str, Channel],
    start_s: float,
    stride: int | None,
    *,
    detector: str,
    bcg_mg: float | None,
    tally: Tally | None,
    progress: Callable[[int, int], object],
) -> MonitorReplay:
    sampled = firmware.sample(electrical)
    stream = firmware_monitor.plan(sampled, bcg_mg, stride)
    with_asic = detector == "asic"
    present = dict.fromkeys(electrical, 1) | {"ppg": bool(optical), "asic": with_asic}
    settings = {"sensors": spec.SENSORS.encode(**present), "samples": stream.samples}
    light = firmware_monitor.falling(as_light(optical)) if optical else None
    if light:
        settings["target"] = target_steps(light.target_a)
    electrodes = ecg.as_electrodes(electrical["ecg"]) if with_asic else None
    loop = close_loop(
        settings,
        stream.ecg_codes,
        stream.bcg_codes,
        (lambda: PpgFrontEnd(office_scene(light))) if light else None,
        EcgAsic(electrodes.values) if electrodes else None,
        tally,
        progress,
    )

    ppg = asic = None
    if light and loop.entries:
        shown = int(np.ceil(light.duration_s * spec.STEP_HZ - spec.FIRST_ENTRY) / spec.FRAME) + 1
        entries = {name: column[: max(shown, 1)] for name, column in loop.entries.items()}
        ppg_settings = spec.ppg_settings(spec.REGISTERS.defaults() | settings)
        ppg = seen_light(light, start_s, rebuild(entries, ppg_settings))
    if electrodes and (run := loop.golden.asic):
        asic = ecg.AsicReplay(
            start_s=start_s,
            electrodes_v=electrodes.values,
            missing=electrodes.missing,
            loop=ecg.Loop(beats=beats_from(run.entries, {}), golden=run),
        )
    found = [_r_waves(stream, *each) for each in enumerate(loop.reports)]
    believed = firmware_extended.believed(stream, found)
    windows, rows = [], []
    for number, report in enumerate(loop.reports):
        record = report.record
        is_heart = (record["agree"] or not record["unlocked"]) if asic else believed[number]
        kept = stream.stimulus(number), report.r_marks[: len(found[number]) * is_heart]
        window, row = monitor_row(start_s, *kept, report, sampled, ppg, with_asic=with_asic)
        windows.append(window)
        rows.append(row)
    inverted = "ecg" in sampled and firmware.points_down(sampled["ecg"].values)
    return MonitorReplay(rows=rows, windows=windows, inverted=inverted, ppg=ppg, asic=asic)


def _r_waves(stream: firmware_extended.Stream, number: int, report: spec.Report) -> list[int]:
    """As filtered samples from the start. One made partly of padding is not the recording's."""
    samples = (number * stream.samples + spec.filtered_sample(mark) for mark in report.r_marks)
    return [sample for sample in samples if sample < stream.real]
