"""Print the monitor's tables, from the compiled RTL. The argument is the folder of recordings."""

import math
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from auricle.analysis.calibrate import fit_result
from auricle.analysis.calibrated_vitals import HostSide
from auricle.analysis.floating_point import floating_point
from auricle.analysis.result import Result
from auricle.analysis.run import replay
from auricle.analysis.synthetic_recording import record_subject, truth
from auricle.golden.manoeuvres import MANOEUVRES
from auricle.golden.subject import MEAN_SUBJECT
from auricle.recordings.readers import read_recording
from auricle.sim import run
from auricle.spec.errors import InputError


def checked(result: Result) -> dict[str, Any]:
    if result.mismatches:
        sys.exit(result.mismatches[0])
    return result.as_dict()


def spread(ours: Sequence[Any], theirs: Sequence[Any], windows: int | None = None) -> str:
    """The error, and the share of all ``windows`` that it is taken over."""
    errors = np.abs(np.array(ours, float) - np.array(theirs, float))
    share = f"in {np.isfinite(errors).sum()} of {windows or len(errors)} windows"
    return f"{np.nanmean(errors):.2f}, at most {np.nanmax(errors):.2f}, {share}"


def against_floats(result: Result, key: str, their_key: str) -> str:
    theirs = [window.get(their_key) for window in floating_point(result).windows]
    return spread([window[key] for window in checked(result)["windows"]], theirs)


def against_readings(result: Result, key: str) -> str:
    windows = checked(result)["windows"]
    ours, theirs = zip(*result.host.pairs(key, windows), strict=True)
    return spread(ours, theirs, len(windows))


def synthetic() -> None:
    print("In brackets: the windows that have a value, over which the error is taken.")
    print("| Manoeuvre | Windows | Moving | Trusted | Heart rate (bpm) | RJ (ms) | PTT (ms) |")
    for name in MANOEUVRES:
        report = checked(result := run(manoeuvre=name, core="monitor"))
        windows, errors = report["windows"], report["errors"]
        moving, trusted = (
            sum("moving" in w["flags"] for w in windows),
            sum(w["trusted"] for w in windows),
        )
        cells = (
            f"{errors[key]['mean_absolute']} ({len(result.host.pairs(key, windows))})"
            for key in ("heart_rate_bpm", "rj_ms", "ptt_ms")
        )
        print(f"| `{name}`", len(windows), moving, trusted, *cells, sep=" | ", end=" |\n")
        if name == "desaturation":
            constants = fit_result(result, math.inf)
    recording, body = record_subject(MEAN_SUBJECT, MANOEUVRES["desaturation"], seed=1, ppg=True)
    other = replay(recording, core="monitor", host=HostSide(None, constants, truth(body)))
    print("SpO2 with another seed:", against_readings(other, "spo2_percent"))


def real_bcg(data: Path) -> None:
    recording = read_recording(data / "bcg/ecg_bcg.csv")
    both, alone = (
        replay(recording, core="ptt_processor"),
        replay(replace(recording, channels=recording.channels[1:]), core="monitor"),
    )
    print("RJ against cross-correlation:", against_floats(both, "rj_ms", "rj_ms"))
    print("BCG alone, floating point:", against_floats(both, "heart_rate_bpm", "bcg_rate_bpm"))
    r_s, windows = np.array(checked(both)["r_peaks_s"]), checked(alone)["windows"]
    rates = [60 / np.diff(r_s[(r_s > w["start_s"]) & (r_s < w["end_s"])]).mean() for w in windows]
    print("BCG alone, RTL, one person:", spread([w["heart_rate_bpm"] for w in windows], rates))


def patient(stem: Path) -> None:
    result = run(f"{stem}_Signals.csv", readings=f"{stem}_Numerics.csv", core="monitor")
    report = checked(result)
    print(stem.name, "trusted", sum(window["trusted"] for window in report["windows"]))
    print("  heart rate:", against_readings(result, "heart_rate_bpm"))
    print("  PAT against floating point:", against_floats(result, "pat_ms", "pat_ms"))
    try:
        host = replace(result.host, calibration=fit_result(result, 120))
        print("  mean pressure:", replace(result, host=host).as_dict()["errors"]["map_mmhg"])
    except InputError as error:
        print("  mean pressure:", error)


if __name__ == "__main__":
    synthetic()
    real_bcg(Path(sys.argv[1]))
    for number in ("04", "22", "41"):
        patient(Path(sys.argv[1], f"bidmc/bidmc_{number}"))
