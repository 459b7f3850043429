"""An accelerometer's three axes among a recording's channels, and the g in their unit."""

import logging
import math
import re
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from auricle.recordings import names, roles
from auricle.recordings.limits import MAX_RATE_HZ
from auricle.recordings.recording import Channel, Recording
from auricle.spec.arrays import Floats
from auricle.spec.errors import InputError

AXES = ("acc_x", "acc_y", "acc_z")
MIN_RATE_HZ = 10
SEEN_S = 7
"""The unit is judged from this much of the start, which is over before the hub's first rate."""

_M_S2 = 9.80665
_UNITS = {
    r"g'?s?|gn|gforce": 1.0,
    r"mg|millig": 1e-3,
    r"m/?s(ec)?(-?2|²|⁻²|/?s(ec)?)|mps2": 1 / _M_S2,
}
_USUAL_GRAVITY = (1, _M_S2, 1000, *(2**bits for bits in range(5, 15)))
_MIDDLE_COUNTS = tuple(2 ** (bits - 1) for bits in (8, 10, 12, 14, 16))
_say = logging.getLogger("auricle").info


def find_axes(recording: Recording, choice: roles.Choices = None) -> dict[str, Channel]:
    """The three that were chosen, or else the one whole set that names show, or else none."""
    found = _by_name(recording) if choice is None else roles.find_each(recording, "acc", choice)
    if choice is not None and len(found) != len(AXES):
        raise InputError(
            f"--acc takes three channels as X,Y,Z, and was given {len(found)}; "
            f"{roles.listing(recording)}"
        )
    axes = [recording.channels[index] for index in found]
    for axis in axes:
        if not 0.999 * MIN_RATE_HZ <= axis.rate_hz <= 1.001 * MAX_RATE_HZ:
            cause = (
                f"{recording.name}, channel {axis.name!r}: {axis.rate_hz:g} Hz does not suit an "
                f"axis, which needs {MIN_RATE_HZ} to {MAX_RATE_HZ} Hz"
            )
            if choice is not None:
                raise InputError(f"{cause}; check --fs, or leave out --acc")
            _say("Going on without --acc: %s.", cause)
            return {}
    return dict(zip(AXES, axes, strict=False))


def _by_name(recording: Recording) -> list[int]:
    sets = defaultdict[str, list[tuple[str, int]]](list)
    for index, channel in enumerate(recording.channels):
        if names.is_other_motion(channel.sensor):
            continue
        if axis := names.axis(channel.name) or names.axis(channel.sensor):
            sets[axis.sensor].append((axis.label, index))
        elif names.is_accelerometer(channel.sensor) or names.is_accelerometer(channel.name):
            sets["unlabelled"].append(("", index))
    whole = {
        sensor: [index for _, index in sorted(own)]
        for sensor, own in sets.items()
        if sorted(label for label, _ in own) in ([*"xyz"], [*"012"], [*"123"], [""] * 3)
    }
    # Bare letters count only as a whole set, and only if no name says more.
    found = [own for sensor, own in whole.items() if sensor] or list(whole.values())
    if len(found) == 1:
        return found[0]
    if found or any(label for sensor, own in sets.items() if sensor for label, _ in own):
        cause = "several sets of axes" if found else "no one whole set of three axes"
        listing = roles.listing(recording)
        _say("Going on without --acc: there %s %s; %s", "are" if found else "is", cause, listing)
    return []


def g_per_unit(axes: Mapping[str, Channel], given: float | None = None) -> float:
    """``given``, or else what the axes state, or else an estimate from their first seconds."""
    if given is not None:
        if not 0 < given < math.inf:
            raise InputError(f"--acc-g is {given:g}; give the g in one unit of the axes, above 0")
        return given
    stated = {g for axis in axes.values() if (g := _stated_g(axis))}
    if len(stated) > 1:
        units = ", ".join(f"{axis.name!r} {axis.unit}".strip() for axis in axes.values())
        raise InputError(f"the axes differ in unit ({units}); convert them, or give --acc-g")
    if stated or not axes:
        return stated.pop() if stated else 1.0
    starts = [axis.samples[: int(SEEN_S * axis.rate_hz)] for axis in axes.values()]
    gravity, reason = _units_in_a_g([each[np.abs(each) < 1e100] for each in starts])
    _say(
        "The axes state no unit, so 1 g is taken as %.5g, %s; if it is not, give --acc-g.",
        *(gravity, reason),
    )
    return 1 / gravity


def _stated_g(axis: Channel) -> float | None:
    bracketed = re.findall(r"[(\[](.*)[)\]]", axis.name)
    suffix = re.findall(r"[_ ]([^_ ]+)$", axis.name)
    for text in (axis.unit, *bracketed, *suffix):
        unit = re.sub(r"[\s()^*·._]|(?<=[a-z])-(?=[a-z])", "", text.casefold())
        for pattern, g in _UNITS.items():
            if re.fullmatch(pattern, unit):
                return g
    return None


def _units_in_a_g(starts: list[Floats]) -> tuple[float, str]:
    """With the reason for it. However the arm swings, the mean acceleration is gravity."""
    if not all(map(len, starts)):
        return 1.0, "as they begin with a gap"
    mean = np.array([each.mean() for each in starts])
    size, swing = math.hypot(*mean), math.hypot(*(each.std() for each in starts))
    if size < max(0.4 * swing, 0.5):
        # No wrist keeps up 2 g, so a larger swing is in a smaller unit.
        gravity = next((unit for unit in (1, _M_S2, 1000) if swing < 2 * unit), swing)
        return gravity, "from their swing, as they show no gravity"
    middle = min(_MIDDLE_COUNTS, key=lambda counts: math.hypot(*(mean - counts)))
    about = math.hypot(*(mean - middle))
    # A range is 2 g or more each way. Signed counts may lie near a middle by chance.
    if about < 0.6 * middle and _misfit(size) > min(_misfit(about), 0.1):
        if about < middle / 40:
            return middle / 8, f"for a range of 8 g about {middle}, as they show no gravity"
        return _rounded(about), f"from gravity about a middle of {middle}"
    return _rounded(size), "from gravity"


def _nearest(gravity: float) -> float:
    return min(_USUAL_GRAVITY, key=lambda usual: abs(math.log(max(gravity, 1e-9) / usual)))


def _misfit(gravity: float) -> float:
    return abs(math.log(max(gravity, 1e-9) / _nearest(gravity)))


def _rounded(gravity: float) -> float:
    """A usual value if one is near, since a turning wrist shortens the mean."""
    return _nearest(gravity) if _misfit(gravity) < 0.3 else gravity
