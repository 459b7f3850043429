"""From the hub's `rate` register to heart rates on a recording's axis."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from auricle.spec import hub as spec


class Rate(NamedTuple):
    """For the 8 s that end at ``time_s``."""

    time_s: float
    bpm: float | None
    confident: bool


def rate_of(word: int, number: int, start_s: float = 0.0) -> Rate:
    """``number`` counts the rates before it."""
    fields = spec.RATE.unpack(np.array([[word]]))
    return Rate(
        round(start_s + (spec.RATE_SPAN_TICKS + number * spec.RATE_TICKS) / spec.TICK_HZ, 6),
        round(int(fields["bpm"][0]) / 2**spec.RATE_SHIFT, 2) or None,
        bool(fields["confident"][0]),
    )


def rates_of(words: Sequence[int], start_s: float) -> list[Rate]:
    """From every word since the start."""
    return [rate_of(word, number, start_s) for number, word in enumerate(words)]
