"""The constants with which the hub weighs what each sensor says of the heart rate."""

from auricle.spec import monitor
from auricle.spec import ptt_processor as ptt

# The R waves. The PTT processor doubts single peaks, and their rhythm says whether that matters.
R_WAVES_KEPT = 64
MOST_MAJORITY = 6
"""For a rate, the votes for a heart, less those for noise, are kept within this."""
HARMLESS_TICKS = 12 * ptt.SAMPLE_RATE_HZ
"""In so long, one beat makes five a minute. So one doubt in each such stretch does no harm."""
DOUBT_SHIFT, INTERVALS_A_DOUBT = 10, 4
"""An even rhythm outweighs a doubt in each 2 ** the first ticks, and in each so many intervals."""
EVEN_RATE = monitor.AGREE_RATE
"""A rhythm is even if its median interval gives a rate this near to that of all its intervals."""
HOLE_QUARTERS = 7
"""An interval of over so many quarters of the median has room for a beat."""
ON_TIME_SHIFT = 3
"""A hole hints at missed beats if it is a whole number of medians, to one part in 2 ** this."""
STEADY_SHIFT, STEADY_TICKS = 4, 2 * ptt.SAMPLE_RATE_HZ
"""Intervals are steady if they differ by under one part in 2 ** the first, and are under this."""
HELD_TICKS = 10
"""An ECG that keeps one value for so long has lost samples, and a beat could hide in them."""
JOLT_QUARTERS, JOLT_SHARE = 3, 32
"""No heart takes the ECG through so much of its range in one tick. Hum and noise may, but their
steps in a block add up to more than so many of the greatest."""
DISPUTED_RATE = 10 << monitor.RATE_SHIFT
"""R waves that look like a heart's dispute a tracked rate that is further off, even in doubt."""

STEADY_RJ_MS = 8
"""With no light, a window's RJ is the mean of its own and the last one's if they are this near."""

# The light. A window's pulses and the tracker's mean over it agree as two sensors' rates do.
OWN_TICKS = 8 * ptt.SAMPLE_RATE_HZ
"""A rate that comes so far into a window is wholly of that window."""
FEWEST_TRACKED, MOST_SPREAD = 2, 12 << monitor.RATE_SHIFT
"""Their mean is believed if there are so many, all confident and within this of each other."""
FASTEST_HALF = 75 << monitor.RATE_SHIFT
"""Where weak pulses may lie between the strong ones, a tracked rate up to this may be half."""
FASTEST_ARM = 100 << monitor.RATE_SHIFT
"""An arm swings no faster, and shakes the light much as a pulse does. Only axes tell them apart."""
