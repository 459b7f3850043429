"""Chains of beats among the peaks of the BCG's matched filter.

J is often no higher than the noise, so peaks are not judged one by one. Each keeps the three best
chains that end at it. A chain gains with each tall peak, and loses with each change of rhythm. The
peaks that point up are ``side`` 0, and those that point down are ``side`` 1.
"""

from auricle.firmware.common.arithmetic import over
from auricle.firmware.language import Array, State, Table
from auricle.firmware.record.words import Window
from auricle.spec.monitor import bcg as spec

COUNT_BITS = 6
SCORE_SHIFT = 2 * COUNT_BITS
NEXT = 8
"""From a peak's place to the next one's. Each has four words, and the two sides take turns."""
RING = NEXT * spec.PEAKS_KEPT - 1
NO_CHAIN = -spec.USUAL_PEAK << SCORE_SHIFT
_INTERVAL_BITS = spec.LONGEST_BEAT.bit_length()
_INTERVAL = (1 << _INTERVAL_BITS) - 1
_INVERSE = Table(n and (1 << 12) // n for n in range((spec.LONGEST_BEAT >> spec.USUAL_SHIFT) + 1))


class Peaks(State):
    """Each side has a ``total`` of its last few heights, and a ring that is ``kept`` so far."""

    summed = Array(2)
    total = Array(2)
    kept = Array(2)
    time = Array(RING + 1)
    merit = Array(RING + 1)
    seen = 0


class Chains(State):
    """A ``merit`` is a score, above a count of tall peaks, above a count of intervals.

    A ``course`` is the first peak's time above the usual interval.
    """

    merit = Array(RING + 1)
    course = Array(RING + 1)
    best_merit = 0
    best_span = 0


def take_peak(side: int, top: int, rise: int, turn: int) -> None:
    """``turn`` is its rise and its fall together. A parabola places it between its strides."""
    Peaks.seen += 1
    total = Peaks.total[side]
    if Peaks.summed[side] < 1 << spec.PEAK_SHIFT:
        Peaks.summed[side] += 1
    else:
        total -= total >> spec.PEAK_SHIFT
    total += top
    Peaks.total[side] = total
    height = over(top * Peaks.summed[side], total, 4)
    if height < spec.LOWEST_PEAK:
        return
    height = min(height, spec.HIGHEST_PEAK)
    merit = height - spec.USUAL_PEAK << SCORE_SHIFT
    if height >= spec.TALL_PEAK:
        merit += 1 << COUNT_BITS

    time = (over(rise, turn, spec.STRIDE.bit_length()) + 1 >> 1) + Window.sample
    kept = Peaks.kept[side] + NEXT
    Peaks.kept[side] = kept
    here = (side << 2) + kept & RING
    Peaks.time[here] = time
    Peaks.merit[here] = merit
    for slot in range(here, here + spec.CHAINS_KEPT):
        Chains.merit[slot] = NO_CHAIN
    there = here
    while True:
        kept -= NEXT
        there = there - NEXT & RING
        interval = time - Peaks.time[there]
        if not kept or there == here or interval > spec.LONGEST_BEAT:
            break
        if interval >= spec.SHORTEST_BEAT:
            _extend(there, interval, merit + 1, here)

    lead = Chains.merit[here] - Chains.best_merit
    span = time - (Chains.course[here] >> _INTERVAL_BITS)
    if lead > 0 or (not lead and span > Chains.best_span):
        Chains.best_merit += lead
        Chains.best_span = span


def _extend(there: int, interval: int, gain: int, here: int) -> None:
    """Put the best chain by way of that peak among the new one's, which are kept sorted."""
    slot = here + (spec.CHAINS_KEPT - 1)
    merit = Chains.merit[slot] - gain
    course = 0
    if Peaks.merit[there] > merit:
        merit = Peaks.merit[there]
        course = (Peaks.time[there] << _INTERVAL_BITS) + interval
    for chain in range(there, there + spec.CHAINS_KEPT):
        if Chains.merit[chain] <= merit:
            break
        usual = Chains.course[chain] & _INTERVAL
        change = interval - usual
        if change * change << 4 < usual * usual:
            tried = Chains.merit[chain] - _cost(change, usual >> spec.USUAL_SHIFT)
            if tried > merit:
                merit = tried
                course = (change >> 2) + Chains.course[chain]
    if not course:
        return
    merit += gain
    while slot > here:
        above = slot - 1
        if Chains.merit[above] >= merit:
            break
        Chains.merit[slot] = Chains.merit[above]
        Chains.course[slot] = Chains.course[above]
        slot = above
    Chains.merit[slot] = merit
    Chains.course[slot] = course


def _cost(change: int, usual: int) -> int:
    change = _INVERSE[usual] * abs(change) >> 6 + spec.USUAL_SHIFT
    return change * change >> 3 << SCORE_SHIFT


def forget_chains() -> None:
    Peaks.kept[0] = 0
    Peaks.kept[1] = 0
    Peaks.seen = 0
    Chains.best_merit = 0
