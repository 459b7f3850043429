"""``auricle run`` on a folder, or on several files."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from auricle.analysis.cohort.workers import Workers
from auricle.analysis.result import FORMAT
from auricle.cli.console import print_table, progress_bar, report_faults
from auricle.report.cohort_table import TABLE, VITALS, as_cells, run_cohort
from auricle.report.quantities import QUANTITIES
from auricle.spec.errors import printable


def run_many(
    paths: Sequence[Path], options: dict[str, Any], out: Path, workers: Workers, *, as_json: bool
) -> int:
    with progress_bar("Recordings") as progress:
        rows = run_cohort(paths, options, out, workers, progress)
    if as_json:
        click.echo(json.dumps({"format": FORMAT, "recordings": rows}))
    else:
        _print(rows)
        click.echo(
            f"Wrote {TABLE} and each recording's results in {printable(str(out.absolute()))}"
        )
    return report_faults(
        [f"{row['recording']}: {each}" for row in rows for each in row.get("mismatches", ())],
        [_named(row["recording"], row["error"]) for row in rows if row["error"]],
    )


def _named(name: str, error: str) -> str:
    return error if Path(name).name in error else f"{name}: {error}"


def _print(rows: list[dict[str, Any]]) -> None:
    cells = list(map(as_cells, rows))
    shown = {k: QUANTITIES[k] for k in VITALS if any(row.get(k) is not None for row in cells)}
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
