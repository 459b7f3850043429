"""Scoring the hub's rates against a reference."""

import logging
import math
import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np

from auricle.analysis.cohort import Table, work_through
from auricle.analysis.cohort.finding import find_recordings
from auricle.analysis.cohort.journal import Done, stamps
from auricle.analysis.cohort.workers import Workers
from auricle.analysis.run import replay
from auricle.recordings import rate_reference
from auricle.recordings.axes import AXES, find_axes, g_per_unit
from auricle.recordings.lights import find_lights
from auricle.recordings.rate_reference import RateReference
from auricle.recordings.readers import read_recording
from auricle.recordings.readers.folders import is_notes
from auricle.recordings.readers.kinds import stem_of
from auricle.recordings.recording import Channel, Recording
from auricle.spec.errors import InputError, printable

FORMAT = 1
TABLE = "rate_scores.csv"
FIRST_GUESS_BPM = 75.0
"""What counts until the hub has given a rate."""
WRONG_BPM = 10
_COUNTS = ("rates", "compared", "confident", "confident_wrong")
_MEANS = ("mean_absolute_bpm", "confident_percent", "confident_wrong_percent")
_TABLES = (TABLE, "scores.csv", "summary.csv")


def score_rates(
    paths: Sequence[Path],
    options: Mapping[str, Any],
    *,
    reference: Path | None,
    start_s: float,
    out: Path | None,
    workers: Workers,
    keep_going: bool,
    progress: Callable[[int, int], object] | None,
) -> dict[str, Any]:
    """As :func:`score` with ``core="hub"``. ``options`` choose the channels and the engine."""
    g_per_unit({}, options["acc_g"])
    files = _recordings(paths, reference)
    if reference and len(files) > 1:
        raise InputError("--reference is for a single recording; give one, or leave it out")
    given = reference and reference.absolute()
    work = {str(file): partial(_score_one, file, given, start_s, **options) for file in files}
    workers = workers if len(files) > 1 else replace(workers, count=1)
    columns = ("record", "reference", *_COUNTS, *_MEANS, "error", "format")
    table = out and Table(out / TABLE, columns, [*files, *filter(None, [given])])
    outcomes = work_through(work, workers, out, progress, forgiving=keep_going and len(files) > 1)

    root = Path(os.path.commonpath([file.parent for file in files]))
    rows, failed, mismatches = [], [], list[str]()
    for file, outcome in zip(files, outcomes, strict=True):
        name = printable(str(file.relative_to(root)))
        if outcome.error:
            failed.append({"record": name, "error": outcome.error})
            continue
        rows.append({"record": name, **outcome.value["figures"]})
        mismatches += [f"{name}: {message}" for message in outcome.value["mismatches"]]
    overall: dict[str, Any] = {key: sum(row[key] for row in rows) for key in _COUNTS}
    for key in _MEANS:
        known = [row[key] for row in rows if row[key] is not None]
        overall[key] = round(mean(known), 3) if known else None
    if table:
        table.write([*rows, *failed, {"record": "Overall", **overall}], FORMAT)
    return {
        "format": FORMAT,
        "core": "hub",
        "engine": options["engine"],
        "matches_golden": not mismatches if options["engine"] == "rtl" else None,
        "mismatches": mismatches,
        "start_s": start_s,
        "records": rows,
        "overall": overall,
        "failed": failed,
    }


def compare(
    rates: Sequence[Mapping[str, Any]], reference: RateReference, from_s: float = -math.inf
) -> dict[str, Any]:
    """The figures for the ``rates`` of a result, from the time ``from_s`` on."""
    held, last_bpm = [], FIRST_GUESS_BPM
    for rate in rates:
        held.append(last_bpm := rate["bpm"] or last_bpm)
    time_s = np.array([rate["time_s"] for rate in rates], np.float64)
    errors = np.abs(held - reference.over(time_s))
    compared = (time_s >= from_s) & ~np.isnan(errors)
    sure = compared & np.array([rate["confident"] for rate in rates], bool)
    wrong = sure & (errors > WRONG_BPM)
    return {
        "rates": int(np.sum(time_s >= from_s)),
        "compared": int(compared.sum()),
        "confident": int(sure.sum()),
        "confident_wrong": int(wrong.sum()),
        "mean_absolute_bpm": round(float(errors[compared].mean()), 3) if compared.any() else None,
        "confident_percent": _percent(int(sure.sum()), int(compared.sum())),
        "confident_wrong_percent": _percent(int(wrong.sum()), int(sure.sum())),
    }


