"""Scoring our detectors, and their rivals, on annotated records."""

import importlib
import math
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from auricle.host import scoring
from auricle.host.readers import read_recording
from auricle.host.readers.wfdb_record import find_header
from auricle.host.recording import Recording
from auricle.sim.replay.pipeline import DETECTORS, replay
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError, ToolError

FORMAT = 1
RIVALS = {"xqrs": "wfdb.processing", "sleepecg": "sleepecg"}


def score(
    paths: Sequence[str | os.PathLike[str]],
    *,
    ecg: str | int = 0,
    detector: str = "ptt",
    build: str = "extended",
    engine: str = "rtl",
    start_s: float = scoring.LEARNING_S,
    progress: Callable[[int, int], object] | None = None,
) -> dict[str, Any]:
    """The object that ``auricle score --json`` prints, for WFDB records and folders of them."""
    if detector not in (*DETECTORS, *RIVALS):
        raise InputError(
            f"no detector {detector!r}; choose from {', '.join((*DETECTORS, *RIVALS))}"
        )
    if not 0 <= start_s < math.inf:
        raise InputError(f"--start is {start_s:g}; give 0 or more seconds")
    headers = list(dict.fromkeys(header for path in paths for header in _headers(Path(path))))
    if not headers:
        raise InputError("no record was given; give WFDB records, or folders of them")
    rows, scores, mismatches = [], [], list[str]()
    for header in headers:
        recording = read_recording(header)
        channel = recording.assign({"ecg": ecg})["ecg"]
        reference = scoring.read_reference(header, channel.rate_hz)
        if reference.beats_s[-1] < start_s:
            raise InputError(f"{header} has no beat after {start_s:g} s; give a smaller --start")
        alone = replace(recording, channels=(channel,))
        if detector in RIVALS:
            found_s = _rival(detector, alone)
        else:
            result = replay(alone, ecg=0, detector=detector, build=build, engine=engine)
            found_s = np.array([at_s for row in result.rows for at_s in row.r_peaks_s])
            mismatches += [f"{header.stem}: {message}" for message in result.mismatches]
        scores.append(scoring.ec57(reference, found_s, start_s))
        rows.append({"record": header.stem, **_figures(scores[-1])})
        if progress:
            progress(len(rows), len(headers))
    ours = detector not in RIVALS
    return {
        "format": FORMAT,
        "detector": detector,
        "build": build if detector == "ptt" else None,
        "engine": engine if ours else None,
        "matches_golden": not mismatches if ours and engine == "rtl" else None,
        "mismatches": mismatches,
        "start_s": start_s,
        "records": rows,
        "gross": _figures(scoring.total(scores)),
    }


def _headers(path: Path) -> list[Path]:
    if path.is_dir():
        found = [each for each in sorted(path.glob("*.hea")) if each.with_suffix(".atr").is_file()]
        if not found:
            raise InputError(
                f"{path} holds no annotated record; each needs a .hea and an .atr file"
            )
        return found
    header = find_header(path.with_suffix(".hea") if path.suffix == ".atr" else path)
    if not header:
        raise InputError(f"{path} is no WFDB record; give a .hea file with its .atr, or a folder")
    return [header]


def _rival(name: str, recording: Recording) -> Floats:
    try:
        module = importlib.import_module(RIVALS[name])
    except ImportError as error:
        raise ToolError(f"{name} is not installed; install it with `pip install {name}`") from error
    (channel,) = recording.channels
    samples = np.nan_to_num(channel.samples)
    try:
        if name == "xqrs":
            peaks = module.xqrs_detect(samples, channel.rate_hz, verbose=False)
        else:
            peaks = module.detect_heartbeats(samples, channel.rate_hz)
    except ValueError as error:
        raise InputError(
            f"{name} refused {recording.name} ({error}); leave that record out"
        ) from error
    return np.asarray(peaks, np.float64) / channel.rate_hz


def _figures(found: scoring.Score) -> dict[str, float | None]:
    matched, errors_ms = len(found.errors_s), 1e3 * found.errors_s
    return {
        "beats": found.true,
        "matched": matched,
        "missed": found.true - matched,
        "false": found.found - matched,
        "sensitivity": round(found.sensitivity, 3) if found.true else None,
        "predictivity": round(found.predictivity, 3) if found.found else None,
        "f1": round(found.f1, 3) if found.true else None,
        "error_mean_ms": round(float(errors_ms.mean()), 2) if matched else None,
        "error_sd_ms": round(float(errors_ms.std()), 2) if matched else None,
    }
