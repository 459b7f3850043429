"""A recording through the whole monitor, as compiled RTL or as the golden model."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from auricle.analysis.replay import ecg_digital
from auricle.analysis.replay.monitor_rows import monitor_row
from auricle.analysis.replay.ppg_core import PpgReplay, seen_light
from auricle.analysis.replay.ptt_processor import Window
from auricle.analysis.replay.recording_parts import Part
from auricle.analysis.replay.window_row import Row
from auricle.golden.analog.ecg_asic import EcgAsic
from auricle.golden.analog.ppg_core.front_end import PpgFrontEnd
from auricle.host.ecg_digital.driver import beats_from
from auricle.host.monitor import scaling as monitor_scaling
from auricle.host.monitor.light import levelled
from auricle.host.ppg_core.driver import target_steps
from auricle.host.ppg_core.scaling import Light
from auricle.host.ppg_core.units import rebuild
from auricle.host.ptt_processor.extended_scaling import Stream
from auricle.host.ptt_processor.scaling import points_down
from auricle.recordings import resampling
from auricle.sim.loops.ecg_digital import closed_loop as ecg_closed_loop
from auricle.sim.loops.monitor.closed_loop import close_loop
from auricle.sim.loops.ppg_core.closed_loop import office_scene
from auricle.sim.tally import Tally
from auricle.spec import monitor as spec


class MonitorReplay(NamedTuple):
    """The rows, and what each core saw."""

    rows: list[Row]
    windows: list[Window]
    inverted: bool
    ppg: PpgReplay | None
    asic: ecg_digital.AsicReplay | None


class Inputs(NamedTuple):
    """What a host gives the monitor, the light at its front end, and the unscaled signals."""

    settings: dict[str, int]
    stream: Stream
    light: Light | None
    sampled: dict[str, resampling.Sampled]


def monitor_inputs(part: Part, *, bcg_mg: float | None, with_asic: bool) -> Inputs:
    electrical, optical = part.electrical, part.optical
    light = levelled(optical) if optical else None
    sampled = resampling.sample(electrical) if electrical else {}
    stream = monitor_scaling.plan(sampled or _silence(light), bcg_mg, part.stride)
    present = dict.fromkeys(electrical, 1) | {"ppg": bool(optical), "asic": with_asic}
    settings = {"sensors": spec.SENSORS.encode(**present), "samples": stream.samples}
    if light:
        settings["target"] = target_steps(light.target_a)
    return Inputs(settings, stream, light, sampled)


def replay_monitor(
    part: Part,
    *,
    detector: str,
    bcg_mg: float | None,
    tally: Tally | None,
    progress: Callable[[int, int], object],
) -> MonitorReplay:
    electrical, start_s, with_asic = part.electrical, part.start_s, detector == "asic"
    settings, stream, light, sampled = monitor_inputs(part, bcg_mg=bcg_mg, with_asic=with_asic)
    electrodes = ecg_digital.as_electrodes(electrical["ecg"]) if with_asic else None
    loop = close_loop(
        settings,
        stream.ecg_codes,
        stream.bcg_codes,
        (lambda: PpgFrontEnd(office_scene(light))) if light else None,
        EcgAsic(electrodes.values) if electrodes else None,
        tally,
        progress,
        part.waves,
    )

    ppg = asic = None
    if light and loop.entries:
        shown = int(np.ceil(light.duration_s * spec.STEP_HZ - spec.FIRST_ENTRY) / spec.FRAME) + 1
        entries = {name: column[: max(shown, 1)] for name, column in loop.entries.items()}
        ppg_settings = spec.ppg_settings(spec.REGISTERS.defaults() | settings)
        ppg = seen_light(light, start_s, rebuild(entries, ppg_settings))
    if electrodes and (run := loop.golden.asic):
        asic = ecg_digital.AsicReplay(
            start_s=start_s,
            electrodes_v=electrodes.values,
            missing=electrodes.missing,
            loop=ecg_closed_loop.Loop(beats=beats_from(run.entries, {}), golden=run),
        )
    windows, rows = [], []
    for number, report in enumerate(loop.reports):
        window, row = monitor_row(
            start_s,
            stream.stimulus(number),
            report,
            sampled,
            ppg.seen if ppg else None,
            real=stream.real,
            with_asic=with_asic,
        )
        windows += [window] * bool(electrical)
        rows.append(row)
    inverted = "ecg" in sampled and points_down(sampled["ecg"].values)
    return MonitorReplay(rows=rows, windows=windows, inverted=inverted, ppg=ppg, asic=asic)


def _silence(light: Light | None) -> dict[str, resampling.Sampled]:
    """A flat ECG that lasts as long, since the windows are counted in pairs."""
    count = len(light.ir) if light else 0
    return {"ecg": resampling.Sampled(np.zeros(count), np.zeros(count, bool))}
