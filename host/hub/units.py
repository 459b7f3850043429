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


def rates_of(words: Sequence[int], start_s: float) -> list[Rate]:
    """From every word since the start."""
    fields = spec.RATE.unpack(np.array(words, np.int64).reshape(-1, 1))
    return [
        Rate(
            round(start_s + (spec.RATE_SPAN_TICKS + number * spec.RATE_TICKS) / spec.TICK_HZ, 6),
            round(bpm / 2**spec.RATE_SHIFT, 2) or None,
            bool(confident),
        )
        for number, (bpm, confident) in enumerate(
            zip(fields["bpm"].tolist(), fields["confident"].tolist(), strict=True)
        )
    ]
