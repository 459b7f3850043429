"""The ECG controller's beat timer and rhythm, over whole stretches of the comparator's output."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from auricle.spec import ecg_digital as ecg
from auricle.spec.arrays import Bools

Settings = Mapping[str, int]


class Pulse(NamedTuple):
    """``time`` is the debounced pulse's midpoint, and like ``rr`` is in half clocks."""

    time: int
    rr: int
    width: int
    rejected: bool


class BeatTimer:
    """Takes the samples piece by piece. Sample ``n`` shows in the pulse at clock ``n``."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._recent = np.zeros(max(settings["glitch"], ecg.MIN_GLITCH) - 1, bool)
        self._high = False
        self._clock = self._rose = 0
        self._last_beat = -2 * ecg.NO_INTERVAL

    def feed(self, active: Bools) -> tuple[Bools, list[Pulse]]:
        """The debounced pulse, and the pulses that end in it."""
        samples = np.concatenate([self._recent, active])
        span = len(self._recent) + 1
        highs = np.convolve(samples, np.ones(span, np.int64), "valid")
        # It takes the value of the latest window that is all alike.
        latest = np.maximum.accumulate(np.where(highs % span == 0, np.arange(1, len(highs) + 1), 0))
        debounced = np.append(self._high, highs > 0)[latest]

        pulses = []
        for edge in np.flatnonzero(np.diff(debounced, prepend=self._high)).tolist():
            if debounced[edge]:
                self._rose = self._clock + edge
            else:
                pulses.append(self._pulse(self._rose, self._clock + edge))
        self._recent, self._high = samples[1 - span :], bool(debounced[-1])
        self._clock += len(active)
        return debounced, pulses

    def _pulse(self, rose: int, fell: int) -> Pulse:
        time = rose + fell - 2
        rr = min(time - self._last_beat, ecg.NO_INTERVAL)
        too_soon = rr < 3 * self._settings["shortest"] // 2
        rejected = too_soon or fell - rose > self._settings["widest"]
        if not rejected:
            self._last_beat = time
        return Pulse(time % (1 << ecg.TIME_BITS), rr, fell - rose, rejected)


@dataclass
class Evidence:
    """What an epoch held."""

    beat: bool = False
    wide: bool = False
    extra: bool = False
    early: bool = False
    late: bool = False


class Rhythm:
    """``run`` counts regular intervals in a row."""

    def __init__(self, settings: Settings) -> None:
        self.run = 0
        self.evidence = Evidence()
        self._settings = settings
        self._before = 0

    def take(self, pulse: Pulse) -> None:
        seen, rr, before = self.evidence, pulse.rr, self._before
        if pulse.rejected:
            seen.extra, self.run = True, 0
            return
        shortest, longest = (2 * self._settings[name] for name in ("shortest", "longest"))
        seen.beat = True
        seen.wide |= pulse.width >= self._settings["narrow"]
        seen.early |= rr < shortest or (before <= longest and rr < before // 2)
        seen.late |= self.run >= ecg.LATE_RUN and rr > math.ceil(1.75 * before)
        regular = shortest <= rr <= longest and abs(rr - before) <= before / 4
        self.run = min(self.run + 1, ecg.MAX_RUN) if regular else 0
        self._before = rr

    def end_epoch(self) -> None:
        self.run *= self.evidence.beat
        self.evidence = Evidence()
