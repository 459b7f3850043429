"""Which intervals lie between two normal beats, and how much those vary."""

from collections.abc import Iterable, Sequence
from math import isqrt
from typing import NamedTuple

import numpy as np

from auricle.golden.digital.hub.shapes import Beat
from auricle.spec.arrays import Ints
from auricle.spec.hub import beats as spec
from auricle.spec.hub.beats import Kind


class Interval(NamedTuple):
    """It ends with ``beat``. A wait is the time until a beat that has no neighbour before it.

    It ``is_odd`` if that is a QRS complex of another shape.
    """

    length: int
    kind: Kind
    beat: Beat
    is_ectopic: bool = False
    is_odd: bool = False


class Marker:
    """It takes the beats in their order, and keeps ``all`` their intervals."""

    def __init__(self, rules: spec.Marking = spec.MARKING) -> None:
        self.all: list[Interval] = []
        self.is_fibrillating = False
        self._rules, self._source = rules, ""
        self._usual = self._swing = 0
        self._unlike, self._was_normal = spec.FIRST_UNLIKE << spec.UNLIKE_SHIFT, False

    @property
    def mark(self) -> int:
        return self.all[-1].beat.mark if self.all else 0

    def take(self, beats: Iterable[Beat], source: str) -> None:
        """A beat that is no later than the last is left out."""
        rules = self._rules
        for beat in beats:
            if (length := beat.mark - self.mark) <= 0:
                continue
            usually = self._unlike * rules.usually >> spec.UNLIKE_SHIFT
            is_alike = is_normal = beat.unlike <= min(rules.unlike + usually, spec.MOST_UNLIKE)
            is_odd = source == "ecg" and not is_alike
            if source != self._source or length > spec.LONGEST:
                self._source, self._usual = source, 0
                self.all.append(Interval(length, Kind.WAIT, beat, is_odd=is_odd))
            else:
                is_normal = self._mark(length, beat, is_alike=is_alike, is_odd=is_odd)
            if is_normal:
                self._unlike += beat.unlike - (self._unlike >> spec.UNLIKE_SHIFT)
            self._was_normal = is_normal

    def _mark(self, length: int, beat: Beat, *, is_alike: bool, is_odd: bool) -> bool:
        """Say whether the beat is normal."""
        rules, (last, last_kind, *_) = self._rules, self.all[-1]
        is_first = not self._usual
        if is_first:
            self._usual, self._swing, last = length, length >> spec.FIRST_SWING_SHIFT, length
        usual, was_good = self._usual, last_kind == Kind.GOOD
        leeway = min(
            max(self._swing * rules.swings >> 2, usual * rules.least >> 7), usual * rules.most >> 7
        )
        expected = min(last, usual) if was_good else usual
        is_normal = is_alike and length >= expected - leeway
        is_good = is_normal and self._was_normal and 16 * length < expected * rules.hole
        is_good &= not (is_first or beat.is_blind or self.is_fibrillating)
        if is_good and was_good:
            self._swing += min(abs(length - last), 2 * leeway) - self._swing >> spec.SWING_SHIFT
        goal = min(length, usual + leeway) if is_good else min(length + last, 3 * usual) // 2
        self._usual += goal - usual >> 2
        is_ectopic = not is_normal and 16 * length < spec.PLAINLY_EARLY_16THS * expected
        self.all.append(
            Interval(length, Kind.GOOD if is_good else Kind.POOR, beat, is_ectopic, is_odd)
        )
        return is_normal


def words(intervals: Sequence[Interval], end: int) -> list[int]:
    """Those of the queue, until a window ends at that mark. A long wait takes several."""
    found, longest_wait = list[int](), Kind.WAIT << spec.LENGTH_BITS | spec.LONGEST
    for length, kind, *_ in intervals:
        whole, rest = divmod(length - 1, spec.LONGEST)
        found += [*[longest_wait] * whole, kind << spec.LENGTH_BITS | rest + 1]
    untold = end - sum(each.length for each in intervals) - spec.LONGEST_UNTOLD
    return found + [longest_wait] * -(-untold // spec.LONGEST)


def variability(intervals: Sequence[Interval], end: int) -> dict[str, int]:
    """Of those that end within the minute before that mark."""
    rows = [(each.length, each.kind, each.beat.mark) for each in intervals[-spec.KEPT :]]
    table = np.array(rows, np.int64).reshape(-1, 3)
    lengths, kinds, _ = table[table[:, 2] > end - spec.VARIABILITY_SPAN].T
    is_good = kinds == Kind.GOOD
    changes, good = np.diff(lengths)[is_good[1:] & is_good[:-1]], lengths[is_good]
    if len(changes) < spec.FEWEST_PAIRS or 2 * len(changes) < len(lengths):
        return {}
    strays = good - good.sum() // len(good)
    return {"rmssd": _root_mean(changes, len(changes)), "sdnn": _root_mean(strays, len(good) - 1)}


def _root_mean(strays: Ints, count: int) -> int:
    """A straight line joins the whole roots. It is never 0, which stands for none."""
    mean = int((np.minimum(np.abs(strays), spec.MOST_STRAY) ** 2).sum()) // count
    root, shift = isqrt(mean), spec.VARIABILITY_SHIFT - 1
    return max((root << shift) + (mean - root**2 << shift) // (2 * root + 1), 1)
