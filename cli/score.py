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
_RATE_COLUMNS = {
    "rates": "Rates",
    "mean_absolute_bpm": "Error (bpm)",
    "confident_percent": "Confident (%)",
    "confident_wrong_percent": "Of those, wrong (%)",
}


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=Path)
@click.option("--ecg", metavar="C", help="The lead's name or index. Default: the first.")
@click.option(
    "--detector", default="ptt", metavar="ptt|asic|xqrs|sleepecg", help="Ours, or a rival."
)
@click.option("--build", default="extended", show_default=True, help="The PTT processor's build.")
@click.option("--engine", default="rtl", metavar="rtl|golden", help="golden needs no compiler.")
@click.option(
    "--start", "start_s", type=float, metavar="S", help="Score from here. Default: 300; hub: 0."
)
@click.option("--core", metavar="CORE", help="That core's beats; but `hub` scores its rates.")
@click.option("--reference", type=Path, metavar="FILE", help="Hub: true rates or beat times.")
@click.option("--ppg", metavar="A[,B]", help="Hub: one or two PPG channels.")
@click.option("--red", metavar="C", help="Hub: the red PPG channel.")
@click.option("--ir", metavar="C", help="Hub: the infrared PPG channel.")
@click.option("--acc", metavar="X,Y,Z", help="Hub: the three axes.")
@click.option("--acc-g", type=float, metavar="G", help="Hub: the g in one unit of the axes.")
@click.option("--bcg", metavar="C", help="Hub: the BCG channel.")
@click.option("--invert-bcg", is_flag=True, help="Hub: negate the BCG.")
@click.option("--fs", type=float, metavar="HZ", help="Hub: the sample rate.")
@cohort_options
@click.option("--out", type=Path, metavar="DIR", help="For many records: auricle-out.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")
def command(paths: tuple[Path, ...], out: Path | None, as_json: bool, **options: Any) -> int:
    """Score a detector beat by beat on annotated WFDB records, or the hub's rates.

    The hub is scored on recordings of any format, from their start. Beside a PPG it gets an ECG
    only if --ecg is given.
    """
    from auricle.analysis.score import score

    if out is None and (len(paths) > 1 or paths[0].is_dir()) and os.access(".", os.W_OK):
        out = Path("auricle-out")
    with progress_bar("Records") as progress:
        report = score(paths, out=out, keep_going=True, progress=progress, **options)
    if as_json:
        click.echo(json.dumps(report))
    elif options["core"] == "hub":
        click.echo(f"hub, {report['engine']}; from {report['start_s']:g} s")
        rows = [*report["records"], {"record": "Overall", "reference": "", **report["overall"]}]
        print_table(
            ("Record", *_RATE_COLUMNS.values(), "Reference"),
            (
                (row["record"], *(_cell(row[key]) for key in _RATE_COLUMNS), row["reference"])
                for row in rows
            ),
        )
    else:
        named = (report[key] for key in ("core", "detector", "build", "engine"))
        click.echo(f"{', '.join(filter(None, named))}; from {report['start_s']:g} s")
        rows = [*report["records"], {"record": "Gross", **report["gross"]}]
        print_table(
            ("Record", *_COLUMNS.values(), ""),
            ((row["record"], *(_cell(row[key]) for key in _COLUMNS), "") for row in rows),
        )
    return report_faults(report["mismatches"], [each["error"] for each in report["failed"]])


def _cell(value: float | None) -> object:
    return f"{value:.2f}" if isinstance(value, float) else value
