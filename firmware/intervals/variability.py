"""RMSSD and SDNN, from the good intervals of the last minute."""

from auricle.firmware.common.arithmetic import over
from auricle.firmware.intervals.marking import RING, Intervals
from auricle.firmware.language import State
from auricle.firmware.record.words import WORD, Record
from auricle.spec.hub import beats as spec
from auricle.spec.hub.beats import Kind

_LOW_BITS = 8


class Squares(State):
    """Their sum would overflow a word, so its parts are added up apart."""

    high = 0
    low = 0


def measure_variability(marks: int) -> None:
    """As a window of that length ends."""
    age = marks - Intervals.mark
    count = good = pairs = total = later = 0
    Squares.high = Squares.low = 0
    while count < Intervals.count and age < spec.VARIABILITY_SPAN:
        age += Intervals.length[Intervals.newest - count & RING]
        length = _good_length(count)
        if length:
            good += 1
            total += length
        if length and later:
            pairs += 1
            _add_square(length - later)
        later = length
        count += 1
    if pairs < spec.FEWEST_PAIRS or pairs << 1 < count:
        return
    Record.words[WORD["rmssd"]] = _root_mean(pairs)
    mean = over(total, good, 0)
    for back in range(count):
        if _good_length(back):
            _add_square(_good_length(back) - mean)
    Record.words[WORD["sdnn"]] = _root_mean(good - 1)


def _good_length(back: int) -> int:
    """Or else 0."""
    at = Intervals.newest - back & RING
    return Intervals.length[at] if Intervals.kind[at] == Kind.GOOD else 0


def _add_square(stray: int) -> None:
    stray = min(abs(stray), spec.MOST_STRAY)
    stray *= stray
    Squares.high += stray >> _LOW_BITS
    Squares.low += stray & (1 << _LOW_BITS) - 1


def _root_mean(count: int) -> int:
    """It empties the sum. A straight line joins the whole roots. It is never 0, which is none."""
    whole = over(Squares.high, count, 0)
    rest = (Squares.high - whole * count << _LOW_BITS) + Squares.low
    mean = over(rest, count, 0) + (whole << _LOW_BITS)
    Squares.high = Squares.low = 0
    root = 0
    bit = 1 << spec.MOST_STRAY.bit_length() - 1
    while bit:
        if (root + bit) * (root + bit) <= mean:
            root += bit
        bit >>= 1
    fraction = over(mean - root * root, (root << 1) + 1, spec.VARIABILITY_SHIFT - 1)
    return max((root << spec.VARIABILITY_SHIFT - 1) + fraction, 1)
