"""Which of a recording's channels a replay uses."""

import logging
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from auricle.recordings.axes import find_axes
from auricle.recordings.lights import find_lights
from auricle.recordings.names import usual_role
from auricle.recordings.recording import Channel, Recording
from auricle.recordings.roles import OPTICAL, find_each
from auricle.recordings.waveforms import FLAT, why_no_waveform
from auricle.spec.errors import InputError

Choice = str | int | None
Choices = str | int | Sequence[str | int] | None
"""For an option that may name several channels."""
_ELECTRICAL = ("ecg", "bcg")
_say = logging.getLogger("auricle").info


class Signals(NamedTuple):
    """By role. Only the hub takes ``axes``."""

    main: dict[str, Channel]
    axes: dict[str, Channel]


def for_hub(recording: Recording, choices: Mapping[str, Choices], acc: Choices) -> Signals:
    lights = find_lights(recording, {**dict.fromkeys(OPTICAL), **choices, "acc": acc})
    wanted = {role: _one(role, choices.get(role)) for role in _ELECTRICAL}
    # With the light's place taken, a recording needs no other signal.
    taken = {"ppg": _index(recording, next(iter(lights.values()), None))}
    found = recording.assign(wanted | taken, optional=OPTICAL)
    electrical = {role: found[role] for role in _ELECTRICAL if role in found}
    return Signals(electrical | lights, find_axes(recording, acc))


def for_cores(recording: Recording, choices: Mapping[str, Choices], acc: Choices) -> Signals:
    """Of two optical channels that are no red and infrared, these cores take the first."""
    wanted = dict(choices)
    if (ppg := wanted.get("ppg")) is not None and len(two := find_each(recording, "ppg", ppg)) > 1:
        wanted["ppg"] = two[0]
        _say("Only the hub takes two PPG channels, so the first is used.")
    if acc is not None:
        _say("Only the hub takes axes, so --acc is unused.")
    return Signals(roles(recording, wanted), {})


def only_ecg_if_flat(recording: Recording) -> int | None:
    """Hardware that needs an ECG takes even that one, and reports no beats."""
    own = [(at, c) for at, c in enumerate(recording.channels) if usual_role(c.name) == "ecg"]
    flat = [at for at, each in own if why_no_waveform(each.samples, each.rate_hz) == FLAT]
    return flat[0] if len(flat) == len(own) == 1 else None


def roles(recording: Recording, choices: Mapping[str, Choices]) -> dict[str, Channel]:
    """The channels for any core but the hub."""
    wanted = {role: _one(role, choices.get(role)) for role in (*_ELECTRICAL, *OPTICAL)}
    found = recording.assign(wanted, optional=OPTICAL)
    electrical = {role: channel for role, channel in found.items() if role not in OPTICAL}
    return electrical | _optical(found, wanted)


def _optical(found: Mapping[str, Channel], choices: Mapping[str, Choice]) -> dict[str, Channel]:
    """Red with infrared, or else one channel. What the user chose comes before usual names."""
    chosen = {role for role in OPTICAL if choices[role] is not None}
    options = [roles for roles in ({"red", "ir"}, {"ppg"}, {"ir"}, {"red"}) if roles <= set(found)]
    best = max(options, key=lambda roles: len(roles & chosen), default=set())
    for role in chosen - best:
        _say("The PPG core takes one sensor; --%s is unused.", role)
    return {role: found[role] for role in OPTICAL if role in best}


def _one(role: str, choice: Choices) -> Choice:
    if choice is None or isinstance(choice, str | int) or not isinstance(choice, Sequence):
        return choice
    if len(choice) != 1:
        raise InputError(f"--{role} names {len(choice)} channels; give one")
    return choice[0]


def _index(recording: Recording, channel: Channel | None) -> int | None:
    return next((index for index, each in enumerate(recording.channels) if each is channel), None)
