"""``auricle firmware``."""

from pathlib import Path
from typing import Any

import click

from auricle.cli.console import CHECK_FAILED, print_table
from auricle.cli.options import channel_options

_BUSIEST = 5


@click.command()
@click.argument("source", metavar="[FILE.py]", required=False, type=Path)
@click.option("--on", "path", type=Path, metavar="FILE", help="Try it on this recording.")
@click.option("--manoeuvre", metavar="NAME", help="Or on the synthetic subject: walk, tilt, ...")
@channel_options
@click.option("--engine", default="emulator", metavar="emulator|rtl", help="What runs it.")
@click.option("--out", type=Path, metavar="FILE", help="Write its image, if all went well.")
def command(
    source: Path | None,
    path: Path | None,
    manoeuvre: str | None,
    fs: float | None,
    out: Path | None,
    **options: Any,
) -> int:
    """Compile the hub's program with a vital of your own, and try it. FILE.py is run as Python."""
    from auricle.analysis.own_program import compile_file, try_program, write_image
    from auricle.analysis.synthetic_recording import put_through
    from auricle.recordings.readers import read_recording
    from auricle.spec import hub
    from auricle.spec.errors import InputError

    if path and manoeuvre:
        raise InputError("--manoeuvre is the synthetic subject's; leave it or --on out")
    program = compile_file(source)
    click.echo(f"It takes {program.fullness()}.")
    if path or manoeuvre:
        recording = read_recording(path, fs) if path else put_through(manoeuvre, axes=True)[0]
        trial = try_program(program, recording, **options)
        if source:
            rows = ((f"{end_s:g}", *words, "") for end_s, words in trial.own.items())
            print_table(("Until (s)", "own_0", "own_1", "own_2", "own_3", ""), rows)
        if total := trial.clocks_per_s.total():
            busiest = trial.clocks_per_s.most_common(_BUSIEST)
            shares = ", ".join(f"{name} {count / total:.0%}" for name, count in busiest)
            click.echo(f"It spends {total:,} of {hub.CLOCK_HZ:,} clocks a second: {shares}.")
        if trial.mismatches:
            click.echo("\n".join(trial.mismatches), err=True)
            return CHECK_FAILED
        click.echo("The hub's other results match the golden model.")
    if out:
        write_image(program, out)
        click.echo(f"Wrote {out}")
    return 0
