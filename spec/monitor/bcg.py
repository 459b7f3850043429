"""The constants with which the monitor finds the heart in a BCG alone. Times are in samples."""

from auricle.spec.monitor import FILTER_DELAY, SAMPLE, STEP_HZ

J_WIDTH, J_FLANK = 8, 20
J_DELAY = (2 * J_FLANK + J_WIDTH + 1) * SAMPLE // 2 + FILTER_DELAY
FIRST_LEVEL, LEVEL_SHIFT = 1024, 5
MOST_GAIN, USUAL_GAIN = 48, 14
"""In sixteenths of the level."""
SHORTEST_BEAT, LONGEST_BEAT = 70, 500
PEAKS_KEPT, PATHS_KEPT = 16, 3
COUNT_BITS = 6

# How long before a pulse its J may lie, in steps.
SHORTEST_PTT, LONGEST_PTT = STEP_HZ // 50, 2 * STEP_HZ // 5
