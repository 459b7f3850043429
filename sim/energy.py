"""An estimate of the PTT processor's energy, from its netlist's toggles on a recording."""

import io
import re
from collections import Counter
from pathlib import Path

import numpy as np

from auricle.flow.cells import Netlist
from auricle.host import firmware, firmware_extended
from auricle.host.files import write_files
from auricle.host.recording import Recording
from auricle.sim import simulators
from auricle.sim.bench_runner import run_bench
from auricle.sim.benches.activity import CLOCKS_FILE, STIMULUS_FILE
from auricle.sim.coverage import read_counts
from auricle.sim.netlists import with_core
from auricle.spec import ptt
from auricle.spec.cores import PTT_PROCESSOR
from auricle.spec.errors import DeviceError

CHIP_SUPPLY_V = 0.43
_PAIRS = 10 * ptt.SAMPLE_RATE_HZ


def pj_per_clock(netlist: Netlist, build: str, recording: Recording, folder: Path) -> float:
    """Over its first 10 s, SPI and the results' reading included, at the library's supply."""
    sampled = firmware.sample(recording.assign(dict.fromkeys(("ecg", "bcg"))))
    extended = PTT_PROCESSOR.params(build).extended
    first = (
        firmware_extended.plan(sampled).stimulus(0) if extended else firmware.plan(sampled)[0][0]
    )
    ecg, bcg, stimulus = first.ecg_codes[:_PAIRS], first.bcg_codes[:_PAIRS], io.BytesIO()
    np.savez(stimulus, ecg=ecg, bcg=bcg, threshold=first.threshold, extended=extended)
    write_files(folder, {STIMULUS_FILE: stimulus.getvalue()})

    design = with_core(PTT_PROCESSOR.name, build, lambda _: netlist.verilog)
    result = run_bench("activity", design, simulators.choose("verilator"), 1, folder, counting=True)
    if result.failures:
        raise DeviceError(result.failures[0])
    toggles = Counter[int]()
    for keys, count in read_counts(folder):
        if keys["page"] == f"v_toggle/{PTT_PROCESSOR.name}" and (
            net := re.match(r"n(\d+)", keys["o"])
        ):
            toggles[int(net[1])] += count
    return netlist.energy_pj(toggles) / int((folder / CLOCKS_FILE).read_text())
