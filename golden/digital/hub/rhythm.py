"""Whether the latest intervals are those of fibrillation.

An ectopic pattern repeats, and breathing changes the intervals smoothly. Fibrillation does neither.
"""

from collections.abc import Sequence
from itertools import pairwise, takewhile

import numpy as np

from auricle.golden.digital.hub.clues import logarithm
from auricle.golden.digital.hub.intervals import Interval
from auricle.golden.digital.hub.tracker import outputs
from auricle.spec.arrays import Ints
from auricle.spec.hub import beats as spec
from auricle.spec.hub.beats import Rhythm
from auricle.spec.hub.fitted_rhythm import NETWORK
from auricle.spec.hub.networks import Network

_QUARTILES = (2, 4, 6)


def judge(intervals: Sequence[Interval], memory: int, *, has_ectopy: bool) -> tuple[Rhythm, int]:
    """By the newest, back to any wait. Returns the next window's memory too."""
    pairs = pairwise(reversed(intervals[-spec.MOST_SEARCHED - 1 :]))
    searched = list(takewhile(lambda pair: pair[0].kind != spec.Kind.WAIT, pairs))
    lengths = [own.length for own, before in searched if not (own.is_odd or before.is_odd)]
    if len(lengths) < spec.FEWEST_JUDGED:
        is_ectopic = has_ectopy and len(searched) >= spec.FEWEST_JUDGED
        return Rhythm.ECTOPIC if is_ectopic else Rhythm.UNKNOWN, memory
    plain = Rhythm.ECTOPIC if has_ectopy else Rhythm.REGULAR
    odds = memory + int(own_odds(clues(np.array([lengths[: spec.MOST_JUDGED]])), NETWORK)[0])
    return Rhythm.FIBRILLATION if odds > 0 else plain, remembered(odds)


def clues(lengths: Ints) -> Ints:
    """For each row of them. All but their count and their turns are logarithms."""
    count, (median,) = lengths.shape[1], _eighths(lengths, (4,)).T
    shares = ((lengths << spec.SHARE_SHIFT) // median[:, np.newaxis]).clip(max=spec.MOST_SHARE)
    steps, doubled = np.diff(shares), 2 << spec.SHARE_SHIFT
    apart = np.abs(shares[:, :, np.newaxis] - shares[:, np.newaxis]).astype(np.int16)
    apart[:, np.arange(count), np.arange(count)] = spec.FAR
    pairs_apart = np.maximum(apart[:, 1:, 1:], apart[:, :-1, :-1]).clip(max=spec.FAR)
    matches = [
        (each < near).sum(axis=(1, 2)) // 2
        for each, nears in ((apart, spec.NEAR), (pairs_apart, spec.NEAR_PAIRS))
        for near in nears
    ]
    sizes = [
        median,
        _eighths(shares, (1, 2, 6, 7)),
        *(_eighths(shares[:, lag:] - shares[:, :-lag]) for lag in range(1, spec.LAGS + 1)),
        _eighths(steps[:, : spec.FEWEST_JUDGED - 1]),
        _eighths(np.diff(steps)),
        _eighths(shares[:, 1:] + shares[:, :-1] - doubled, (2, 4)),
        _eighths(pairs_apart.min(axis=1)),
        *((each << 10) // count**2 for each in matches),
    ]
    turns = (steps[:, 1:] * steps[:, :-1] < 0).sum(axis=1)
    plain = np.full_like(turns, count), (turns << 6) // count
    return np.column_stack([logarithm(np.column_stack(sizes)), *plain])


def _eighths(rows: Ints, eighths: Sequence[int] = _QUARTILES) -> Ints:
    """Of each row, the sizes that lie so many eighths of the way down."""
    return np.sort(np.abs(rows))[:, [-1 - rows.shape[1] * each // 8 for each in eighths]]


def own_odds(found: Ints, network: Network) -> Ints:
    """For fibrillation, in eighths of a bit, from each row of clues."""
    return np.asarray(outputs(network, found)[:, 0])


def remembered(odds: int) -> int:
    """What the next window's gain from these."""
    return min(max(3 * odds >> 2, -spec.MOST_MEMORY), spec.MOST_MEMORY)
