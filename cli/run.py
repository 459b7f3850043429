"""``auricle run``."""

import json
from pathlib import Path
from typing import Any

import click

from auricle.cli.console import CHECK_FAILED, print_errors, print_table, progress_bar
from auricle.cli.options import cohort_options, replay_options
from auricle.report.quantities import QUANTITIES, columns, more_columns, rhythm_note, summary_basis
from auricle.spec.errors import printable

_MOST_ROWS = 200


@click.command()
@click.argument("paths", metavar="[FILE|FOLDER]...", nargs=-1, type=Path)
@replay_options
@click.option("--calibration", type=Path, metavar="FILE", help="From `auricle calibrate`.")
@click.option("--date", metavar="YYYY-MM-DD[THH:MM]", help="When it began, in place of the file's.")
@click.option("--build", default="extended", show_default=True, help="The PTT processor's build.")
@click.option("--port", metavar="PORT", help="Use the board on this serial port.")
@click.option("--waves", metavar="FROM:TO", help="Write the RTL's waveforms for these seconds.")
@cohort_options
@click.option("--out", default="auricle-out", type=Path, metavar="DIR", help="Where results go.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")
def command(
    paths: tuple[Path, ...],
    out: Path,
    as_json: bool,
    jobs: int | None,
    scheduler: str | None,
    **options: Any,
) -> int:
    """Replay recordings, or the synthetic subject, through the RTL."""
    from auricle.analysis.run import run
    from auricle.flow.copies import on_cores
    from auricle.flow.output_files import check_targets
    from auricle.recordings.readers.folders import is_folder
    from auricle.recordings.readers.kinds import stem_of
    from auricle.report.result_files import check_room, prepare_to_save, save, title

    if len(paths) > 1 or scheduler or any(map(is_folder, paths)):
        from auricle.analysis.cohort.workers import Workers
        from auricle.cli.run_many import run_many

        return run_many(paths, options, out, Workers(jobs, scheduler), as_json=as_json)
    if paths and paths[0].is_file():
        others = [options[name] for name in ("readings", "calibration") if options[name]]
        check_room(out, stem_of(paths[0]), paths[0], others)
    check_targets([out / "any.result.json"], ())
    with on_cores(jobs):
        with progress_bar("Replay") as show:

            def progress(done: int, total: int) -> None:
                show(done, total)
                # A longer replay keeps every core busy, and has no memory to spare.
                if done < total <= _MOST_ROWS:
                    prepare_to_save()

            result = run(*paths, progress=progress, **options)
        report = result.as_dict()
        written = save(result, report, out, stem_of(Path(result.source)))
    if as_json:
        click.echo(json.dumps(report))
    else:
        click.echo(title(result))
        _print_vitals(report)
        _print_rates(report)
        if basis := summary_basis(report):
            click.echo(basis)
        _print_more(report)
        print_errors(report)
        if report["matches_golden"]:
            click.echo("The RTL matches the golden model in every window.")
        click.echo(f"Wrote {', '.join(path.name for path in written)} in {printable(str(out))}")
    for mismatch in result.mismatches:
        click.echo(mismatch, err=True)
    return CHECK_FAILED if result.mismatches else 0


def _print_rates(report: dict[str, Any]) -> None:
    if "rates" in report:
        sure = [rate["bpm"] for rate in report["rates"] if rate["confident"]]
        span = f", from {min(sure):.0f} to {max(sure):.0f} bpm" if sure else ""
        total = len(report["rates"])
        click.echo(f"The hub gave a rate every 2 s. {len(sure)} of {total} are confident{span}.")


def _print_more(report: dict[str, Any]) -> None:
    shown = ((QUANTITIES.get(key), report["summary"].get(key)) for key in more_columns(report))
    if said := [f"{each.heading}: {each.show(value)}" for each, value in shown if each and value]:
        click.echo("; ".join(said) + ".")
    if note := rhythm_note(report):
        click.echo(note)


def _print_vitals(report: dict[str, Any]) -> None:
    rows = [(f"{w['start_s']:.1f}-{w['end_s']:.1f}", w["beats"], w) for w in report["windows"]]
    rows.append(("All", sum(beats for _, beats, _ in rows), report["summary"]))
    if len(rows) > _MOST_ROWS:
        click.echo(f"The {len(rows) - 1} windows are in the files.")
        rows = rows[-1:]
    shown = columns(report)
    # These explain values that the table then lacks.
    unshown = {"no_ppg"} if "pat_ms" in shown else {"no_ppg", "no_transit_time"}
    print_table(
        ("Time (s)", "Beats", *(quantity.heading for quantity in shown.values()), "Flags"),
        (
            (
                label,
                beats,
                *(quantity.show(vitals[key]) for key, quantity in shown.items()),
                " ".join(flag for flag in vitals["flags"] if flag not in unshown),
            )
            for label, beats, vitals in rows
        ),
    )
