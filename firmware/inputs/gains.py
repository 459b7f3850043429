"""Taking out an input's offset, and setting its gain.

Only an input's steps are scaled. So a change of gain makes no step, and an offset has no effect.
"""

from auricle.firmware.common.arithmetic import over
from auricle.firmware.language import Array, State
from auricle.spec.hub import gains as spec

ECG, BCG, LIGHT, SECOND_LIGHT = range(4)
_COUNT = 4
_NO_LOW = 1 << 20


class Gains(State):
    """For each input. ``level`` is the range that its gain is for, from the last three blocks'.

    Both are 0 until the input has moved.
    """

    last = Array(_COUNT)
    low = Array(_COUNT)
    high = Array(_COUNT)
    older = Array(_COUNT)
    oldest = Array(_COUNT)
    level = Array(_COUNT)
    gain = Array(_COUNT)
    leak = Array(_COUNT)
    limit = Array(_COUNT)
    total = Array(_COUNT)
    is_first_light_dead = 0


def levelled(at: int, value: int) -> int:
    """The sum, with its fraction. A step of over twice the usual range counts as no more."""
    if value < Gains.low[at]:
        Gains.low[at] = value
    if value > Gains.high[at]:
        Gains.high[at] = value
    step = value - Gains.last[at]
    Gains.last[at] = value
    most = Gains.level[at] << 1
    if step > most:
        step = most
    elif step + most < 0:
        step = -most
    total = Gains.total[at]
    total += step * Gains.gain[at] - (total * Gains.leak[at] >> 15)
    most = Gains.limit[at]
    if total > most:
        total = most
    elif total + most < 0:
        total = -most
    Gains.total[at] = total
    return total


def prepare_gains() -> None:
    _prepare(ECG, 1 << 15 - spec.ECG.leak, spec.ECG.limit << spec.ECG.fraction)
    _prepare(BCG, 1 << 15 - spec.BCG.leak, spec.BCG.limit << spec.BCG.fraction)
    for at in range(LIGHT, _COUNT):
        _prepare(at, 1 << 15 - spec.LIGHT.leak, spec.LIGHT.limit << spec.LIGHT.fraction)


def _prepare(at: int, leak: int, limit: int) -> None:
    Gains.leak[at] = leak
    Gains.limit[at] = limit
    Gains.low[at] = _NO_LOW


def set_gains(bcg_in_mg: int) -> None:
    """As a block ends. Both lights get one gain, which keeps their ratio.

    It is for the first, unless that alone was flat, as a saturated one is.
    """
    Gains.is_first_light_dead = _is_flat(LIGHT) and not _is_flat(SECOND_LIGHT)
    if Gains.is_first_light_dead:
        Gains.low[LIGHT], Gains.high[LIGHT] = Gains.low[SECOND_LIGHT], Gains.high[SECOND_LIGHT]
    Gains.low[SECOND_LIGHT], Gains.high[SECOND_LIGHT] = _NO_LOW, 0
    _follow(ECG, spec.ECG.target << spec.ECG.fraction, spec.ECG.pace)
    _follow(BCG, spec.BCG.target << spec.BCG.fraction, spec.BCG.pace)
    _follow(LIGHT, spec.LIGHT.target << spec.LIGHT.fraction, spec.LIGHT.pace)
    Gains.level[SECOND_LIGHT] = Gains.level[LIGHT]
    Gains.gain[SECOND_LIGHT] = Gains.gain[LIGHT]
    if bcg_in_mg:
        Gains.level[BCG] = spec.BCG.limit
        Gains.gain[BCG] = 1 << spec.BCG.fraction


def _is_flat(at: int) -> bool:
    return Gains.high[at] - Gains.low[at] < spec.FLAT_RANGE


def _follow(at: int, target: int, pace: int) -> None:
    newest = Gains.high[at] - Gains.low[at]
    Gains.low[at] = _NO_LOW
    Gains.high[at] = 0
    if newest < spec.FLAT_RANGE:
        return
    newest = max(newest, spec.LEAST_RANGE)
    if not Gains.level[at]:
        Gains.level[at] = newest
        Gains.older[at] = newest
        Gains.oldest[at] = newest

    # The median of three is the newest, unless the other two lie on one side of it.
    older, oldest = Gains.older[at], Gains.oldest[at]
    Gains.older[at], Gains.oldest[at] = newest, older
    newest = min(max(newest, min(older, oldest)), max(older, oldest))
    level = Gains.level[at]
    if pace == spec.Pace.GLIDES and newest <= level * spec.JUMP and level <= newest * spec.JUMP:
        newest = (newest - level >> spec.GLIDE_SHIFT) + level
    if pace == spec.Pace.FALLS_SLOWLY and newest > (level >> spec.FALL_SHIFT) + level:
        newest = (level >> spec.FALL_SHIFT) + level
    if (
        pace == spec.Pace.HOLDS
        and newest <= level << spec.HOLD_UP_SHIFT
        and newest >= level >> spec.HOLD_DOWN_SHIFT
    ):
        newest = level
    Gains.level[at] = newest
    Gains.gain[at] = over(target, newest, 0)
