"""Waveforms of a compiled core, for a stretch of a recording."""

from collections.abc import Callable
from dataclasses import dataclass, replace


@dataclass(frozen=True, kw_only=True)
class Waves:
    """The stretch, on the recording's own axis, and where the replay of it starts.

    ``write`` is called with a core's name and each next piece of its VCD file.
    """

    from_s: float
    to_s: float
    write: Callable[[str, bytes], object]
    core: str = ""
    start_s: float = 0.0
    speed: float = 1.0
    """Seconds of the recording in one of the simulation. Shortened slots make it more than 1."""

    def of(self, core: str, speed: float = 1.0) -> "Waves":
        return replace(self, core=core, speed=speed)
