"""The form of the rate tracker's two small networks. Their weights are in ``fitted``."""

from typing import NamedTuple

BIN_CLUES = (
    *("light", "light_at_double", "light_at_triple", "light_at_half", "light_at_third"),
    *("light_at_feet", "light_lately", "weaker_light", "both_lights", "raw_light"),
    *("motion", "motion_at_double", "motion_at_half", "motion_at_two_thirds", "motion_at_feet"),
    "bin",
)
"""What is known of one rate."""
SCENE_CLUES = (
    *("roughness", "abruptness", "crest", "skew", "fading", "calm", "calm_lately", "has_axes"),
    *("is_pair", "strongest_light", "all_motion"),
)
"""What is known of the last few seconds as a whole."""
TRACK_CLUES = (
    *("odds", "fresh_odds", "step", "rival", "slower_rival", "is_explained"),
    *("age", "fresh_odds_lately", "step_lately", "line_lately", "own_line_lately"),
)
"""What is known of the rate that was chosen, and of its past."""
CLUES = (*BIN_CLUES, *SCENE_CLUES, *TRACK_CLUES)
RATE_UNITS, VERDICT_UNITS = 8, 14
BIAS_SHIFT = 4
"""A bias counts two to this power times."""


class Network(NamedTuple):
    """One layer of units, each of which adds up its bias and its weighted clues, but not under 0.

    An output is its offset plus its weighted units, whose weights have 15 fractional bits.
    """

    weights: tuple[tuple[int, ...], ...]
    """A row for each unit."""
    biases: tuple[int, ...]
    outputs: tuple[tuple[int, ...], ...]
    offsets: tuple[int, ...]


class Weights(NamedTuple):
    """``rates`` takes a bin's and the scene's clues, and ``verdict`` the track's after those.

    The first says how likely a rate is, and how likely the heart is to jump to it. ``spread`` is
    how time moves the belief, from 3 bins down to 3 up. The verdict is confident over 0.
    """

    rates: Network
    spread: tuple[int, ...]
    verdict: Network
