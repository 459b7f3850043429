"""The one or two optical channels that the hub takes."""

import logging
from collections.abc import Mapping, Sequence

from auricle.recordings import names, roles
from auricle.recordings.recording import Channel, Recording
from auricle.spec.errors import InputError

_say = logging.getLogger("auricle").info


def find_lights(recording: Recording, choices: Mapping[str, roles.Choices]) -> dict[str, Channel]:
    """``red`` and ``ir``, or ``ppg`` with or without ``second_ppg``, or nothing.

    The choice for ``ppg`` may name two channels. What was chosen comes before usual names, and a
    channel that was chosen for any other role, such as ``ecg`` or ``acc``, is not taken by name.
    """
    chosen = {
        role: roles.find_each(recording, role, choice)
        for role, choice in choices.items()
        if choice is not None
    }
    _check(recording, chosen)
    found = {role: chosen[role] for role in roles.OPTICAL if role in chosen}
    if "ppg" not in found or len(found) > 1:
        _add_by_name(recording, found, chosen)
    options = [each for each in (("red", "ir"), ("ppg",), ("ir",), ("red",)) if {*each} <= {*found}]
    best = max(options, key=lambda each: len(chosen.keys() & each), default=())
    for role in roles.OPTICAL:
        if role in chosen and role not in best:
            _say("The hub takes one optical sensor; --%s is unused.", role)
    lights = [recording.channels[index] for role in best for index in found[role]]
    if len(lights) > 1 and best == ("ppg",) and "ppg" not in chosen:
        _say(
            "%s: several channels could be the PPG, so the hub takes %r and %r; "
            "--ppg A,B chooses others.",
            *(recording.name, lights[0].name, lights[1].name),
        )
    return dict(zip(best if len(best) == 2 else ("ppg", "second_ppg"), lights, strict=False))


def _check(recording: Recording, chosen: Mapping[str, Sequence[int]]) -> None:
    listing = roles.listing(recording)
    for role in roles.OPTICAL:
        own = chosen.get(role, ())
        if len(own) > (2 if role == "ppg" else 1):
            most = "one or two" if role == "ppg" else "one"
            raise InputError(f"--{role} names {len(own)} channels, and takes {most}; {listing}")
        for other, theirs in chosen.items():
            if other != role and {*own} & {*theirs}:
                raise InputError(f"--{role} and --{other} name the same channel; {listing}")
        for each in (recording.channels[index] for index in own):
            roles.check_rate(f"{recording.name}, channel {each.name!r}", each.rate_hz, role)


def _add_by_name(
    recording: Recording, found: dict[str, list[int]], chosen: Mapping[str, list[int]]
) -> None:
    taken = {f"{role} {index}": index for role, own in chosen.items() for index in own}
    # Beside an ECG or a BCG, a channel named just `pulse` is not taken for a PPG.
    for index, channel in enumerate(recording.channels):
        if (role := names.usual_role(channel.name)) in ("ecg", "bcg"):
            taken[f"{role} {index}"] = index
    for role in roles.OPTICAL:
        if role in found or (role == "ppg" and ("red" in found and "ir" in found)):
            continue
        passed = list[tuple[str, str]]()
        try:
            best = roles.best_named(recording, role, taken, passed)
        except InputError as error:
            _say("Going on without --%s: %s", role, error)
            continue
        roles.say_passed(recording, passed)
        if best:
            found[role] = best[: 2 if role == "ppg" else 1]
            taken[role] = best[0]
            if role != "ppg" and len(best) > 1:
                name = recording.channels[best[0]].name
                _say("%s: several channels fit --%s; the first is %r.", recording.name, role, name)
