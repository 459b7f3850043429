"""What the monitor makes of the filtered BCG alone. Its values begin at ``FIRST_FILTERED``."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from auricle.golden.digital.monitor.arithmetic import rate
from auricle.golden.digital.ptt_processor.published import FIRST_FILTERED
from auricle.spec import monitor
from auricle.spec.arrays import Ints
from auricle.spec.monitor import bcg as spec


class Peaks(NamedTuple):
    """The sample at which each peak of the matched filter is known, and what it is worth."""

    sample: Ints
    gain: Ints


class Path(NamedTuple):
    """Peaks that could be beats in a row. ``usual`` is a running mean of their intervals."""

    score: int
    intervals: int
    usual: int
    first: int
    last: int


def peaks(bcg: Ints) -> Peaks:
    flanks = np.zeros(2 * spec.J_FLANK + 1, np.int64)
    flanks[:: spec.J_FLANK] = -1, 2, -1
    template = np.convolve(flanks, np.ones(spec.J_WIDTH, np.int64))
    heights = np.convolve(np.append(0, bcg), template)[: len(bcg) + 1]
    # A rise that ends level is a peak too, whatever follows.
    rising = np.diff(heights) > 0
    tops = np.flatnonzero(rising[:-1] & ~rising[1:] & (heights[1:-1] > 0)) + 1
    levels = accumulate(
        heights[tops].tolist(),
        lambda level, height: level + (height - level >> spec.LEVEL_SHIFT),
        initial=spec.FIRST_LEVEL,
    )
    gains = np.minimum(16 * heights[tops] // np.array(list(levels)[1:], np.int64), spec.MOST_GAIN)
    return Peaks(tops + FIRST_FILTERED, gains - spec.USUAL_GAIN)


def best_path(found: Peaks) -> Path:
    """A beam search, in which an interval that is ``x`` off the usual costs ``512 x**2``."""
    samples, gains = found.sample.tolist(), found.gain.tolist()
    beams: list[list[Path]] = []
    for index, (now, gain) in enumerate(zip(samples, gains, strict=True)):
        paths = []
        for before in reversed(range(max(index + 1 - spec.PEAKS_KEPT, 0), index)):
            interval = now - samples[before]
            if not spec.SHORTEST_BEAT <= interval <= spec.LONGEST_BEAT:
                continue
            options = [Path(gains[before] + gain, 1, interval, samples[before], now)]
            for score, count, usual, first, _ in beams[before]:
                if (change := 64 * abs(interval - usual) // usual) < 32:
                    usual += interval - usual >> 2
                    options.append(
                        Path(score + gain - change**2 // 8, count + 1, usual, first, now)
                    )
            paths.append(max(options, key=_merit))
        beams.append(sorted(paths, key=_merit, reverse=True)[: spec.PATHS_KEPT])
    return max((beam[0] for beam in beams if beam), key=_merit, default=Path(0, 0, 0, 0, 0))


def _merit(path: Path) -> tuple[int, int]:
    return path.score, path.intervals


def is_heart(path: Path, samples: int, peaks: int) -> bool:
    return (path.score << spec.COUNT_BITS) + path.intervals > max(2.5 * samples, 112 * peaks)


class Bcg:
    """A whole run's filtered BCG, in windows of ``samples``."""

    def __init__(self, values: Ints, samples: int) -> None:
        self._samples, self._peaks = samples, peaks(values)

    def vitals(self, still: Sequence[bool]) -> list[dict[str, int]]:
        """The record's fields, for each window."""
        return [self._window(number) if is_still else {} for number, is_still in enumerate(still)]

    def since_j(self, sample: int, time: int) -> int:
        """From the tallest peak in reach of ``time`` that is known at ``sample``, or else 0."""
        found = self._between(sample - sample % self._samples, sample + 1)
        samples, gains = (each[::-1][: spec.PEAKS_KEPT] for each in found)
        delays = time - (samples * monitor.SAMPLE - spec.J_DELAY)
        near = (delays >= spec.SHORTEST_PTT) & (delays <= spec.LONGEST_PTT)
        return int(delays[near][gains[near].argmax()]) if near.any() else 0

    def _between(self, first: int, stop: int) -> Peaks:
        span = slice(*np.searchsorted(self._peaks.sample, [first, stop]))
        return Peaks(*(column[span] for column in self._peaks))

    def _window(self, number: int) -> dict[str, int]:
        found = self._between(number * self._samples, (number + 1) * self._samples)
        path = best_path(found)
        if not is_heart(path, self._samples, len(found.sample)):
            return {}
        return {"bcg_rate": rate(path.intervals, (path.last - path.first) * monitor.SAMPLE)}
