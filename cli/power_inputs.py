"""Which of a user's signals a core's power is estimated on, scaled as for a replay."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from auricle.analysis.replay.ecg_digital import as_electrodes
from auricle.analysis.replay.hub import Units, hub_inputs
from auricle.analysis.replay.monitor import monitor_inputs
from auricle.analysis.replay.ptt_processor import replay_windows
from auricle.analysis.replay.recording_parts import Part
from auricle.analysis.signals import for_hub, roles
from auricle.analysis.synthetic_recording import record_subject
from auricle.flow.asic.liberty import Library
from auricle.flow.verilog import core_design
from auricle.host.ppg_core.scaling import as_light
from auricle.recordings.axes import AXES, g_per_unit
from auricle.recordings.readers import read_recording
from auricle.recordings.recording import Channel, Recording
from auricle.recordings.roles import OPTICAL
from auricle.sim.power import workloads
from auricle.sim.power.estimate import Estimate, estimate
from auricle.sim.power.workloads import Stretch, Workload
from auricle.spec import hub
from auricle.spec import ptt_processor as ptt
from auricle.spec.cores import ECG_CONFIG, ECG_DIGITAL, HUB, MONITOR, PPG_CORE, PTT_PROCESSOR, Core
from auricle.spec.errors import InputError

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
    return [
        partial(estimate_on, core, build, library, sources[core.name]) for core, build in builds
    ]


def estimate_on(core: Core[Any], build: str, library: Library, source: Source) -> Estimate:
    workload = workload_on(core.name, build, source.signals)
    return estimate(core, build, library, workload, f"{source.name} ({', '.join(source.signals)})")


def workload_on(
    core: str, build: str, signals: Mapping[str, Channel], stretch: Stretch | None = None
) -> Workload:
    """Signals that are too short are repeated."""
    stretch = stretch or workloads.USUAL_STRETCH[core]
    seconds = sum(stretch) + workloads.SPARE_S
    lasting = {role: _lasting(each, seconds) for role, each in signals.items()}
    in_windows = Part(0, lasting, stride=round(stretch.counted_s * ptt.SAMPLE_RATE_HZ))
    if core == PTT_PROCESSOR.name:
        measure = partial(replay_windows, in_windows, PTT_PROCESSOR.params(build))
        return lambda rig: workloads.drive_ptt_processor(rig, measure, stretch)
    if core == PPG_CORE.name:
        return lambda rig: workloads.drive_ppg_core(rig, as_light(lasting), stretch)
    if core == MONITOR.name:
        settings, stream, light, _ = monitor_inputs(in_windows, bcg_mg=None, with_asic=False)
        return lambda rig: workloads.drive_monitor(rig, settings, stream, light, stretch)
    if core == HUB.name:
        axes = {role: lasting[role] for role in AXES if role in lasting}
        units = Units(bcg_mg=None, axes_g=g_per_unit(axes, None))
        ticks = sum(round(each_s * hub.TICK_HZ) for each_s in stretch)
        settings, samples, *_ = hub_inputs(Part(0, lasting), ticks, units)
        return lambda rig: workloads.drive_hub(rig, settings, samples, stretch)
    electrodes_v = as_electrodes(lasting["ecg"]).values
    return lambda rig: workloads.drive_ecg_system(rig, electrodes_v, stretch)


def _lasting(channel: Channel, seconds: float) -> Channel:
    count = math.ceil(seconds * channel.rate_hz)
    return replace(channel, samples=np.resize(channel.samples[:count], count))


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
        main, axes = for_hub(recording, {}, None)
        return main if main.keys().isdisjoint(OPTICAL) else main | axes
    except InputError as error:
        raise InputError(
            f"{recording.name}: the power needs channels whose names tell their roles; "
            "`auricle info` shows those"
        ) from error
