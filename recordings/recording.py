"""A recording, and which of its channels plays which role."""

import logging
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from auricle.recordings.samples import Samples
from auricle.spec.errors import InputError

MIN_RATE_HZ = 50
MAX_RATE_HZ = 10_000
OPTICAL = ("red", "ir", "ppg")
"""The roles of a PPG's channels."""

# Usual names for each role, in order of preference.
_ROLE_NAMES = {
    "ecg": (r"(.* )?(ecg|ekg)\d*( .*)?|(lead )?(ii|mlii)", r"(lead )?(i|iii|av[rlf]|v\d?|mcl\d?)"),
    "bcg": (r"(.* )?bcg\d*( .*)?",),
    "red": (r"((ppg|pleth|led|raw) ?)?red( ?(ppg|pleth|led|raw))?",),
    "ir": (r"((ppg|pleth|led|raw) ?)?(ir|infra ?red)( ?(ppg|pleth|led|raw))?",),
    "abp": (r"(abp|art|arterial( blood)? pressure)\d*( mmhg)?",),
    "ppg": (r"(.* )?(ppg|pleth|bvp)\d*( .*)?",),
}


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
    """Channels that all begin at ``start_s``. A time column is not a channel."""

    name: str
    channels: tuple[Channel, ...]
    start_s: float = 0.0
    synthetic: bool = False
    files: tuple[Path, ...] = ()

    def assign(
        self, choices: Mapping[str, str | int | None], *, optional: Collection[str] = ()
    ) -> dict[str, Channel]:
        """The channel for each role: the one chosen by name or index, else one with a usual name.

        A role that no channel fits is left out. Where two fit equally, nothing is guessed. An
        ``optional`` role that was not chosen gives a notice in place of an error, as long as some
        other role is filled.
        """
        taken = {role: self._find(role, c) for role, c in choices.items() if c is not None}
        if len(set(taken.values())) < len(taken):
            raise InputError(f"--{' and --'.join(taken)} name the same channel; {self._listing()}")
        for index in taken.values():
            check_rate(self.name, self.channels[index].rate_hz)
        for role in [role for role in choices if role not in taken]:
            try:
                taken |= self._by_usual_name(role, set(taken.values()))
            except InputError as error:
                if not (taken and role in optional):
                    raise
                logging.getLogger("auricle").info("Going on without --%s: %s", role, error)
        if not taken:
            flags = " or ".join(f"--{role}" for role in choices)
            raise InputError(f"no channel has a usual name, so give {flags}; {self._listing()}")
        return {role: self.channels[taken[role]] for role in choices if role in taken}

    def _find(self, role: str, choice: str | int) -> int:
        wanted = str(choice).strip()
        names = [channel.name for channel in self.channels]
        found = [] if isinstance(choice, int) else [i for i, n in enumerate(names) if n == wanted]
        found = found or [
            i
            for i, name in enumerate(names)
            if wanted == str(i)
            or (plain_name(name) == plain_name(wanted) != "" and not wanted.isdigit())
        ]
        if len(found) != 1:
            cause = "fits several channels" if found else "is no channel"
            raise InputError(f"--{role} {wanted!r} {cause}; {self._listing()}")
        return found[0]

    def _by_usual_name(self, role: str, taken: set[int]) -> dict[str, int]:
        for pattern in _ROLE_NAMES[role]:
            found = [
                index
                for index, channel in enumerate(self.channels)
                if index not in taken
                and any(
                    re.fullmatch(pattern, plain_name(n)) for n in (channel.name, channel.sensor)
                )
            ]
            if len(found) > 1:
                raise InputError(
                    f"several channels could be the {role.upper()}, so give --{role}; "
                    + self._listing()
                )
            if found:
                check_rate(self.name, self.channels[found[0]].rate_hz)
                return {role: found[0]}
        return {}

    def _listing(self) -> str:
        channels = ", ".join(f"{i} {channel.name!r}" for i, channel in enumerate(self.channels))
        return f"choose by index or name from {self.name}: {channels}"


def check_rate(source: object, rate_hz: float) -> None:
    # The margin is for rates worked out from rounded timestamps.
    if not 0.999 * MIN_RATE_HZ <= rate_hz <= 1.001 * MAX_RATE_HZ:
        in_ms = 0.999 * MIN_RATE_HZ <= 1000 * rate_hz <= 1.001 * MAX_RATE_HZ
        raise InputError(
            f"{source}: a sample rate of {rate_hz:g} Hz is outside {MIN_RATE_HZ} to {MAX_RATE_HZ} "
            f"Hz; give the true one with --fs{', or name times in ms time_ms' * in_ms}"
        )


def usual_role(name: str) -> str | None:
    """The first that a channel of this name could have."""
    roles = _ROLE_NAMES.items()
    return next((r for r, names in roles if re.fullmatch("|".join(names), plain_name(name))), None)


def plain_name(name: str) -> str:
    """A name in lower case, without a bracketed unit or punctuation."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"[(\[].*", "", name.casefold())))
