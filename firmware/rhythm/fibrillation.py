"""Whether the latest intervals are those of fibrillation, by a network on how they repeat."""

from auricle.firmware.common.arithmetic import limited, over
from auricle.firmware.common.logarithm import logarithm
from auricle.firmware.common.network import FIBRILLATION, odds_of
from auricle.firmware.common.ranks import Ranks, median, rank
from auricle.firmware.intervals.marking import RING, Intervals
from auricle.firmware.language import Array, State
from auricle.spec.hub import beats as spec
from auricle.spec.hub.beats import Kind, Rhythm


class Judged(State):
    """The intervals from the newest back to any wait, as ``shares`` of their median.

    Each pair of neighbours has its distance to the ``nearest`` other pair.
    """

    count = 0
    shares = Array(spec.MOST_JUDGED)
    nearest = Array(spec.MOST_JUDGED)
    memory = 0


class Clues(State):
    count = 0
    values = Array(spec.RHYTHM_CLUES)


def judge_rhythm() -> Rhythm:
    Judged.count = searched = 0
    while Judged.count < spec.MOST_JUDGED and searched < min(Intervals.count, spec.MOST_SEARCHED):
        at = Intervals.newest - searched & RING
        if Intervals.kind[at] == Kind.WAIT:
            break
        searched += 1
        if not Intervals.is_odd[at] | Intervals.is_odd[at - 1 & RING]:
            Judged.shares[Judged.count] = Intervals.length[at]
            Judged.count += 1
    if Judged.count < spec.FEWEST_JUDGED:
        if searched < spec.FEWEST_JUDGED or not Intervals.has_ectopy:
            return Rhythm.UNKNOWN
        Intervals.is_fibrillating = 0
        return Rhythm.ECTOPIC
    Clues.count = 0
    _note_lengths()
    for lag in range(1, spec.LAGS + 1):
        _note_changes(lag, Judged.count)
    _note_changes(1, spec.FEWEST_JUDGED)
    turns = _note_bends()
    _note_pairs()
    _note(Judged.count)
    _note(over(turns, Judged.count, 6))

    odds = odds_of(FIBRILLATION, Clues.values) + Judged.memory
    Judged.memory = limited(odds * 3 >> 2, spec.MOST_MEMORY)
    Intervals.is_fibrillating = odds > 0
    if odds > 0:
        return Rhythm.FIBRILLATION
    return Rhythm.ECTOPIC if Intervals.has_ectopy else Rhythm.REGULAR


def _note(clue: int) -> None:
    Clues.values[Clues.count] = clue
    Clues.count += 1


def _note_ranked(eighths: int) -> None:
    """The one that lies so many eighths of the way down."""
    _note(logarithm(Ranks.values[Ranks.count * eighths >> 3]))


def _note_quartiles() -> None:
    """It empties the list."""
    for eighths in range(2, 8, 2):
        _note_ranked(eighths)
    Ranks.count = 0


def _note_lengths() -> None:
    usual = median(Judged.shares, Judged.count)
    _note(logarithm(usual))
    Ranks.count = 0
    for at in range(Judged.count):
        Judged.shares[at] = min(over(Judged.shares[at], usual, spec.SHARE_SHIFT), spec.MOST_SHARE)
        rank(Judged.shares[at])
    _note_ranked(1)
    _note_ranked(2)
    _note_ranked(6)
    _note_ranked(7)
    Ranks.count = 0


def _note_changes(lag: int, count: int) -> None:
    for at in range(lag, count):
        rank(abs(Judged.shares[at] - Judged.shares[at - lag]))
    _note_quartiles()


def _note_bends() -> int:
    """Breathing bends the intervals gently. Returns how often they turn."""
    turns = 0
    for at in range(2, Judged.count):
        step = Judged.shares[at] - Judged.shares[at - 1]
        before = Judged.shares[at - 1] - Judged.shares[at - 2]
        turns += step * before < 0
        rank(abs(step - before))
    _note_quartiles()
    return turns


def _note_pairs() -> None:
    """An early beat and its pause add up to two beats, and such pairs come again."""
    for at in range(1, Judged.count):
        rank(abs(Judged.shares[at] + Judged.shares[at - 1] - (2 << spec.SHARE_SHIFT)))
        Judged.nearest[at] = spec.FAR
    _note_ranked(2)
    _note_ranked(4)
    Ranks.count = 0

    same = near = same_pairs = near_pairs = 0
    for lag in range(1, Judged.count):
        before = spec.FAR
        for at in range(lag, Judged.count):
            apart = abs(Judged.shares[at] - Judged.shares[at - lag])
            same += apart < spec.NEAR[0]
            near += apart < spec.NEAR[1]
            pairs_apart = max(apart, before)
            before = apart
            if pairs_apart < spec.FAR:
                same_pairs += pairs_apart < spec.NEAR_PAIRS[0]
                near_pairs += pairs_apart < spec.NEAR_PAIRS[1]
                Judged.nearest[at] = min(Judged.nearest[at], pairs_apart)
                Judged.nearest[at - lag] = min(Judged.nearest[at - lag], pairs_apart)
    for at in range(1, Judged.count):
        rank(Judged.nearest[at])
    _note_quartiles()
    _note_matches(same)
    _note_matches(near)
    _note_matches(same_pairs)
    _note_matches(near_pairs)


def _note_matches(matches: int) -> None:
    _note(logarithm(over(matches, Judged.count * Judged.count, 10)))
