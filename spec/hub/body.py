"""The constants with which the hub finds SpO2, steps, pauses and whether it is on the skin."""

from enum import IntEnum
from typing import NamedTuple

from auricle.spec import ptt_processor as ptt


class Curve(NamedTuple):
    """SpO2 in percent is ``constant + linear * R + square * R ** 2``, for a ratio of ratios R."""

    constant: float
    linear: float
    square: float = 0.0

    def settings(self) -> dict[str, int]:
        """The words of the three registers."""
        return {
            f"spo2_{name}": round(value * 2**SPO2_SHIFT) % (1 << 16)
            for name, value in self._asdict().items()
        }


SPO2_SHIFT, RATIO_SHIFT, PERFUSION_SHIFT = 8, 12, 10
MAX30102 = Curve(112.68987, -34.659664, 1.5958422)
"""Maxim gives it for this family of sensors, in table 8 of its user guide UG7087."""
LEAST_SPO2, MOST_RATIO = 68 << SPO2_SHIFT, 4 << RATIO_SHIFT
"""Swapped lights make a healthy wearer read under the first. No curve is tried past the second."""
LEAST_PERFUSION = round(0.05 * 2**PERFUSION_SHIFT)
LEAST_SWING = 16
"""In the light's own codes. Rounding would spoil the ratio of a smaller pulse."""

# Steps are the swings of the acceleration's square, in which 1 g is 977. Times are in 20 ms.
MOST_AXIS, AXIS_SHIFT, SQUARE_SHIFT = 8191, 3, 6
QUICK_SHIFT, SLOW_SHIFT, SIZE_SHIFT = 1, 2, 6
LEAST_SWING_OF_A_STEP = 48
SHORTEST_STEP, LONGEST_STEP = 11, 55
STEPS_IN_A_ROW = 6
"""They count, all at once, when there have been so many at an even pace."""

PAUSE_TICKS = 3 * ptt.SAMPLE_RATE_HZ
PULSE_LAG_TICKS = ptt.SAMPLE_RATE_HZ
"""A pulse that was found within so long disputes the ECG's pause."""
ARMED_WINDOWS, FLAT_MOTIONS = 2, 25
"""Believed pulses show what one is for so many windows. A light that keeps one value for the second
of the axes' ticks has lost samples."""
DC_SHIFT = 2
"""From the light to a record's level."""
PULSE_SHIFT, SAME_LEVEL_SHIFT = 2, 3
"""A swing of the light is a pulse if it is over the usual one, shifted by the first. The sensor
lies as it did if its level is the same to one part in 2 ** the second."""


class Skin(IntEnum):
    UNKNOWN = 0
    OFF = 1
    ON = 2


SKIN_WINDOWS = 4
"""With no confident rate, a still sensor counts as worn for so many windows at most."""
