"""How the hub takes out each input's offset, and sets its gain."""

from enum import IntEnum
from typing import NamedTuple

from auricle.spec import ptt_processor as ptt

BLOCK_TICKS = 500
"""A gain holds for a block, which has a beat in it at any rate from 30 a minute up."""
LEAST_RANGE = 64
FLAT_RANGE = 4
"""A block with a smaller range says nothing of the signal's size, so it leaves the gain alone."""
GLIDE_SHIFT, JUMP = 4, 3
FALL_SHIFT = 4
HOLD_UP_SHIFT, HOLD_DOWN_SHIFT = 2, 4


class Pace(IntEnum):
    """How a gain follows the median range of the last three blocks."""

    GLIDES = 0
    """By a sixteenth of the way, or at once if they differ threefold. The detector adapts too."""
    FALLS_SLOWLY = 1
    """By at most a sixteenth a block, so that a walk does not come to look like rest."""
    HOLDS = 2
    """Until the range is 4 times as large or 16 times as small, so that pulses keep their sizes."""


class Leveller(NamedTuple):
    """A leaky sum of an input's steps, with ``fraction`` more bits than its output.

    The gain makes a block's range ``target``. The sum loses one part in ``2 ** leak`` at each tick,
    and its output is held within ``limit``.
    """

    target: int
    limit: int
    fraction: int
    leak: int
    pace: Pace


ECG = Leveller(target=256, limit=ptt.MID_SCALE - 1, fraction=10, leak=7, pace=Pace.GLIDES)
BCG = Leveller(target=112, limit=ptt.MID_SCALE - 1, fraction=10, leak=9, pace=Pace.FALLS_SLOWLY)
LIGHT = Leveller(target=2048, limit=14_000, fraction=8, leak=10, pace=Pace.HOLDS)
"""The processor compares by subtracting, so two limits and a step must fit in its word."""
LIGHT_LEAD = 30
"""The steps by which that leak brings a pulse's edge forward."""
WANDER_SHIFT = 7
WANDER_FRAMES = 1 << WANDER_SHIFT
"""Each frame loses a triangular mean of so many to either side, which moves no edge.

A plain mean would step as a pulse left it, and that step would pass for another pulse.
"""

AXIS_SHIFT = 5
"""An axis's baseline moves by one part in two to this power with each of its samples."""
MOST_STRAY = 1023
"""In mG. An axis that lies further from its baseline counts as no further."""
CODES_PER_MG = 10
