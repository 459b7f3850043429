"""``auricle run``."""

import json
from pathlib import Path
from typing import Any, NamedTuple

import click

from auricle.cli.console import CHECK_FAILED, print_table, progress_bar
from auricle.cli.outputs import save, title
from auricle.sim import run


class _Column(NamedTuple):
    """It is shown if the recording has one of ``roles``."""

    heading: str
    key: str
    form: str
    roles: set[str]


_COLUMNS = (
    _Column("Heart rate (bpm)", "heart_rate_bpm", ".1f", {"ecg", "bcg"}),
    _Column("RJ (ms)", "rj_ms", "", {"ecg", "bcg"}),
    _Column("IJ (ms)", "ij_ms", "", {"ecg", "bcg"}),
    _Column("Pulse (bpm)", "pulse_rate_bpm", ".1f", {"ppg", "red", "ir"}),
    _Column("Ratio of ratios", "ratio_of_ratios", ".3f", {"red"}),
)
_UNSHOWN = {"no_ppg", "no_transit_time"}  # They explain values that the table lacks.


@click.command()
@click.argument("file", required=False, type=Path)
@click.option("--ecg", metavar="C", help="The ECG channel's name, or its index from 0.")
@click.option("--bcg", metavar="C", help="The BCG channel's name, or its index from 0.")
@click.option("--ppg", metavar="C", help="A PPG channel, of either polarity and in any unit.")
@click.option("--red", metavar="C", help="The red PPG channel, with its DC.")
@click.option("--ir", metavar="C", help="The infrared PPG channel, with its DC.")
@click.option("--fs", type=float, metavar="HZ", help="The sample rate, in place of the file's.")
@click.option("--build", default="extended", show_default=True, help="The PTT processor's build.")
@click.option("--detector", default="ptt", metavar="ptt|asic", help="The core that finds R waves.")
@click.option("--engine", default="rtl", metavar="rtl|golden", help="golden needs no compiler.")
@click.option("--out", default="auricle-out", type=Path, metavar="DIR", help="Where results go.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")
def command(file: Path | None, out: Path, as_json: bool, **options: Any) -> int:
    """Replay a CSV or WFDB recording, or the synthetic subject, through the RTL."""
    with progress_bar("Replay") as progress:
        result = run(file, progress=progress, **options)
    paths = save(result, out)
    report = result.as_dict()
    if as_json:
        click.echo(json.dumps(report))
    else:
        click.echo(title(result))
        _print_vitals(report)
        if report["matches_golden"]:
            click.echo("The RTL matches the golden model in every window.")
        click.echo(f"Wrote {', '.join(path.name for path in paths)} in {out}")
    for mismatch in result.mismatches:
        click.echo(mismatch, err=True)
    return CHECK_FAILED if result.mismatches else 0


def _print_vitals(report: dict[str, Any]) -> None:
    rows = [(f"{w['start_s']:.1f}-{w['end_s']:.1f}", w["beats"], w) for w in report["windows"]]
    rows.append(("All", sum(beats for _, beats, _ in rows), report["summary"]))
    columns = [c for c in _COLUMNS if c.roles & report["channels"].keys()]
    print_table(
        ("Time (s)", "Beats", *(column.heading for column in columns), "Flags"),
        (
            (
                label,
                beats,
                *(vitals[c.key] and format(vitals[c.key], c.form) for c in columns),
                " ".join(flag for flag in vitals["flags"] if flag not in _UNSHOWN),
            )
            for label, beats, vitals in rows
        ),
    )
