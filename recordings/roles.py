"""Which of a recording's channels plays which role."""

import logging
from collections.abc import Collection, Mapping, Sequence
from typing import Protocol

from auricle.recordings import names, waveforms
from auricle.recordings.channel import Channel
from auricle.recordings.limits import MAX_RATE_HZ
from auricle.spec.errors import InputError

Choices = str | int | Sequence[str | int] | None
"""One channel or several, by name or index. A string parts them with commas."""
OPTICAL = ("red", "ir", "ppg")
"""The roles of a PPG's channels."""
MIN_RATE_HZ, MIN_PPG_RATE_HZ = 50, 10
_MARGIN = 0.001  # For rates worked out from rounded timestamps.
_CALLED = {"ecg": "an ECG", "bcg": "a BCG", "abp": "an arterial pressure"}


class Named(Protocol):
    """A recording."""

    @property
    def name(self) -> str: ...
    @property
    def channels(self) -> Sequence[Channel]: ...


class _PassableError(InputError):
    """A role cannot be filled, which matters only if no other can."""


def assign(
    recording: Named, choices: Mapping[str, str | int | None], optional: Collection[str]
) -> dict[str, Channel]:
    """As :meth:`Recording.assign`."""
    channels, say = recording.channels, logging.getLogger("auricle").info
    taken = {role: _find(recording, role, c) for role, c in choices.items() if c is not None}
    if len(set(taken.values())) < len(taken):
        raise InputError(f"--{' and --'.join(taken)} name the same channel; {listing(recording)}")
    for role, index in taken.items():
        chosen = channels[index]
        check_rate(f"{recording.name}, channel {chosen.name!r}", chosen.rate_hz, role)
        if waveforms.why_no_waveform(chosen.samples, chosen.rate_hz) == waveforms.RAMP:
            say("--%s is channel %r, which %s.", role, chosen.name, waveforms.RAMP)
    unfilled, passed = dict[str, InputError](), list[tuple[str, str]]()
    is_chosen = bool(taken)
    for role in [role for role in choices if role not in taken]:
        try:
            taken |= _by_name(recording, role, taken, passed)
        except InputError as error:
            if not (is_chosen or role in optional or isinstance(error, _PassableError)):
                raise
            unfilled[role] = error
    if not taken:
        flags = " or ".join(f"--{role}" for role in choices)
        none = f"{passed[0][1]}, and no other" if passed else "no channel"
        nameless = f"{none} has a usual name, so give {flags}; {listing(recording)}"
        raise next(iter(unfilled.values()), InputError(nameless))
    say_passed(recording, passed)
    for role, cause in unfilled.items():
        say("Going on without --%s: %s", role, cause)
    return {role: channels[taken[role]] for role in choices if role in taken}


def say_passed(recording: Named, passed: Sequence[tuple[str, str]]) -> None:
    for role, fault in passed:
        logging.getLogger("auricle").info(
            "%s: %s, so it is not the %s unless --%s says so.",
            *(recording.name, fault, role.upper(), role),
        )


def check_rate(source: object, rate_hz: float, role: str) -> None:
    least_hz = MIN_RATE_HZ if role in _CALLED else MIN_PPG_RATE_HZ
    if rate_hz < (1 - _MARGIN) * least_hz:
        signal = _CALLED.get(role, "a PPG")
        raise _PassableError(
            f"{source}: {rate_hz:g} Hz is too slow for {signal}, which needs {least_hz} Hz or more"
        )
    if not rate_hz <= (1 + _MARGIN) * MAX_RATE_HZ:
        raise _PassableError(
            f"{source}: {rate_hz:g} Hz is over the limit of {MAX_RATE_HZ} Hz; "
            "resample it to a lower rate"
        )


def _find(recording: Named, role: str, choice: str | int) -> int:
    wanted = str(choice).strip()
    given = [channel.name for channel in recording.channels]
    found = [] if isinstance(choice, int) else [i for i, n in enumerate(given) if n == wanted]
    found = found or [
        i
        for i, name in enumerate(given)
        if wanted == str(i)
        or (names.plain_name(name) == names.plain_name(wanted) != "" and not wanted.isdigit())
    ]
    if len(found) != 1:
        cause = "fits several channels" if found else "is no channel"
        raise InputError(f"--{role} {wanted!r} {cause}; {listing(recording)}")
    return found[0]


def find_each(recording: Named, role: str, choices: Choices) -> list[int]:
    """The index of each channel chosen. A channel's own name may hold commas."""
    if isinstance(choices, str):
        own = {channel.name.strip().casefold() for channel in recording.channels}
        pieces, parted = choices.split(","), list[str | int]()
        while pieces:
            runs = (n for n in range(len(pieces), 1, -1) if _joined(pieces[:n]).casefold() in own)
            count = next(runs, 1)
            parted.append(_joined(pieces[:count]))
            del pieces[:count]
        choices = parted
    each = [choices] if isinstance(choices, int) else choices or ()
    found = [_find(recording, role, choice) for choice in each]
    if len(set(found)) < len(found):
        raise InputError(f"--{role} names one channel twice; {listing(recording)}")
    return found


