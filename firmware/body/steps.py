"""Steps: swings of the acceleration's size that come at an even pace."""

from auricle.firmware.common.arithmetic import limited
from auricle.firmware.language import State
from auricle.firmware.record.words import WORD, Record
from auricle.firmware.stillness.axes import Axes
from auricle.spec import hub
from auricle.spec.hub import body as spec


class Sums(State):
    """Leaky ones: two quick in a row, a slow one after them, and one of the swing's size."""

    first = 0
    second = 0
    slow = 0
    size = 0


class Pace(State):
    """``gap`` is the time since the last step, and ``row`` counts the even ones."""

    is_up = 1
    gap = spec.LONGEST_STEP
    last_gap = 0
    row = 0


def count_steps() -> None:
    """At each tick of the axes."""
    square = 0
    for at in range(len(hub.AXES)):
        value = limited(Axes.value[at], spec.MOST_AXIS) >> spec.AXIS_SHIFT
        square += value * value
    Sums.first += (square >> spec.SQUARE_SHIFT << 1) - (Sums.first >> spec.QUICK_SHIFT)
    Sums.second += (Sums.first >> spec.QUICK_SHIFT << 1) - (Sums.second >> spec.QUICK_SHIFT)
    swing = Sums.second >> spec.QUICK_SHIFT
    Sums.slow += swing - (Sums.slow >> spec.SLOW_SHIFT)
    swing -= Sums.slow >> spec.SLOW_SHIFT
    size = abs(swing)
    Sums.size += (size >> 2) - (Sums.size >> spec.SIZE_SHIFT)
    if Pace.gap < spec.LONGEST_STEP:
        Pace.gap += 1
    if size > spec.LEAST_SWING_OF_A_STEP and size > Sums.size >> spec.SIZE_SHIFT - 1:
        if swing > 0 and not Pace.is_up and Pace.gap >= spec.SHORTEST_STEP:
            _take_step()
        Pace.is_up = swing > 0


def _take_step() -> None:
    if Pace.gap == spec.LONGEST_STEP:
        Pace.row = 1
    elif Pace.gap < Pace.last_gap << 1 and Pace.last_gap < Pace.gap << 1:
        Pace.row = min(Pace.row + 1, spec.STEPS_IN_A_ROW + 1)
    else:
        Pace.row = 2 if Pace.row < spec.STEPS_IN_A_ROW else 1
    if Pace.row >= spec.STEPS_IN_A_ROW:
        Record.words[WORD["steps"]] += Pace.row if Pace.row == spec.STEPS_IN_A_ROW else 1
    Pace.last_gap = Pace.gap
    Pace.gap = 0