def _percent(part: int, whole: int) -> float | None:
    return round(100 * part / whole, 3) if whole else None


def _recordings(paths: Sequence[Path], reference: Path | None) -> list[Path]:
    """Less the files that hold their references, and earlier results."""

    def is_other(path: Path) -> bool:
        stems = (path.name[:at] for at, mark in enumerate(path.name) if mark == ".")
        is_result = any(path.with_name(f"{stem}.result.json").exists() for stem in stems)
        return path.name in _TABLES or is_notes(path) or (is_result and len(path.suffixes) > 1)

    if not paths:
        raise InputError("no recording was given; give files, or folders of them")
    files = find_recordings(paths, is_other)
    taken = {(f.parent, stem) for f in files for stem in rate_reference.reference_stems(f)}
    files = [file for file in files if (file.parent, stem_of(file).casefold()) not in taken]
    return [f for f in files if not reference or f.resolve() != reference.resolve()] or files


def _score_one(
    file: Path,
    given: Path | None,
    start_s: float,
    *,
    fs: float | None,
    acc_g: float | None,
    engine: str,
    invert_bcg: bool,
    **choices: Any,
) -> Done:
    inputs = stamps([file, file.with_suffix(".atr"), *filter(None, [given])])
    recording = read_recording(file, fs)
    if given:
        reference = rate_reference.read_reference(given, recording)
    else:
        reference, others = rate_reference.find_reference(file, recording)
        inputs |= stamps(others)
    signals, axes = _signals(recording, choices), find_axes(recording, choices["acc"])
    # The hub is shown these channels alone, so that it cannot find the ECG by its name.
    shown = (replace(each, name=role, sensor="") for role, each in (signals | axes).items())
    options: dict[str, Any] = {role: role for role in signals if role != "second_ppg"}
    options |= {"ppg": "ppg,second_ppg"} if "second_ppg" in signals else {}
    options |= {"acc": ",".join(AXES), "acc_g": g_per_unit(axes, acc_g)} if axes else {}
    options |= {"core": "hub", "engine": engine, "invert_bcg": invert_bcg}
    report = replay(replace(recording, channels=tuple(shown)), **options).as_dict()

    figures = compare(report["rates"], reference, recording.start_s + start_s)
    if not figures["rates"]:
        mend = "a smaller --start" if start_s else "a recording of 8 s or more"
        raise InputError(f"{file} has no window to score; give {mend}")
    if not figures["compared"]:
        raise InputError(
            f"{reference.source} covers none of the windows of {file}; "
            f"put its times on the recording's axis, which starts at {recording.start_s:.13g} s"
        )
    if figures["compared"] < 0.9 * figures["rates"]:
        logging.getLogger("auricle").info(
            "%s covers only %d of the %d windows; the others are not scored.",
            *(reference.source, figures["compared"], figures["rates"]),
        )
    value = {
        "figures": {"reference": printable(reference.source), **figures},
        "mismatches": report["mismatches"],
    }
    return Done(value, stamps(recording.files) | inputs)


def _signals(recording: Recording, choices: Mapping[str, Any]) -> dict[str, Channel]:
    """An ECG beside a PPG is where the reference comes from, so it is used only if chosen."""
    lights = find_lights(recording, choices)
    wanted = {role: choices[role] for role in ("ecg", "bcg")}
    if not lights:
        return recording.assign(wanted | {"ppg": None}, optional=("ppg",))
    found: dict[str, Channel] = {}
    for role, choice in wanted.items():
        if choice is not None:
            found |= recording.assign({role: choice})
        elif role == "bcg":
            with suppress(InputError):
                found |= recording.assign({role: None})
    return found | lights
