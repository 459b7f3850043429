"""The constants with which the monitor finds the pulses, and their transit times."""

from auricle.spec import ppg_core as ppg
from auricle.spec.monitor import CLOCK_HZ, STEP_HZ
from auricle.spec.registers import WORD_BITS

# The first three are in frames.
SLOPE_REACH, PULSE_REACH = 3, 31
WARM_UP_ENTRIES = 64
REFERENCE_RANK = 5
FEWEST_PULSES = 4
COUNT_A = ppg.ADC_STEP_V * 4 * ppg.CF_STEP_F * CLOCK_HZ / ppg.INTEGRATE_CLOCKS / ppg.LIT_GAIN
"""The photocurrent in one count of the PPG's filters."""
DRE_COUNTS = round(ppg.DRE_STEP_A / COUNT_A)
DC_SHIFT = 4

# Transit times, in steps.
SHORTEST_PAT, LONGEST_PAT = STEP_HZ // 10, (1 << WORD_BITS) - 1
NEAR_PAT, NEAR_PTT = 2 * STEP_HZ // 25, STEP_HZ // 25
FEWEST_NEAR = 3
