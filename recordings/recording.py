"""A recording and its channels."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from auricle.recordings import roles
from auricle.recordings.samples import Samples
from auricle.spec.errors import InputError


@dataclass(frozen=True)
class Channel:
    """Evenly spaced samples in any unit. NaN marks a missing one.

    ``sensor`` is its kind, if the file gives that apart from its name. In a part of a recording,
    the first sample may come ``early_s`` before the part's start.
    """

    name: str
    rate_hz: float
    samples: Samples
    unit: str = ""
    sensor: str = ""
    early_s: float = 0.0

    @property
    def duration_s(self) -> float:
        return len(self.samples) / self.rate_hz - self.early_s

    @property
    def last_s(self) -> float:
        return (len(self.samples) - 1) / self.rate_hz - self.early_s

    def __post_init__(self) -> None:
        if not len(self.samples):
            raise InputError(f"channel {self.name!r} holds no samples; give a longer recording")


@dataclass(frozen=True)
class Recording:
    """Channels that all begin at ``start_s``. A column named just as time is not one.

    ``date`` is when that was, if the file says. With no zone, it is by the recorder's own clock.
    """

    name: str
    channels: tuple[Channel, ...]
    start_s: float = 0.0
    synthetic: bool = False
    files: tuple[Path, ...] = ()
    date: datetime | None = None

    def assign(
        self, choices: Mapping[str, str | int | None], *, optional: Collection[str] = ()
    ) -> dict[str, Channel]:
        """The channel for each role: the one chosen by name or index, else one whose name fits.

        A role that no channel fits is left out. Where two fit equally, nothing is guessed. As long
        as some role is filled, an ``optional`` one that was not chosen gives a notice in place of
        an error. So does any role whose channel is too slow, or holds no waveform.
        """
        return roles.assign(self, choices, optional)
