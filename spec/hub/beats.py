"""The constants with which the hub marks each interval, and measures their variability and rhythm.

Times are in *marks* of 0.5 ms, unless a name says otherwise.
"""

from enum import IntEnum
from typing import NamedTuple

from auricle.spec import monitor

MARK_HZ = monitor.STEP_HZ // monitor.MARK
LENGTH_BITS = 14
LONGEST = (1 << LENGTH_BITS) - 1
LONGEST_UNTOLD = 3 * LONGEST
"""If no beat has come for longer as a window ends, some of that wait is queued at once."""


class Kind(IntEnum):
    """Of a word in the queue of intervals. All their lengths add up to the time since the start."""

    EMPTY = 0
    WAIT = 1
    POOR = 2
    GOOD = 3


# A beat's shape is the ECG's slope over 16 ms, for 192 ms about its R wave. These are in ticks.
SLOPE_TICKS, MOST_SLOPE = 4, 204
SHAPE_TICKS, REACH_TICKS = 48, 3
"""It is laid on the template at each lag within that reach, and a parabola places the best."""
SHAPE_LEAD = SHAPE_TICKS // 2 + REACH_TICKS + monitor.FILTER_TICKS - 1
"""From the first slope to the filtered sample in which R shows."""
KEPT_TICKS = 512
YOUNGEST, OLDEST = SHAPE_TICKS + 2 * REACH_TICKS - SHAPE_LEAD, KEPT_TICKS - 64
"""An R wave that is found at another age has no shape."""
UNLIKE = 256
"""How unlike the template a beat can be. 0 is the same."""
TEMPLATE_SHIFT, SAME_SHAPE, MOST_CREDIT = 3, 32, 6
"""The template learns from beats within the second of it. It gains credit from those that come on
time, and is replaced once it has lost that."""
MOST_SKEW = monitor.STEP_HZ // 125
"""In steps. A pulse's skew is from its steepest moment to the centre of its fall. Noise moves those
apart, so a pulse is not normal if its skew is this far from the window's median."""


class Marking(NamedTuple):
    """`python -m measure.intervals --fit` chose them.

    A normal beat is under ``unlike`` from the template, plus ``usually`` times what normal beats
    have been. It is early by at most ``swings`` quarters of the usual change from one interval to
    the next, but by between ``least`` and ``most`` 128ths of the usual interval. An interval of
    ``hole`` sixteenths of that may hide a beat.
    """

    unlike: int
    usually: int
    swings: int
    least: int
    most: int
    hole: int


MARKING = Marking(unlike=16, usually=1, swings=12, least=16, most=22, hole=29)
MOST_UNLIKE, FIRST_UNLIKE, UNLIKE_SHIFT = 64, 12, 4
SWING_SHIFT, FIRST_SWING_SHIFT = 3, 4
PLAINLY_EARLY_16THS = 13
"""A beat that is not normal is ectopic if it ends an interval of under so much of the usual one."""

KEPT = 256
VARIABILITY_SPAN = 60 * MARK_HZ
VARIABILITY_SHIFT = 4
MOST_STRAY = 1400
FEWEST_PAIRS = 8
"""There must be so many pairs of good neighbours, and one for every two intervals."""


class Rhythm(IntEnum):
    UNKNOWN = 0
    REGULAR = 1
    ECTOPIC = 2
    FIBRILLATION = 3
    PAUSE = 4


FEWEST_JUDGED, MOST_JUDGED, MOST_SEARCHED = 12, 32, 64
"""Those beside a QRS complex of another shape are passed over, as far back as the last."""
SHARE_SHIFT, MOST_SHARE = 8, 1023
"""Each of the intervals that are judged is taken in 256ths of their median."""
LAGS = 4
NEAR, FAR = (6, 16), 255
"""Two intervals match if they are within one of the first."""
NEAR_PAIRS = (8, 20)
"""Two pairs of neighbours likewise."""
RHYTHM_CLUES, RHYTHM_UNITS = 34, 12
MOST_MEMORY = 32
"""A window's odds, in eighths of a bit, gain three quarters of the last one's, up to this."""
