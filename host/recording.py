"""A recording in memory, and which of its channels plays which role."""

import logging
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError

MIN_RATE_HZ = 50
MAX_RATE_HZ = 10_000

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
    """Evenly spaced samples in any unit. NaN marks a missing one."""

    name: str
    rate_hz: float
    samples: Floats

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
            self._check_rate(index)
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

    def _check_rate(self, index: int) -> None:
        rate_hz = self.channels[index].rate_hz
        # The margin is for rates worked out from rounded timestamps.
        if not 0.999 * MIN_RATE_HZ <= rate_hz <= 1.001 * MAX_RATE_HZ:
            raise InputError(
                f"{self.name}: a sample rate of {rate_hz:g} Hz is outside "
                f"{MIN_RATE_HZ} to {MAX_RATE_HZ} Hz; give the true one with --fs"
            )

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
                if index not in taken and re.fullmatch(pattern, plain_name(channel.name))
            ]
            if len(found) > 1:
                raise InputError(
                    f"several channels could be the {role.upper()}, so give --{role}; "
                    + self._listing()
                )
            if found:
                self._check_rate(found[0])
                return {role: found[0]}
        return {}

    def _listing(self) -> str:
        channels = ", ".join(f"{i} {channel.name!r}" for i, channel in enumerate(self.channels))
        return f"choose by index or name from {self.name}: {channels}"


def plain_name(name: str) -> str:
    """A name in lower case, without a bracketed unit or punctuation."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"[(\[].*", "", name.casefold())))
