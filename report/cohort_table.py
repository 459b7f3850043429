"""The results of many recordings: each one's files, and a table with a row for each."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from auricle.analysis.calibrated_vitals import FROM_J
from auricle.analysis.calibration_file import INPUTS, read_calibration
from auricle.analysis.cohort import Table, work_through
from auricle.analysis.cohort.finding import find_recordings, result_stems
from auricle.analysis.cohort.journal import Done, stamps
from auricle.analysis.cohort.workers import Workers
from auricle.analysis.replay.options import Options
from auricle.analysis.result import FORMAT
from auricle.analysis.run import check_bcg_unit, checked_curve, run
from auricle.flow.output_files import check_targets
from auricle.report.result_files import ENDINGS, check_room, result_names, save
from auricle.spec.errors import InputError, printable

TABLE = "summary.csv"
VITALS = (
    *("heart_rate_bpm", "rj_ms", "ij_ms", "pulse_rate_bpm", "ratio_of_ratios"),
    *("bcg_rate_bpm", "pat_ms", "ptt_ms", *FROM_J, *INPUTS),
)
_COLUMNS = (
    *("recording", "results", "channels", "duration_s", "beats", *VITALS),
    *(
        "flags",
        "matches_golden",
        "error",
        "format",
        "confident",
        "confident_share",
        "shares",
        "file",
    ),
    *(
        "rmssd_ms",
        "sdnn_ms",
        "fibrillation_share",
        "breathing_per_min",
        "perfusion_percent",
        "steps",
    ),
)


def run_cohort(
    paths: Sequence[Path],
    options: dict[str, Any],
    out: Path,
    workers: Workers,
    progress: Callable[[int, int], object],
) -> list[dict[str, Any]]:
    """Replay each recording and save its results. Returns the table's rows."""
    for flag in ("port", "readings", "manoeuvre", "waves", "date"):
        if options[flag] is not None:
            raise InputError(f"--{flag} is for a single recording; give one, or leave it out")
    chosen = Options(**{key: options[key] for key in ("core", "build", "detector", "engine")})
    check_bcg_unit(options["bcg_mg"])
    constants = None
    if calibration := options["calibration"]:
        constants = read_calibration(calibration)
        options = options | {"calibration": calibration.absolute()}
    checked_curve(options["spo2_curve"], chosen, constants)
    files = find_recordings(paths, _is_result)
    root, out = Path(os.path.commonpath([file.parent for file in files])), out.absolute()
    names = [file.relative_to(root) for file in files]
    stems = result_stems(names)
    targets = (out / name for stem in stems for name in result_names(stem))
    check_targets(targets, files)
    table = Table(out / TABLE, _COLUMNS, files)

    jobs = {
        stem: partial(_run_one, file, out / stem, **options)
        for stem, file in zip(stems, files, strict=True)
    }
    outcomes = work_through(jobs, workers, out, progress)
    rows: list[dict[str, Any]] = [
        {"recording": printable(str(name)), "results": printable(stem) if outcome.done else None}
        | outcome.value
        | {"error": outcome.error or None}
        for name, stem, outcome in zip(names, stems, outcomes, strict=True)
    ]
    table.write(map(as_cells, rows), FORMAT)
    return rows


def _is_result(path: Path) -> bool:
    stem = next((path.name.removesuffix(e) for e in ENDINGS if path.name.endswith(e)), None)
    with suppress(OSError):
        if path.name == TABLE:
            with path.open("rb") as file:
                return file.read(100).startswith(",".join(_COLUMNS[:4]).encode())
        if stem:
            return path.with_name(stem + ENDINGS[0]).exists()
    return False


def _run_one(file: Path, stem: Path, **options: Any) -> Done:
    before = stamps([file])
    check_room(stem.parent, stem.name, file)
    result = run(file, **options)
    report = result.as_dict()
    written, windows = save(result, report, stem.parent, stem.name), report["windows"]
    value = {
        **{
            key: report[key]
            for key in ("file", "channels", "summary", "matches_golden", "mismatches")
        },
        "duration_s": round(windows[-1]["end_s"] - windows[0]["start_s"], 3),
        "beats": sum(window["beats"] for window in windows),
    }
    return Done(value, stamps(result.files) | before, stamps(written))


def as_cells(row: dict[str, Any]) -> dict[str, Any]:
    summary, channels = row.get("summary", {}), row.get("channels", {})
    words = {
        "flags": " ".join(summary.get("flags", ())),
        "channels": "; ".join(f"{role}={name}" for role, name in channels.items()),
        "shares": "; ".join(f"{k}={v:g}" for k, v in summary.get("shares", {}).items() if v),
    }
    return {**row, **summary, **words}
