"""The extended build's RJ to the millisecond, and whether it has jumped."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from auricle.spec.arrays import Ints
from auricle.spec.ptt_processor import extended as spec


def is_inside(rj: int) -> bool:
    """Whether there is a J, with a word on either side of it."""
    return 1 < rj < spec.WINDOW_WORDS


def rj_ms(beat: Ints, rj: int) -> int:
    """At the top of a parabola through J and its neighbours. Each halving rounds down."""
    if not is_inside(rj):
        return spec.SAMPLE_MS * rj
    left, top, right = beat[rj - 2 : rj + 1].tolist()
    slopes, from_ms, to_ms = (top - left, right - top), -spec.SAMPLE_MS / 2, spec.SAMPLE_MS / 2
    for _ in range(spec.BISECTIONS):
        midway, midway_ms = sum(slopes) // 2, (from_ms + to_ms) / 2
        if midway >= 0:
            slopes, from_ms = (midway, slopes[1]), midway_ms
        else:
            slopes, to_ms = (slopes[0], midway), midway_ms
    return spec.SAMPLE_MS * rj + round((from_ms + to_ms) / 2)


def amplitude(beat: Ints) -> int:
    """J over the beat's mean, which rounds down. No DC in the BCG changes it."""
    words = beat >> spec.BEAT_SHIFT
    return int(words.max() - np.floor(words[np.subtract(spec.LEVEL_LAGS, 1)].mean()))


def jumps(rjs: Sequence[int]) -> list[bool]:
    """Whether each measurement's RJ is far from the last one that was found."""
    found = [(index, rj) for index, rj in enumerate(rjs) if is_inside(rj)]
    moved = {index: abs(rj - last) for (_, last), (index, rj) in pairwise(found)}
    return [moved.get(index, 0) >= spec.JUMP_SAMPLES for index in range(len(rjs))]
