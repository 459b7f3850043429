"""The signs of breathing, each as its change from one slot to the next."""

from auricle.firmware.common.arithmetic import limited, over, signed_over
from auricle.firmware.language import Array, State, wrapping
from auricle.spec.hub import breathing as spec

AT = {name: place for place, name in enumerate(spec.SERIES)}
RING = spec.SLOTS_KEPT - 1
_TURN_MARKS = spec.SLOTS_KEPT * spec.SLOT_MARKS
_HEIGHTS, _INTERVALS = (AT[name] * spec.SLOTS_KEPT for name in ("height", "interval"))


class Slots(State):
    """A ring for each series. The slot at ``turn`` is being filled, and has ``motions`` so far.

    ``start`` is the window's, in marks from the start of the rings.
    """

    rings = Array(len(spec.SERIES) * spec.SLOTS_KEPT)
    count = 0
    turn = 0
    motions = 0
    start = 0


class Levels(State):
    """Each input less its ``first`` value is made ``smooth``, and then added up twice."""

    first = Array(spec.LEVELS)
    smooth = Array(spec.LEVELS)
    total = Array(spec.LEVELS)
    ramp = Array(spec.LEVELS)
    last_ramp = Array(spec.LEVELS)
    last_rise = Array(spec.LEVELS)
    last_level = Array(spec.LEVELS)


class Last(State):
    """The good interval before."""

    length = 0
    energy = 0


def take_level(at: int, value: int) -> None:
    if not Slots.count | Slots.motions:
        Levels.first[at] = value
    smooth = Levels.smooth[at]
    smooth += value - Levels.first[at] - (smooth >> spec.SMOOTH_SHIFT)
    Levels.smooth[at] = smooth
    total = wrapping((smooth >> spec.SMOOTH_SHIFT - spec.LEVEL_SHIFT) + Levels.total[at])
    Levels.total[at] = total
    Levels.ramp[at] = wrapping(Levels.ramp[at] + total)


def end_motion() -> None:
    """Once each input's level has been taken."""
    Slots.motions += 1
    if Slots.motions < spec.SLOT_MOTIONS:
        return
    Slots.motions = 0
    for at in range(spec.LEVELS):
        rise = wrapping(Levels.ramp[at] - Levels.last_ramp[at])
        level = wrapping(rise - Levels.last_rise[at])
        change = wrapping(level - Levels.last_level[at]) >> spec.CHANGE_SHIFT
        Levels.last_ramp[at] = Levels.ramp[at]
        Levels.last_rise[at] = rise
        Levels.last_level[at] = level
        Slots.rings[at * spec.SLOTS_KEPT + Slots.turn] = limited(change, spec.MOST_CHANGE)
    Slots.count = min(Slots.count + 1, spec.FEWEST_SLOTS)
    Slots.turn = Slots.turn + 1 & RING
    Slots.rings[Slots.turn + _HEIGHTS] = Slots.rings[Slots.turn + _INTERVALS] = 0


def note_good_interval(mark: int, length: int, energy: int) -> None:
    """``energy`` is that of the QRS complex that ends it, or 0."""
    slot = over(Slots.start + mark + _TURN_MARKS, spec.SLOT_MARKS, 0) & RING
    if Last.length:
        Slots.rings[slot + _INTERVALS] += length - Last.length
    if Last.energy and energy:
        mean = energy + Last.energy >> 1
        Slots.rings[slot + _HEIGHTS] += signed_over(energy - Last.energy, mean, spec.HEIGHT_SHIFT)
    Last.length = length
    Last.energy = energy


def end_series(marks: int) -> None:
    """As a window of that length ends."""
    Slots.start += marks
    if Slots.start >= _TURN_MARKS:
        Slots.start -= _TURN_MARKS
