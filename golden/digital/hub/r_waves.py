"""What the hub's ECG says of the heart rate, for each window and for the 8 s before each rate."""

from typing import NamedTuple

import numpy as np

from auricle.golden.digital.hub import gains
from auricle.golden.digital.monitor.arithmetic import median, rate
from auricle.golden.digital.ptt_processor import verdict
from auricle.golden.digital.ptt_processor.adaptive_detector import Detected
from auricle.spec import hub, monitor
from auricle.spec.arrays import Bools, Ints
from auricle.spec.hub import gains as kinds
from auricle.spec.hub import witnesses as spec
from auricle.spec.ptt_processor import extended as ptt_extended


class Testimony(NamedTuple):
    """A rate in 1/64 bpm, or 0 for none, and whether its witness is sure of it."""

    rate: int = 0
    sure: bool = False


def judge(r: Ints, blind: Bools, doubts: int, majority: int, ticks: int) -> Testimony:
    """For two R waves or more, at the ticks ``r``, within a stretch of so many ``ticks``."""
    intervals = np.diff(r) * monitor.SAMPLE
    usual = median(intervals)
    known = intervals[~blind[1:] | (4 * intervals <= spec.HOLE_QUARTERS * usual)]
    doubts += 2 * int(np.sum(4 * known > spec.WIDE_HOLE_QUARTERS * usual))
    found = rate(len(known), int(known.sum()))
    is_outweighed = (
        doubts <= int(ticks / 2**spec.DOUBT_SHIFT + 0.5)
        and doubts * spec.INTERVALS_A_DOUBT <= len(known)
        and abs(rate(1, usual) - found) < spec.EVEN_RATE
    )
    is_harmless = doubts * spec.HARMLESS_TICKS <= ticks
    return Testimony(
        found, majority >= ptt_extended.LEAST_MAJORITY and (is_harmless or is_outweighed)
    )


class RWaves:
    """A whole run's, from the raw ECG, its codes, and what the detector made of those.

    ``recent`` has a testimony for each of the ticks at which a rate is ``due``.
    """

    def __init__(self, raw: Ints, codes: Ints, detected: Detected, due: Ints) -> None:
        beats, rulings = detected
        self._at, self._r = np.array([beat[:2] for beat in beats], np.int64).reshape(-1, 2).T
        self._blind = _blind(raw, self._at)
        rows = [
            (each.at, each.beat and not each.blunt, each.beat and each.blunt) for each in rulings
        ]
        self._ruled_at, sharp, blunt = np.array(rows, np.int64).reshape(-1, 3).T
        grounds, votes, _ = verdict.evidence(rulings, verdict.spiked(codes, rulings))
        self._votes = np.sign(votes)
        self._doubted = np.any([*grounds.values(), sharp * _jolted(raw)[self._ruled_at]], axis=0)
        self.recent = self._hear_each(due, gains.levels(raw, kinds.ECG), sharp > 0, blunt > 0)

    def of_window(self, start: int, ticks: int) -> Testimony:
        ends = [start, start + ticks]
        own, ruled = (slice(*at.searchsorted(ends)) for at in (self._at, self._ruled_at))
        r, blind = (each[own][: monitor.MOST_BEATS] for each in (self._r, self._blind))
        return judge(r, blind, int(self._doubted[ruled].sum()), self._votes[ruled].sum(), ticks)

    def _hear_each(self, due: Ints, levels: Ints, sharp: Bools, blunt: Bools) -> list[Testimony]:
        """On the way it doubts the blunt beats of an ECG that has shrunk since it was believed."""
        found, majority, is_sharp, known_level, first = [], 0, False, 0, 0
        for now in [*due.tolist(), len(levels)]:
            new = slice(first, first := self._ruled_at.searchsorted(now))
            shrunken = kinds.JUMP * levels[self._ruled_at[new]] < known_level
            self._doubted[new] |= blunt[new] & shrunken
            for vote in self._votes[new].tolist():
                majority = min(max(majority + vote, -spec.MOST_MAJORITY), spec.MOST_MAJORITY)
            is_sharp = [is_sharp, *sharp[new][sharp[new] | blunt[new]]][-1]

            own = slice(
                self._r.searchsorted(now - hub.FIRST_RATE_TICKS), self._at.searchsorted(now)
            )
            said = Testimony()
            if len(self._r[own]) >= monitor.FEWEST_BEATS and majority >= 0:
                since = self._ruled_at.searchsorted(now - hub.RATE_SPAN_TICKS)
                doubts = int(self._doubted[since:first].sum())
                said = judge(self._r[own], self._blind[own], doubts, majority, hub.RATE_SPAN_TICKS)
            known_level = levels[now - 1] if said.sure and is_sharp else known_level
            found.append(said)
        return found[:-1]


def _blind(raw: Ints, at: Ints) -> Bools:
    """For each beat, known at those ticks: whether the ECG held still since the last but one."""
    ticks = np.arange(len(raw))
    moved_at = np.maximum.accumulate(np.where(np.diff(raw, prepend=raw[0]), ticks, -1))
    so_far = np.cumsum(ticks - moved_at > spec.HELD_TICKS)[at]
    return np.asarray(so_far > np.pad(so_far, (2, 0))[:-2])


def _jolted(raw: Ints) -> Bools:
    """For each tick: whether each of the last two whole blocks had a jolt."""
    starts = np.arange(0, len(raw), kinds.BLOCK_TICKS)
    steepest = np.maximum.reduceat(np.abs(np.diff(raw, prepend=raw[0])), starts)
    had = np.pad(4 * steepest > spec.JOLT_QUARTERS * gains.ranges(raw), (2, 0))
    return np.repeat(had[:-2] & had[1:-1], kinds.BLOCK_TICKS)
