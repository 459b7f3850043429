"""``auricle score``."""

import json
import os
from pathlib import Path
from typing import Any

import click

from auricle.cli.console import print_table, progress_bar, report_faults
from auricle.cli.options import cohort_options

_COLUMNS = {
    "beats": "Beats",
    "missed": "Missed",
    "false": "False",
    "sensitivity": "Se (%)",
    "predictivity": "+P (%)",
    "f1": "F1 (%)",
    "error_mean_ms": "Error (ms)",
    "error_sd_ms": "SD (ms)",
}


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=Path)
@click.option(
    "--ecg", default="0", metavar="C", help="The lead's name or index. Default: the first."
)
@click.option(
    "--detector", default="ptt", metavar="ptt|asic|xqrs|sleepecg", help="Ours, or a rival."
)
@click.option("--build", default="extended", show_default=True, help="The PTT processor's build.")
@click.option("--engine", default="rtl", metavar="rtl|golden", help="golden needs no compiler.")
@click.option(
    "--start", "start_s", default=300.0, metavar="S", help="Score from here. Default: 300."
)
@cohort_options
@click.option("--out", type=Path, metavar="DIR", help="For many records: auricle-out.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")
def command(paths: tuple[Path, ...], out: Path | None, as_json: bool, **options: Any) -> int:
    """Score a detector beat by beat on annotated WFDB records, or folders of them."""
    from auricle.analysis.score import score

    if out is None and (len(paths) > 1 or paths[0].is_dir()) and os.access(".", os.W_OK):
        out = Path("auricle-out")
    with progress_bar("Records") as progress:
        report = score(paths, out=out, keep_going=True, progress=progress, **options)
    if as_json:
        click.echo(json.dumps(report))
    else:
        named = (report[key] for key in ("detector", "build", "engine"))
        click.echo(f"{', '.join(filter(None, named))}; from {report['start_s']:g} s")
        rows = [*report["records"], {"record": "Gross", **report["gross"]}]
        print_table(
            ("Record", *_COLUMNS.values(), ""),
            ((row["record"], *(_cell(row[key]) for key in _COLUMNS), "") for row in rows),
        )
    return report_faults(report["mismatches"], [each["error"] for each in report["failed"]])


def _cell(value: float | None) -> object:
    return f"{value:.2f}" if isinstance(value, float) else value
