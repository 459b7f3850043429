"""The constants with which the monitor finds the pulses, judges them and times them.

Light is averaged into *points* of four frames, or 24 ms. Times are in points unless they say
otherwise, and a name that ends in ``_16THS`` is a share of something.
"""

from auricle.spec import ppg_core as ppg
from auricle.spec.monitor import (
    CLOCK_HZ,
    FIRST_ENTRY,
    FRAME,
    MAX_SAMPLES,
    RATE_SHIFT,
    SAMPLE,
    STEP_HZ,
)
from auricle.spec.registers import WORD_BITS

# The PPG core's entries.
WARM_UP_ENTRIES = 64
COUNT_A = ppg.ADC_STEP_V * 4 * ppg.CF_STEP_F * CLOCK_HZ / ppg.INTEGRATE_CLOCKS / ppg.LIT_GAIN
"""The photocurrent in one count of the PPG's filters."""
DRE_COUNTS = round(ppg.DRE_STEP_A / COUNT_A)
DC_SHIFT = 4

# Edges. A point's fall is that of the infrared between its two neighbours, less the drift.
POINT_SHIFT = 2
POINT_FRAMES = 1 << POINT_SHIFT
POINT = POINT_FRAMES * FRAME
MOST_POINTS = -(-MAX_SAMPLES * SAMPLE // POINT)
DRIFT_SHIFT = 6
SPREAD = 2
"""A point's height adds the falls so far to either side to its own. Its steepest is among them."""
REACH = 4
"""An edge is the highest point within this."""
SETTLE = 6
"""Its size is its height, or how far that has dropped after this, if that is more."""
BEFORE, AFTER = 6, SETTLE + SPREAD + 1
"""Its swing is sought so far to either side."""
FALL_FRAMES, EDGE_FRAMES = 3 * POINT_FRAMES, (REACH + SPREAD + AFTER + 2) * POINT_FRAMES
"""The steady frames that a fall and an edge need."""
FINE_SHIFT = 5
FIRST_POINT = FIRST_ENTRY + (POINT_FRAMES - 1) * FRAME // 2 + (POINT >> FINE_SHIFT + 1)
"""In steps. The last term rounds an edge's place between two points."""
MOST_EDGES = 80
CENTRE_LEAD, CENTRE_POINTS, CENTRE_SHIFT = 4, 10, 7
"""The centre of a pulse's fall is that of so many points, from the first before its steepest."""

# Which edges are pulses. The shares are of the window's sixth greatest height.
REFERENCE_RANK = 5
SHORT_WINDOW, SHORT_RANK = 3584, 3
"""Under so many samples a slow heart may have no six pulses, so the fourth greatest serves."""
TALL_16THS, PULSE_16THS, WEAK_16THS, FAINT_16THS = 12, 5, 2, 1
CLASH, SHADOW = 14, 16
"""Within the first only the higher of two edges counts. Within the second a dicrotic wave comes."""
STRICT = (8, 16, 20)
"""The least size, the clash and the shadow with which a rough signal's rate is found."""
FEWEST_PULSES = 4
MOST_RANKED = 32

# The verdict.
EARLY = 18
"""A small pulse that comes sooner than this may be a dicrotic wave."""
LATE, LATE_16THS = 12, 24
"""A wave may be a pulse if its height and size, times its lateness up to ``EARLY``, are more."""
HINT_16THS, HALFWAY, NEAR_HALFWAY = 4, 12, 6
"""A wave of that share is halfway if its times to two pulses differ by one part in so many."""
LEAD = 4
"""A beat's shape begins so far before its edge."""
UNIT_SHIFT, GAIN_SHIFT, LEAST_STEEP = 8, 5, 9
"""Its falls are scaled so that the steepest is 256."""
SHARP, PULSE_LIKE, ROUNDED = 84, 108, 114
"""Mean sizes of a scaled fall. Noise has about 145, and a sine 163."""
LEAST_AREA = 11 << UNIT_SHIFT - 1
"""A real beat's falls add up to over 6 times its steepest. Those of a spike make 3.5 to 5."""
NOISE_LIKE, UNEVEN_SHIFT = 170, 7
"""That mean, with 128 times the share of uneven intervals added, is more than this in noise.

The share counts one interval more than are uneven, since a few can be even by chance.
"""
ALIKE_FAST, CLEAN, ALIKE, ALIKE_ROUGH = 40, 48, 68, 128
"""By how many 256ths a beat may differ from the one before."""
SLOWEST, RESTING, FAST, FASTEST = (bpm << RATE_SHIFT for bpm in (30, 115, 135, 200))
EVEN = 10
"""A rhythm is even if at most one interval in so many is not."""
FEWEST_INTERVALS, MOST_UNEVEN = 8, 26
"""A rough or uneven signal needs so many intervals, and a rough one at most that share."""
DOUBT_SPAN = 12 * STEP_HZ
"""In so many steps, one beat makes five a minute."""
SPARE_POINTS = 48

# The ratio. Each colour's swing is taken as a share of that colour's median.
SHARE_SHIFT, STEADY_16THS = 7, 5
"""Over half the pulses must have a red share that is within this much of their infrared one."""

# Transit times, in steps.
SHORTEST_PAT, LONGEST_PAT = STEP_HZ // 10, (1 << WORD_BITS) - 1
NEAR_PAT, NEAR_PTT = 2 * STEP_HZ // 25, STEP_HZ // 25
FEWEST_NEAR = 3
LEAST_SCATTER = STEP_HZ // 250
"""Delays that stray by no more, on average, are from the right R waves."""
