"""Following a live board, or one that is simulated while its chips play a recording."""

import math
from collections.abc import Generator, Iterator
from contextlib import closing
from pathlib import Path

from auricle.analysis.live_scene import Scene, scene_of
from auricle.analysis.signals import Choices
from auricle.flow.tools import compiler
from auricle.host.live.session import Update, updates
from auricle.recordings.readers import read_recording
from auricle.sim.live.board import SimulatedBoard
from auricle.sim.live.pseudo_terminal import BAUD, plugged_in
from auricle.spec import hub


def read_scene(
    path: Path,
    *,
    fs: float | None = None,
    acc: Choices = None,
    acc_g: float | None = None,
    **choices: Choices,
) -> Scene:
    return scene_of(read_recording(path, fs), choices, acc, acc_g)


def simulated(
    scene: Scene, *, real_time: bool, swap_lights: bool = False
) -> Generator[Update, None, None]:
    """The same program as for a real port. It ends with the scene."""
    compiler()
    board = SimulatedBoard(scene.conditions)
    with plugged_in(board, scene.body, real_time=real_time) as port:
        yield from until(updates(port, swap_lights=swap_lights, baud=BAUD), scene.duration_s)


def until(following: Generator[Update, None, None], end_s: float) -> Iterator[Update]:
    """It goes on for the results that are on their way at that time, and leaves out all else."""
    ticks = math.floor(end_s * hub.TICK_HZ + 1e-6)
    windows = ticks // hub.REGISTERS["samples"].reset
    with closing(following):
        for update in following:
            kept = update.samples["tick"] < ticks
            yield update._replace(
                samples={name: column[kept] for name, column in update.samples.items()},
                rates=[rate for rate in update.rates if rate.time_s * hub.TICK_HZ <= ticks],
                intervals=[each for each in update.intervals if each.time_s <= end_s],
                records=[each for each in update.records if each["number"] < windows],
            )
            if (update.samples["tick"] >= ticks + hub.TICK_HZ).any():
                return
