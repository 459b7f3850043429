"""Each core in steady use on given signals, at its real timing, as a host would drive it."""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from auricle.golden.analog.ecg_asic import EcgAsic
from auricle.golden.analog.ppg_core.front_end import PpgFrontEnd
from auricle.golden.digital.ecg_digital import loop as ecg_loop
from auricle.golden.digital.hub import results as golden_hub
from auricle.golden.digital.monitor import loop as monitor_loop
from auricle.golden.digital.ppg_core import entries as ppg_entries
from auricle.golden.digital.ppg_core import loop as ppg_loop
from auricle.host.ecg_digital.driver import EcgDriver
from auricle.host.hub.driver import HubDriver
from auricle.host.monitor.driver import MonitorDriver
from auricle.host.ppg_core.driver import PpgDriver, target_steps
from auricle.host.ppg_core.scaling import Light
from auricle.host.ptt_processor.extended_scaling import Stream
from auricle.host.transport import Transport
from auricle.sim.compiled import wires
from auricle.sim.loops.ecg_digital import probe as ecg_probe
from auricle.sim.loops.ppg_core import probe as ppg_probe
from auricle.sim.loops.ppg_core.closed_loop import office_scene
from auricle.sim.spi_link import ECG_LINK, HUB_LINK, PPG_LINK, Link
from auricle.sim.tally import Tally
from auricle.spec import ecg_digital as ecg
from auricle.spec import hub, monitor
from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Floats, Ints
from auricle.spec.cores import ECG_CONFIG, ECG_DIGITAL, HUB, MONITOR, PPG_CORE, PTT_PROCESSOR

SPARE_S = 1
"""How long the inputs must go on after the stretch."""
_POLL_TICKS = 50


class Rig(Protocol):
    """What a workload runs on. It calls ``mark`` as its counted stretch begins, and as it ends."""

    tally: Tally

    def connect(self, link: Link, front_end: wires.Wires) -> Transport: ...

    def mark(self) -> None: ...


class Stretch(NamedTuple):
    """How long a core settles after reset, and how long it is then counted."""

    settling_s: float
    counted_s: float


Workload = Callable[[Rig], None]
"""One of the functions below, with its inputs given. What it compares goes to the rig's tally."""
Progress = Callable[[int, int], object]

USUAL_STRETCH = {
    PTT_PROCESSOR.name: Stretch(10, 10),
    PPG_CORE.name: Stretch(0.5, 1),
    ECG_DIGITAL.name: Stretch(30, 60),
    ECG_CONFIG.name: Stretch(30, 60),
    MONITOR.name: Stretch(1, 16),
    HUB.name: Stretch(9, 16),
}


def drive_ptt_processor(
    rig: Rig, measure: Callable[[Transport, Tally, Progress], object], stretch: Stretch
) -> None:
    """One measurement, with its start and the reading of its results, after earlier ones.

    ``measure`` makes them all, each as long as the counted stretch, and reports each one's end.
    """
    earlier = math.ceil(stretch.settling_s / stretch.counted_s)

    def finished(done: int, total: int) -> None:
        if done in (earlier, earlier + 1):
            rig.mark()

    core = rig.connect(Link(), wires.UNWIRED)
    finished(0, 0)
    measure(core, rig.tally, finished)


def drive_ppg_core(rig: Rig, light: Light, stretch: Stretch) -> None:
    scene, settings = office_scene(light), {"target": target_steps(light.target_a)}
    settling, counted = (round(seconds / ppg.FRAME_S) for seconds in stretch)
    probe = ppg_probe.Probe(PpgFrontEnd(scene))
    driver = PpgDriver(rig.connect(PPG_LINK, wires.to_ppg(probe)))
    driver.start(**settings)
    for entries in (max(settling - ppg_entries.FIRST_OUTPUT, 1), counted):
        driver.collect(entries)
        rig.mark()
    frames = ppg_entries.FIRST_OUTPUT + len(driver.entries()["valid"])
    golden = ppg_loop.run(PpgFrontEnd(scene), frames, driver.settings)
    ppg_probe.compare_pins(rig.tally, PPG_CORE.name, probe.waveforms, golden.waveforms)
    ppg_probe.compare_entries(rig.tally, PPG_CORE.name, driver.entries(), golden.frames)


def drive_ecg_system(rig: Rig, electrodes_v: Floats, stretch: Stretch) -> None:
    asic = EcgAsic(electrodes_v)
    probe = ecg_probe.Probe(asic)
    driver = EcgDriver(rig.connect(ECG_LINK, wires.to_ecg(probe)))
    for seconds in stretch:
        driver.listen(seconds)
        rig.mark()
    driver.listen(SPARE_S)
    golden = ecg_loop.run(asic, int(sum(stretch) * ecg.CLOCK_HZ / ecg_loop.epoch_clocks({})), {})
    ecg_probe.compare(rig.tally, ECG_DIGITAL.name, probe, driver.entries(), golden)


def drive_monitor(
    rig: Rig, settings: dict[str, int], stream: Stream, light: Light | None, stretch: Stretch
) -> None:
    """The stretch is as long as a window, and holds the end of the first. Only records are read."""
    settling, window = (round(seconds * ptt.SAMPLE_RATE_HZ) for seconds in stretch)
    ecg_codes, bcg_codes = stream.ecg_codes, stream.bcg_codes
    scene = office_scene(light) if light else None
    ours, theirs = (PpgFrontEnd(scene) if scene else None for _ in range(2))
    driver = MonitorDriver(rig.connect(PPG_LINK, wires.to_monitor(ours, None)))
    driver.start(**settings)
    bursts = driver.registers.bursts({"ecg": ecg_codes, "bcg": bcg_codes})
    driver.feed(bursts[:settling])
    rig.mark()
    driver.feed(bursts[settling : settling + window])
    record = driver.record()
    rig.mark()
    golden = monitor_loop.run(settings, ecg_codes[:window], bcg_codes[:window], theirs, None)
    _compare_records(rig.tally, MONITOR.name, [record], golden.reports)


def drive_hub(
    rig: Rig, settings: dict[str, int], samples: dict[str, Ints], stretch: Stretch
) -> None:
    """The stretch is as long as a window. The host writes every input at every tick."""
    settling, window = (round(seconds * hub.TICK_HZ) for seconds in stretch)
    core = rig.connect(HUB_LINK, wires.UNWIRED)
    driver = HubDriver(core)
    driver.start(**settings, samples=window)
    rates, records = [], []
    for tick in range(settling + window):
        if tick == settling:
            rig.mark()
        driver.write({name: each[tick : tick + 1] for name, each in samples.items()}, 0)
        core.on_demand(np.zeros((1, 0), np.int64), "sample")
        events = driver.events() if (tick + 1) % _POLL_TICKS == 0 else ()
        rates += [driver.rate()] if "rate" in events else []
        if "record" in events and (record := driver.records.take())["valid"]:
            records.append(record)
    rig.mark()
    golden = golden_hub.results(driver.settings, samples)
    rig.tally.series(f"{HUB.name}, rate", rates, golden.rates, unit="number")
    _compare_records(rig.tally, HUB.name, records, golden.reports)


def _compare_records(
    tally: Tally, core: str, records: list[dict[str, int]], golden: list[monitor.Report]
) -> None:
    tally.value(f"{core}, records", len(records), len(golden))
    for record, report in zip(records, golden, strict=False):
        for name, value in report.record.items():
            tally.value(f"{core}, {name}", record[name], value)
