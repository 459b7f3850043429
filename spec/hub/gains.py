"""How the hub takes out each input's offset, and sets its gain."""

from typing import NamedTuple

from auricle.spec import ptt_processor as ptt

BLOCK_TICKS = 500
"""A gain holds for a block, which has a beat in it at any rate from 30 a minute up."""
LEAST_RANGE = 64
FALL_SHIFT = 4


class Leveller(NamedTuple):
    """A leaky sum of an input's steps, with ``fraction`` more bits than its output.

    The gain makes a block's range ``target``. The sum loses one part in ``2 ** leak`` at each tick,
    and its output is held within ``limit``. A gain that ``falls_slowly`` loses a sixteenth a block.
    """

    target: int
    limit: int
    fraction: int
    leak: int
    falls_slowly: bool = False


ECG = Leveller(target=256, limit=ptt.MID_SCALE - 1, fraction=10, leak=7)
# Its gain falls slowly, so that a walk is not scaled down until it looks like rest.
BCG = Leveller(target=112, limit=ptt.MID_SCALE - 1, fraction=10, leak=9, falls_slowly=True)
LIGHT = Leveller(target=4096, limit=15_000, fraction=8, leak=10)

AXIS_SHIFT = 5
"""An axis's baseline moves by one part in two to this power with each of its samples."""
CODES_PER_MG = 10
