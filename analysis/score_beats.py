"""Scoring our detectors, and their rivals, beat by beat on annotated records."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from auricle.analysis import ec57
from auricle.analysis.cohort import Table, work_through
from auricle.analysis.cohort.journal import Done, stamps
from auricle.analysis.cohort.workers import Workers
from auricle.analysis.replay.options import Options
from auricle.analysis.run import replay
from auricle.recordings import annotations
from auricle.recordings.errors import import_library
from auricle.recordings.readers import read_recording
from auricle.recordings.recording import Recording
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError, printable

FORMAT = 1
TABLE = "scores.csv"
RIVALS = {"xqrs": "wfdb.processing", "sleepecg": "sleepecg"}


def score_beats(
    paths: Sequence[Path],
    options: Mapping[str, Any],
    *,
    start_s: float,
    out: Path | None,
    workers: Workers,
    keep_going: bool,
    progress: Callable[[int, int], object] | None,
) -> dict[str, Any]:
    """As :func:`score` does for beats. ``options`` choose the lead and what detects its beats."""
    given = (each for path in paths for each in _headers(path))
    headers = {str(each.parent.resolve() / each.name): each for each in given}
    if not headers:
        raise InputError("no record was given; give WFDB records, or folders of them")
    work = {key: partial(_score_one, Path(key), start_s, **options) for key in headers}
    forgiving = keep_going and len(headers) > 1
    workers = workers if len(headers) > 1 else replace(workers, count=1)
    columns = ("record", *_figures(ec57.total([])), "error", "format")
    table = out and Table(out / TABLE, columns, list(headers.values()))
    outcomes = work_through(work, workers, out, progress, forgiving=forgiving)

    rows, scores, mismatches, failed = [], [], list[str](), []
    for header, outcome in zip(headers.values(), outcomes, strict=True):
        name, found = printable(header.stem), outcome.value
        if outcome.error:
            failed.append({"record": name, "error": outcome.error})
            continue
        scores.append(ec57.Score(found["true"], found["found"], np.array(found["errors_s"])))
        rows.append({"record": name, **_figures(scores[-1])})
        mismatches += [f"{name}: {message}" for message in found["mismatches"]]
    gross = _figures(ec57.total(scores))
    if table:
        table.write([*rows, *failed, {"record": "Gross", **gross}], FORMAT)
    detector, build, engine = (options[key] for key in ("detector", "build", "engine"))
    ours = detector not in RIVALS
    chosen = Options(core=options["core"], build=build, detector=detector) if ours else None
    return {
        "format": FORMAT,
        "core": chosen and chosen.core_for({"ecg"}),
        "detector": detector,
        "build": build if detector == "ptt" else None,
        "engine": engine if ours else None,
        "matches_golden": not mismatches if ours and engine == "rtl" else None,
        "mismatches": mismatches,
        "start_s": start_s,
        "records": rows,
        "gross": gross,
        "failed": failed,
    }


def _score_one(header: Path, start_s: float, *, ecg: str | int, **options: Any) -> Done:
    if not header.is_file():
        raise InputError(f"{header} is no WFDB record; give a .hea file with its .atr, or a folder")
    recording = read_recording(header)
    inputs = stamps([*recording.files, header.with_suffix(".atr")])
    channel = recording.assign({"ecg": ecg})["ecg"]
    reference = annotations.read_reference(header, channel.rate_hz)
    if reference.beats_s[-1] < start_s:
        raise InputError(f"{header} has no beat after {start_s:g} s; give a smaller --start")
    alone, mismatches = replace(recording, channels=(channel,)), list[str]()
    if options["detector"] in RIVALS:
        found_s = _rival(options["detector"], alone)
    else:
        result = replay(alone, ecg=0, **options)
        found_s = np.array([at_s for row in result.rows for at_s in row.r_peaks_s])
        mismatches += result.mismatches
    found = ec57.ec57(reference, found_s, start_s)
    value = found._asdict() | {"errors_s": found.errors_s.tolist(), "mismatches": mismatches}
    return Done(value, inputs)


def _headers(path: Path) -> list[Path]:
    if path.is_dir():
        found = [each for each in sorted(path.glob("*.hea")) if each.with_suffix(".atr").is_file()]
        if not found:
            raise InputError(
                f"{path} holds no annotated record; each needs a .hea and an .atr file"
            )
        return found
    named = path.suffix in (".hea", ".dat", ".mat", ".atr")
    return [path.with_suffix(".hea") if named else Path(f"{path}.hea")]


def _rival(name: str, recording: Recording) -> Floats:
    module = import_library(RIVALS[name])
    (channel,) = recording.channels
    samples = np.nan_to_num(channel.samples[:])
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


def _figures(found: ec57.Score) -> dict[str, float | None]:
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
