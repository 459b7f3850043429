"""``auricle run`` on a folder, or on several files."""

import json
import os
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import click

from auricle.cli.console import print_table, progress_bar, report_faults
from auricle.cli.outputs import ENDINGS, result_names, save
from auricle.cli.quantities import QUANTITIES
from auricle.host.calibration import INPUTS, read_calibration
from auricle.host.files import check_targets
from auricle.host.readers import READERS
from auricle.host.readers.folders import is_folder, recordings_in
from auricle.host.readers.wfdb_record import find_header
from auricle.sim import run
from auricle.sim.cohort import work_through, write_summary
from auricle.sim.cohort.journal import Done, stamps
from auricle.sim.cohort.workers import Workers
from auricle.sim.replay.derived import FROM_J
from auricle.sim.replay.pipeline import check_options
from auricle.sim.replay.result import FORMAT
from auricle.spec.errors import InputError, printable

TABLE = "summary.csv"
_VITALS = (
    *("heart_rate_bpm", "rj_ms", "ij_ms", "pulse_rate_bpm", "ratio_of_ratios"),
    *("bcg_rate_bpm", "pat_ms", "ptt_ms", *FROM_J, *INPUTS),
)
_COLUMNS = (
    *("recording", "results", "channels", "duration_s", "beats", *_VITALS),
    *("flags", "matches_golden", "error"),
)


def run_many(
    paths: Sequence[Path], options: dict[str, Any], out: Path, workers: Workers, *, as_json: bool
) -> int:
    for flag in ("port", "readings", "manoeuvre"):
        if options[flag] is not None:
            raise InputError(f"--{flag} is for a single recording; give one, or leave it out")
    check_options(*(options[key] for key in ("build", "detector", "engine", "bcg_mg")))
    if calibration := options["calibration"]:
        read_calibration(calibration)
        options = options | {"calibration": calibration.absolute()}
    files = _files(paths)
    root, out = Path(os.path.commonpath([file.parent for file in files])), out.absolute()
    names = [file.relative_to(root) for file in files]
    stems = _stems(names)
    targets = (out / name for stem in stems for name in result_names(stem))
    check_targets([out / TABLE, *targets], files)

    jobs = {
        stem: partial(_run_one, file, out / stem, **options)
        for stem, file in zip(stems, files, strict=True)
    }
    with progress_bar("Recordings") as progress:
        outcomes = work_through(jobs, workers, out, progress)
    rows: list[dict[str, Any]] = [
        {"recording": printable(str(name)), "results": printable(stem) if outcome.done else None}
        | outcome.value
        | {"error": outcome.error or None}
        for name, stem, outcome in zip(names, stems, outcomes, strict=True)
    ]
    write_summary(out / TABLE, _COLUMNS, map(_cells, rows), FORMAT, files)
    if as_json:
        click.echo(json.dumps({"format": FORMAT, "recordings": rows}))
    else:
        _print(rows)
        click.echo(f"Wrote {TABLE} and each recording's results in {printable(str(out))}")
    return report_faults(
        [f"{row['recording']}: {each}" for row in rows for each in row.get("mismatches", ())],
        [_named(row["recording"], row["error"]) for row in rows if row["error"]],
    )


def _named(name: str, error: str) -> str:
    return error if Path(name).name in error else f"{name}: {error}"


def _files(paths: Sequence[Path]) -> list[Path]:
    """Each once, by whatever names it was given."""

    def is_ours(path: Path) -> bool:
        stem = next((path.name.removesuffix(e) for e in ENDINGS if path.name.endswith(e)), None)
        with suppress(OSError):
            if path.name == TABLE:
                with path.open("rb") as file:
                    return file.read(100).startswith(",".join(_COLUMNS[:4]).encode())
            if stem:
                return path.with_name(stem + ENDINGS[0]).exists()
        return False

    found: dict[Path, Path] = {}
    for path in (Path(os.path.abspath(each)) for each in paths):  # noqa: PTH100
        with suppress(InputError, OSError):  # Reading it will say so.
            path = find_header(path) or path
        within = list(recordings_in(path, is_ours)) if is_folder(path) else [path]
        if not within:
            raise InputError(f"{path} holds no recording; give {', '.join(READERS)} files")
        for file in within:
            found.setdefault(file.parent.resolve() / file.name, file)
    if not found:
        raise InputError("--scheduler needs recordings; give files, or folders of them")
    return list(found.values())


def _stems(names: Sequence[Path]) -> list[str]:
    """Where each one's results go. Names that differ only in their endings keep those."""
    stems = [str(name.parent / name.stem) for name in names]
    for longer in ("{name}", "{name}.{number}"):
        counts = Counter(map(str.casefold, stems))
        stems = [
            longer.format(name=name, number=number) if counts[stem.casefold()] > 1 else stem
            for number, (name, stem) in enumerate(zip(names, stems, strict=True), 1)
        ]
    return stems


def _run_one(file: Path, stem: Path, **options: Any) -> Done:
    before = stamps([file])
    result = run(file, **options)
    report = result.as_dict()
    written, windows = save(result, report, stem.parent, stem.name), report["windows"]
    value = {
        **{key: report[key] for key in ("channels", "summary", "matches_golden", "mismatches")},
        "duration_s": round(windows[-1]["end_s"] - windows[0]["start_s"], 3),
        "beats": sum(window["beats"] for window in windows),
    }
    return Done(value, stamps(result.files) | before, stamps(written))


def _cells(row: dict[str, Any]) -> dict[str, Any]:
    summary, channels = row.get("summary", {}), row.get("channels", {})
    words = {
        "flags": " ".join(summary.get("flags", ())),
        "channels": "; ".join(f"{role}={name}" for role, name in channels.items()),
    }
    return {**row, **summary, **words}


def _print(rows: list[dict[str, Any]]) -> None:
    cells = list(map(_cells, rows))
    shown = {k: QUANTITIES[k] for k in _VITALS if any(row.get(k) is not None for row in cells)}
    print_table(
        ("Recording", "Beats", *(quantity.heading for quantity in shown.values()), "Flags"),
        (
            (
                row["recording"],
                row.get("beats"),
                *(quantity.show(row.get(key)) for key, quantity in shown.items()),
                "FAILED" if row["error"] else row["flags"],
            )
            for row in cells
        ),
    )
