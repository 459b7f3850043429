"""An estimate of a core's energy, from its netlist's toggles on a recording."""

import io
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from auricle.analysis.replay import recording_parts
from auricle.analysis.replay.ecg_digital import as_electrodes
from auricle.analysis.replay.routes import OPTICAL
from auricle.analysis.run import roles
from auricle.analysis.synthetic_recording import record_subject
from auricle.flow.asic.cells import Netlist
from auricle.flow.output_files import write_files
from auricle.host.ppg_core.scaling import as_light
from auricle.host.ptt_processor import extended_scaling, scaling
from auricle.recordings import resampling
from auricle.recordings.recording import Channel, Recording
from auricle.sim.benches import simulators
from auricle.sim.benches.activity import CLOCKS_FILE, STIMULUS_FILE
from auricle.sim.benches.coverage import read_counts
from auricle.sim.benches.netlists import with_core
from auricle.sim.benches.runner import run_bench
from auricle.spec import ecg_digital as ecg
from auricle.spec import ptt_processor as ptt
from auricle.spec.cores import ECG_CONFIG, ECG_DIGITAL, PPG_CORE, PTT_PROCESSOR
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


def signals_for(core: str, recordings: Sequence[Recording]) -> tuple[str, dict[str, Channel]]:
    """The name and channels of the first that suits, or else of the synthetic subject."""
    for recording in (*recordings, record_subject(duration_s=_ECG_S, ppg=True)[0]):
        try:
            named = roles(recording, {})
        except InputError as error:
            raise InputError(
                f"{recording.name}: the energy needs channels whose names tell their roles; "
                "`auricle info` shows those"
            ) from error
        if found := {role: named[role] for role in _TAKES.get(core, ()) if role in named}:
            return recording.name, recording_parts.cut(found, 0, window_s=_ECG_S, settling_s=0)[
                0
            ].signals
    return "", {}


def pj_per_clock(
    netlist: Netlist, core: str, build: str, signals: Mapping[str, Channel], folder: Path
) -> float:
    """From reset, SPI and the results' reading included, at the library's supply."""
    stimulus = io.BytesIO()
    np.savez(stimulus, **_stimulus(core, build, signals))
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
    return netlist.energy_pj(toggles) / int((folder / CLOCKS_FILE).read_text())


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
