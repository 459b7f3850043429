"""What the hub's ECG says of the heart rate, for each window and for the 8 s before each rate."""

from collections.abc import Iterator
from itertools import accumulate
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
    is_heart: bool = False
    """Whether its beats look like a heart's, even if some may be missing or false."""


def judge(r: Ints, blind: Bools, doubts: int, majority: int, ticks: int) -> Testimony:
    """For two R waves or more, at the ticks ``r``, within a stretch of so many ``ticks``."""
    intervals = np.diff(r) * monitor.SAMPLE
    usual = median(intervals)
    known = intervals[~blind[1:] | (4 * intervals <= spec.HOLE_QUARTERS * usual)]
    beats = (known + usual // 2) // usual
    on_time = np.abs(known - beats * usual) < usual >> spec.ON_TIME_SHIFT
    doubts += int(np.sum(beats[on_time & (beats > 2)] - 1))
    found = rate(len(known), int(known.sum()))
    is_outweighed = (
        doubts <= int(ticks / 2**spec.DOUBT_SHIFT + 0.5)
        and doubts * spec.INTERVALS_A_DOUBT <= len(known)
        and abs(rate(1, usual) - found) < spec.EVEN_RATE
    )
    is_harmless = doubts * spec.HARMLESS_TICKS <= ticks
    is_heart = majority >= ptt_extended.LEAST_MAJORITY
    return Testimony(found, is_heart and (is_harmless or is_outweighed), is_heart)


class RWaves:
    """A whole run's, from the raw ECG, its levels and codes, and what the detector made of those.

    ``recent`` has a testimony for each of the ticks at which a rate is ``due``. The beats that are
    not ``kept`` were taken back once the next had come. Each was known ``at`` a tick, when the
    votes for a heart led by its ``majorities``. The ECG was ``held`` where samples were lost.
    """

    def __init__(
        self, raw: Ints, levels: Ints, codes: Ints, detected: Detected, due: Ints, window: int
    ) -> None:
        beats, rulings = detected
        self.at, self.r = np.array([beat[:2] for beat in beats], np.int64).reshape(-1, 2).T
        self.held, self._window = _held(raw), window
        so_far = np.cumsum(self.held)[self.at]
        self.blind = so_far > np.pad(so_far, (2, 0))[:-2]
        rows = [(each.at, each.beat, each.blunt) for each in rulings]
        self._ruled_at, beat, blunt = np.array(rows, np.int64).reshape(-1, 3).T
        self._beat, self._blunt = beat > 0, beat * blunt > 0
        grounds, votes, _ = verdict.evidence(rulings, verdict.spiked(codes, rulings))
        amid_jolts = self._beat & ~self._blunt & _jolted(raw)[self._ruled_at]
        self._votes, self._doubted = np.sign(votes), np.any([*grounds.values(), amid_jolts], axis=0)
        self.kept = np.ones(len(beats), bool)
        most = spec.MOST_MAJORITY
        leads = accumulate(
            self._votes.tolist(), lambda lead, vote: min(max(lead + vote, -most), most), initial=0
        )
        self._majorities = list(leads)
        self.majorities = [self._majorities[each] for each in self._ruled_at.searchsorted(self.at)]
        self.recent = list(self._hear_each(due, levels))[:-1]

    def of_window(self, number: int) -> Testimony:
        ends = [number * self._window, (number + 1) * self._window]
        own, ruled = (slice(*at.searchsorted(ends)) for at in (self.at, self._ruled_at))
        return self._judge(own, ruled, self._votes[ruled].sum(), self._window)

    def kept_in(self, number: int) -> Ints:
        """The places of that window's beats."""
        first, stop = self.at.searchsorted([number * self._window, (number + 1) * self._window])
        return np.asarray(first + np.flatnonzero(self.kept[first:stop]))

    def _judge(self, own: slice, ruled: slice, majority: int, ticks: int) -> Testimony:
        kept = own.start + np.flatnonzero(self.kept[own])
        return judge(
            self.r[kept], self.blind[kept], int(self._doubted[ruled].sum()), majority, ticks
        )

    def _hear_each(self, due: Ints, levels: Ints) -> Iterator[Testimony]:
        """On the way it doubts the blunt beats of an ECG that has shrunk since it was believed."""
        known_level, first, last_two = 0, 0, [-1, -1]
        for now in [*due.tolist(), len(levels)]:
            new = slice(first, first := int(self._ruled_at.searchsorted(now)))
            shrunken = kinds.JUMP * levels[self._ruled_at[new]] < known_level
            self._doubted[new] |= self._blunt[new] & shrunken
            majority = self._majorities[first]
            for ruling in (new.start + np.flatnonzero(self._beat[new])).tolist():
                if self._doubted[last_two[0] + 1 : ruling + 1].any():
                    self._take_back_extra(self._ruled_at[ruling])
                last_two = [last_two[1], ruling]

            since = now - hub.FIRST_RATE_TICKS
            own = slice(self.r.searchsorted(since), self.at.searchsorted(now))
            said = Testimony()
            if self.kept[own].sum() >= monitor.FEWEST_BEATS and majority >= 0:
                ruled = slice(self._ruled_at.searchsorted(now - hub.RATE_SPAN_TICKS), first)
                said = self._judge(own, ruled, majority, hub.RATE_SPAN_TICKS)
            if said.sure and not self._blunt[last_two[1]]:
                known_level = levels[now - 1]
            yield said

    def _take_back_extra(self, now: int) -> None:
        """The last beat but one, if a steady rhythm goes on as if it had not come."""
        five = np.flatnonzero(self.kept[: self.at.searchsorted(now, "right")])[-5:]
        if len(five) == 5 and self.at[five[3]] // self._window == now // self._window:
            steady = np.diff(np.delete(self.r[five], 3)) * monitor.SAMPLE
            self.kept[five[3]] = not (
                steady[1] < spec.STEADY_TICKS * monitor.SAMPLE
                and np.abs(steady - steady[1]).max() < steady[1] >> spec.STEADY_SHIFT
            )


def _held(raw: Ints) -> Bools:
    ticks = np.arange(len(raw))
    moved_at = np.maximum.accumulate(np.where(np.diff(raw, prepend=raw[0]), ticks, -1))
    return np.asarray(ticks - moved_at > spec.HELD_TICKS)


def _jolted(raw: Ints) -> Bools:
    """For each tick: whether each of the last two whole blocks had a jolt."""
    starts = np.arange(0, len(raw), kinds.BLOCK_TICKS)
    steps = np.abs(np.diff(raw, prepend=raw[0]))
    steepest, total = np.maximum.reduceat(steps, starts), np.add.reduceat(steps & ~7, starts)
    is_steep = 4 * steepest > spec.JOLT_QUARTERS * gains.ranges(raw)
    had = np.pad(is_steep & (total < spec.JOLT_SHARE * steepest), (2, 0))
    return np.repeat(had[:-2] & had[1:-1], kinds.BLOCK_TICKS)
