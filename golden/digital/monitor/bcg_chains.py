"""The peaks of a filter that is matched to I, J and K, and the best chain of beats among them."""

from typing import NamedTuple

import numpy as np

from auricle.golden.digital.ptt_processor.published import FIRST_FILTERED
from auricle.spec.arrays import Ints
from auricle.spec.monitor import bcg as spec


class Peaks(NamedTuple):
    """The sample at which each is ``known``, its ``time`` in samples, and its ``height``."""

    known: Ints
    time: Ints
    height: Ints

    def between(self, first: int, stop: int) -> "Peaks":
        span = slice(*np.searchsorted(self.known, [first, stop]))
        return Peaks(*(column[span] for column in self))

    def worth_keeping(self) -> "Peaks":
        return Peaks(*(column[self.height >= spec.LOWEST_PEAK] for column in self))


class Chain(NamedTuple):
    """Peaks that could be beats in a row. ``usual`` is a running mean of their intervals."""

    score: int = 0
    tall: int = 0
    intervals: int = 0
    usual: int = 0
    first: int = 0
    last: int = 0

    @property
    def merit(self) -> tuple[int, int, int]:
        return self.score, self.tall, self.intervals

    @property
    def span(self) -> int:
        return self.last - self.first


def peaks(strides: Ints) -> Peaks:
    """Those that point up. A parabola places each between its strides."""
    flanks = np.zeros(2 * spec.J_FLANK + 1, np.int64)
    flanks[:: spec.J_FLANK] = -1, 2, -1
    matched = np.convolve(strides, np.convolve(flanks, [1, 1]))[: len(strides)]
    rises = np.diff(matched, prepend=0)
    tops = np.flatnonzero((rises[:-1] > 0) & (rises[1:] <= 0) & (matched[:-1] > 0))
    known = FIRST_FILTERED + spec.STRIDE * (tops + 2) - 1
    halves = 2 * spec.STRIDE * rises[tops] // (rises[tops] - rises[tops + 1])

    heights, total, most = [], 0, 1 << spec.PEAK_SHIFT
    for before, top in enumerate(matched[tops].tolist()):
        total += top - (total >> spec.PEAK_SHIFT) * (before >= most)
        heights.append(min(16 * top * min(before + 1, most) // total, spec.HIGHEST_PEAK))
    return Peaks(known, known + (halves + 1) // 2, np.array(heights, np.int64))


def best_chains(found: Peaks) -> list[Chain]:
    """The best up to each peak. An interval that is ``x`` off the usual costs ``512 x**2``."""
    times, gains = found.time.tolist(), (found.height - spec.USUAL_PEAK).tolist()
    talls = (found.height >= spec.TALL_PEAK).astype(int).tolist()
    beams: list[list[Chain]] = []
    for index, (now, gain, tall) in enumerate(zip(times, gains, talls, strict=True)):
        chains = []
        for before in reversed(range(max(index + 1 - spec.PEAKS_KEPT, 0), index)):
            interval = now - times[before]
            if not spec.SHORTEST_BEAT <= interval <= spec.LONGEST_BEAT:
                continue
            options = [(gains[before], talls[before], 0, interval, times[before])]
            for score, tall_ones, count, usual, first, _ in beams[before]:
                if 4 * abs(interval - usual) < usual:
                    cost = _change(interval, usual) ** 2 // 8
                    usual += interval - usual >> 2
                    options.append((score - cost, tall_ones, count, usual, first))
            score, tall_ones, count, usual, first = max(options, key=lambda option: option[:3])
            chains.append(Chain(score + gain, tall_ones + tall, count + 1, usual, first, now))
        beams.append(sorted(chains, key=lambda chain: chain.merit, reverse=True))
        del beams[-1][spec.CHAINS_KEPT :]
    return [beam[0] for beam in beams if beam]


def _change(interval: int, usual: int) -> int:
    """In 64ths."""
    inverse = (1 << 12) // (usual >> spec.USUAL_SHIFT)
    return abs(interval - usual) * inverse >> 6 + spec.USUAL_SHIFT
