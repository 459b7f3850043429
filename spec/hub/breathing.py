"""The constants with which the hub finds the breathing rate.

Each sign of breathing is a *series* with a value for each *slot* of 340 ms: its change since the
slot before. The tracker's spectrum then spans 31 s, in bins of 0.69 breaths a minute.
"""

from auricle.spec import hub, monitor
from auricle.spec.hub import tracker

SERIES = ("light", "bcg", *hub.AXES, "height", "interval")
LEVELS = SERIES.index("height")
"""So many are the levels of inputs. The others are the R wave's height, and the good intervals."""
SLOT_MOTIONS = 17
SLOT_TICKS = SLOT_MOTIONS * hub.MOTION_TICKS
SLOT_MARKS = SLOT_TICKS * monitor.EIGHTHS
SLOTS_KEPT, LATE_SLOTS, FEWEST_SLOTS = 128, 4, 80
"""A spectrum ends the second before its window does, since the last beats are not yet known."""
SMOOTH_SHIFT, LEVEL_SHIFT = 4, 2
"""A level passes a pole at 0.5 Hz and a triangle of two slots, lest the pulse alias into the band.
It keeps the second in fractional bits."""
CHANGE_SHIFT, MOST_CHANGE = 6, 8191
HEIGHT_SHIFT = 8

FAINT_RANGE_SHIFT, FAINTEST = 2, 2
FAINT = {**dict.fromkeys(hub.AXES, 16), "height": 4, "interval": 6}
"""A series whose mean size is no greater is left out. That of the light or the BCG must be over
the range that its gain is for, shifted by the first."""
USUAL_SAMPLE, MOST_HALVES, TAPER_SHIFT = 160, 5, 4
"""Its mean size is made the first, and no value is over so many halves of that."""

FIRST_BIN, BINS = 8, 70
TILTS = tuple(int(32767 * (FIRST_BIN / at) ** 0.5) for at in range(FIRST_BIN, BINS))
"""With 15 fractional bits. They leave each level's spectrum rising a little, against its drift."""
FAINT_POWER, PEAK_SHIFT, GAIN_SHIFT = 8192, 12, 17
USUAL_POWER = 5 << 14
"""That of a series which lies wholly in the band. With less, only that part counts for its size."""
INTERVAL_SHIFT = 2
"""The intervals count for less, since they follow the blood pressure's slow waves too."""
REACH = 2
FADE_SHIFT = 2
"""The sum loses one part in 2 ** this with each window."""
SURE_64THS, FRESH_64THS = 20, 18
"""Of the whole sum and of this window's part, so much must lie within reach of the peak."""
SLOW_BIN, SLOW_64THS = 16, 34
"""Drift makes chance peaks under the first, so those need the second."""
RATE_SHIFT = 6
RATE_A_BIN = round((60 * hub.TICK_HZ << 15) / (SLOT_TICKS * tracker.POINTS))
"""Breaths a minute, with 15 fractional bits."""
