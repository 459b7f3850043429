"""A recording and its channels."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from auricle.recordings import roles
from auricle.recordings.channel import Channel as Channel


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

    def at_rate(self, rate_hz: float | None) -> "Recording":
        """``rate_hz`` replaces the fastest channel's, and the others keep their share of it."""
        if not rate_hz:
            return self
        fastest_hz = max(channel.rate_hz for channel in self.channels)
        own = (replace(c, rate_hz=rate_hz * (c.rate_hz / fastest_hz)) for c in self.channels)
        return replace(self, channels=tuple(own))