def _joined(pieces: Sequence[str]) -> str:
    return ",".join(pieces).strip()


def _by_name(
    recording: Named, role: str, taken: Mapping[str, int], passed: list[tuple[str, str]]
) -> dict[str, int]:
    own = list[tuple[str, str]]()
    found = best_named(recording, role, taken, own)
    if len(found) > 1:
        is_usual = _candidates(recording, role, taken)[found[0]] < names.LIKELY
        raise (InputError if is_usual else _PassableError)(
            f"several channels could be the {role.upper()}, so give --{role}; {listing(recording)}"
        )
    passed += own
    return {role: found[0]} if found else {}


def best_named(
    recording: Named, role: str, taken: Mapping[str, int], passed: list[tuple[str, str]]
) -> list[int]:
    """The best names among the channels that hold a waveform, or else among the dead ones.

    A sensor may be dead if its channel is named for nothing but the signal. A flat channel counts
    as that only if no other is alive, so that such a recording is reported to have no beats.
    ``passed`` gains the role and the fault of each channel whose samples ruled it out.
    """
    channels, ranks = recording.channels, _candidates(recording, role, taken)
    faults: dict[int, str | None] = {}
    slow, dead = list[InputError](), list[int]()
    for index in sorted(ranks, key=ranks.__getitem__):
        if any(ranks[other] < ranks[index] and not why for other, why in faults.items()):
            break
        each = channels[index]
        fault = waveforms.why_no_waveform(each.samples, each.rate_hz)
        is_named = names.is_just_a_signal(each.name)
        try:
            if is_named or fault in (None, waveforms.FLAT):
                check_rate(f"{recording.name}, channel {each.name!r}", each.rate_hz, role)
            is_vague = ranks[index] >= names.POSSIBLE
            if is_vague and waveforms.could_be_a_rate(each.samples, each.rate_hz):
                fault = "may be a rate in beats a minute"
            faults[index] = fault
            dead += [index] * (
                _is_all_dead(recording, taken) if fault == waveforms.FLAT else is_named
            )
        except InputError as error:
            # A slow `pulse` is a rate.
            slow += [error] * (ranks[index] < names.POSSIBLE)
    found = [index for index, why in faults.items() if not why]
    found = found or dead
    found = [index for index in found if ranks[index] == ranks[found[0]]]
    if slow and not found:
        raise slow[0]
    if len(found) == 1 and (why := faults[found[0]]) not in (None, waveforms.FLAT):
        logging.getLogger("auricle").info(
            "%s: channel %r %s; if another is the %s, give --%s.",
            *(recording.name, channels[found[0]].name, why, role.upper(), role),
        )
    passed += [
        (role, f"channel {channels[index].name!r} {why}")
        for index, why in faults.items()
        if why and index not in found
    ]
    return found


def _is_all_dead(recording: Named, taken: Mapping[str, int]) -> bool:
    named = enumerate(recording.channels)
    own = (
        c
        for at, c in named
        if at in taken.values() or names.usual_role(c.name) or names.usual_role(c.sensor)
    )
    return all(waveforms.why_no_waveform(c.samples, c.rate_hz) == waveforms.FLAT for c in own)


def _candidates(recording: Named, role: str, taken: Mapping[str, int]) -> dict[int, int]:
    """The rank of each free channel whose name or sensor fits the role."""

    def ranks(role: str) -> dict[int, int]:
        fits = (
            [rank for n in (each.name, each.sensor) if (rank := names.rank(n, role)) is not None]
            for each in recording.channels
        )
        return {index: min(own) for index, own in enumerate(fits) if own}

    found = {index: rank for index, rank in ranks(role).items() if index not in taken.values()}
    if role in ("red", "ir") and not ranks("ir" if role == "red" else "red"):
        # Without the other colour, `finger_ppg_ir` is simply the PPG.
        plain = {index for index, rank in ranks("ppg").items() if rank < names.LIKELY}
        return {i: rank for i, rank in found.items() if rank < names.LIKELY or not plain}
    if role == "ppg" and taken:
        worst = names.POSSIBLE if taken.keys().isdisjoint(OPTICAL) else names.LIKELY
        return {index: rank for index, rank in found.items() if rank < worst}
    return found


def listing(recording: Named) -> str:
    channels = ", ".join(f"{i} {each.name!r}" for i, each in enumerate(recording.channels))
    return f"choose by index or name from {recording.name}: {channels}"
