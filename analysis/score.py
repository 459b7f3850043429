"""Scoring our detectors, and their rivals, on annotated records. The hub's rates are apart."""

import math
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from auricle.analysis import ec57
from auricle.analysis.cohort import Table, work_through
from auricle.analysis.cohort.journal import Done, stamps
from auricle.analysis.cohort.workers import Workers
from auricle.analysis.replay.options import DETECTORS, Options
from auricle.analysis.run import replay
from auricle.analysis.score_rates import score_rates
from auricle.recordings import annotations
from auricle.recordings.errors import import_library
from auricle.recordings.readers import read_recording
from auricle.recordings.recording import Recording
from auricle.recordings.roles import Choices
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError, printable

FORMAT = 1
TABLE = "scores.csv"
RIVALS = {"xqrs": "wfdb.processing", "sleepecg": "sleepecg"}


class _DefaultLead(int):
    """The first lead, told apart from a choice of it: the hub takes an ECG only if it is chosen."""


class _DefaultStart(float):
    """Likewise, since the hub's rates are scored from the first."""


_FIRST_LEAD, _LEARNING_S = _DefaultLead(0), _DefaultStart(ec57.LEARNING_S)


def score(
    paths: Sequence[str | os.PathLike[str]],
    *,
    ecg: str | int = _FIRST_LEAD,
    detector: str = "ptt",
    build: str = "extended",
    engine: str = "rtl",
    start_s: float = _LEARNING_S,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    keep_going: bool = False,
    progress: Callable[[int, int], object] | None = None,
    core: str | None = None,
    reference: str | os.PathLike[str] | None = None,
    bcg: str | int | None = None,
    ppg: Choices = None,
    red: str | int | None = None,
    ir: str | int | None = None,
    acc: Choices = None,
    acc_g: float | None = None,
    fs: float | None = None,
    invert_bcg: bool = False,
) -> dict[str, Any]:
    """The object that ``auricle score --json`` prints, for WFDB records and folders of them.

    With ``out`` it writes a table there, and resumes from what an earlier call left. A bad record
    is an error, or with ``keep_going`` is listed under ``failed`` if there are others.

    With ``core="hub"`` it scores the hub's rates on recordings of any format. The arguments after
    ``core`` are for that alone.
    """
    if detector not in (*DETECTORS, *RIVALS):
        raise InputError(
            f"no detector {detector!r}; choose from {', '.join((*DETECTORS, *RIVALS))}"
        )
    if detector in DETECTORS:
        Options(build=build, detector=detector, engine=engine)
    if not 0 <= start_s < math.inf:
        raise InputError(f"--start is {start_s:g}; give 0 or more seconds")
    folder = None if out is None else Path(out)
    hub: dict[str, Any] = {"bcg": bcg, "ppg": ppg, "red": red, "ir": ir, "acc": acc}
    hub |= {"acc_g": acc_g, "fs": fs, "invert_bcg": invert_bcg}
    if core == "hub":
        if (detector, build) != ("ptt", "extended"):
            raise InputError("--core hub has its own detectors; leave out --detector and --build")
        return score_rates(
            [Path(path) for path in paths],
            hub | {"ecg": None if ecg is _FIRST_LEAD else ecg, "engine": engine},
            reference=None if reference is None else Path(reference),
            start_s=0.0 if start_s is _LEARNING_S else start_s,
            out=folder,
            workers=Workers(jobs, scheduler),
            keep_going=keep_going,
            progress=progress,
        )
    if core is not None:
        raise InputError(f"no core {core!r} to score; give --core hub, or leave it out for beats")
    for name, value in (hub | {"reference": reference}).items():
        if value is not None and value is not False:
            raise InputError(f"--{name.replace('_', '-')} is for scoring rates; add --core hub")
    ecg, start_s = 0 if ecg is _FIRST_LEAD else ecg, float(start_s)
    given = (each for path in paths for each in _headers(Path(path)))
    headers = {str(each.parent.resolve() / each.name): each for each in given}
    if not headers:
        raise InputError("no record was given; give WFDB records, or folders of them")
    options = {"ecg": ecg, "detector": detector, "build": build, "engine": engine}
    work = {key: partial(_score_one, Path(key), start_s, **options) for key in headers}
    forgiving = keep_going and len(headers) > 1
    workers = Workers(jobs if len(headers) > 1 else 1, scheduler)
    columns = ("record", *_figures(ec57.total([])), "error", "format")
    table = folder and Table(folder / TABLE, columns, list(headers.values()))
    outcomes = work_through(work, workers, folder, progress, forgiving=forgiving)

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
