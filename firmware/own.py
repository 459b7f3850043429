"""Where a vital of one's own joins the hub's program. docs/firmware.md has an example."""

from auricle.firmware.language import Array, State
from auricle.spec import monitor


class Own(State):
    """Their low 16 bits go out with the window's record, and they are then cleared."""

    words = Array(monitor.OWN_WORDS)


def each_motion(x_mg: int, y_mg: int, z_mg: int) -> None:
    """Called 50 times a second, if there are axes."""


def each_window() -> None:
    """Called when the window's other vitals have been measured."""
