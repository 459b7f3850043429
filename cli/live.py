"""``auricle live``."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from auricle.cli.options import channel_options
from auricle.spec.errors import InputError, printable

if TYPE_CHECKING:
    from auricle.host.live.session import Update


@click.command()
@click.option("--port", metavar="PORT", help="The serial port of a board that holds the hub.")
@click.option("--simulate", type=Path, metavar="FILE", help="Play this into a simulated board.")
@channel_options
@click.option("--swap-lights", is_flag=True, help="The MAX30102 is a clone: swap red and infrared.")
@click.option("--out", type=Path, metavar="DIR|FILE.csv", help="Record the raw samples there.")
@click.option("--json", "as_json", is_flag=True, help="Print each rate as a line of JSON.")
def command(
    port: str | None,
    simulate: Path | None,
    swap_lights: bool,
    out: Path | None,
    as_json: bool,
    **channels: Any,
) -> None:
    """Show a board's heart rate as it comes. No physical board has been tried.

    Before you put on electrodes, run the computer on its battery or use a USB isolator.
    """
    from auricle.host.live.session import updates
    from auricle.report.live_recording import LiveRecording

    if (port is None) == (simulate is None):
        raise InputError("give either --port PORT or --simulate FILE")
    recording = LiveRecording(out) if out else None
    drawing = sys.stdout.isatty() and not as_json
    if simulate:
        from auricle.analysis.live import read_scene, simulated

        scene = read_scene(simulate, **channels)
        following = simulated(scene, real_time=drawing, swap_lights=swap_lights)
    elif given := [name for name, value in channels.items() if value is not None]:
        raise InputError(f"--{given[0].replace('_', '-')} describes a file; it is for --simulate")
    else:
        following = updates(str(port), swap_lights=swap_lights)
    title = printable(f"A simulated board playing {simulate.name}" if simulate else str(port))
    showing = _drawn(title, swap_lights) if drawing else _printed(swap_lights, as_json=as_json)
    lost_frames = overflows = 0
    try:
        with suppress(KeyboardInterrupt), closing(following), showing as show:
            for update in following:
                if recording:
                    recording.add(update.samples)
                show(update)
                lost_frames = update.lost_frames
                overflows += int(update.samples["overflow"].sum())
    finally:
        if lost_frames:
            click.echo(f"{lost_frames} frames were lost on the serial link.", err=True)
        if overflows:
            click.echo(f"The MAX30102's FIFO overflowed in {overflows} ticks.", err=True)
        if recording and recording.ticks:
            click.echo(f"Wrote {printable(str(recording.path))}", err=True)


@contextmanager
def _drawn(title: str, swap_lights: bool) -> Iterator[Callable[["Update"], None]]:
    from rich.live import Live

    from auricle.report.live_display import LiveDisplay

    display = LiveDisplay(title, swap_lights=swap_lights)
    with Live(display, refresh_per_second=10):
        yield display.add


@contextmanager
def _printed(swap_lights: bool, *, as_json: bool) -> Iterator[Callable[["Update"], None]]:
    """The sensors' states go to standard error, each time that they change. So do warnings."""
    from auricle.report.live_display import (
        more_line,
        rate_line,
        sensor_lines,
        swap_warning,
        vitals_line,
    )

    said: list[str] = []

    def show(update: "Update") -> None:
        if len(update.samples["tick"]):
            lines = sensor_lines(update.samples)
            for line in (line for line in lines if line not in said):
                click.echo(line, err=True)
            said[:] = lines
        for rate in update.rates:
            click.echo(
                json.dumps(rate._asdict()) if as_json else f"{rate.time_s:g} s: {rate_line(rate)}"
            )
        for record in update.records:
            if not as_json:
                click.echo("\n".join(filter(None, (vitals_line(record), more_line(record)))))
            if warning := swap_warning(record, swap_lights=swap_lights):
                click.echo(warning, err=True)

    yield show
