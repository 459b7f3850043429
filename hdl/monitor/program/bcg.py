"""The heart rate from the BCG alone.

J is often no higher than the noise, so peaks are not judged one by one. Each keeps the three best
paths that end at it. A path gains with each tall peak, and loses with each change of rhythm.
"""

from auricle.hdl.monitor.language import Array, State
from auricle.hdl.monitor.program.arithmetic import over, rate, size
from auricle.hdl.monitor.program.record import WORD, Record, Window
from auricle.spec import monitor
from auricle.spec.monitor import bcg as spec

_RING = 64
_INTERVAL_BITS = spec.LONGEST_BEAT.bit_length()
_INTERVAL = (1 << _INTERVAL_BITS) - 1
_PEAK = spec.PEAKS_KEPT - 1
_NO_PATH = -(1 << 20)


class Bcg(State):
    turn = 0
    samples = Array(spec.J_WIDTH)
    sums = Array(_RING)
    total = 0
    height = 0
    rising = 0
    level = spec.FIRST_LEVEL


class Paths(State):
    """A ``score`` has the intervals' count below it. A ``course`` is a start above an interval."""

    peaks = 0
    sample = Array(spec.PEAKS_KEPT)
    gain = Array(spec.PEAKS_KEPT)
    score = Array(4 * spec.PEAKS_KEPT)
    course = Array(4 * spec.PEAKS_KEPT)
    best_score = 0
    best_span = 0


def take_sample(value: int) -> None:
    # The filter is matched to a J between two troughs.
    Bcg.turn += 1
    at = Bcg.turn & spec.J_WIDTH - 1
    Bcg.total += value - Bcg.samples[at]
    Bcg.samples[at] = value
    Bcg.sums[Bcg.turn & _RING - 1] = Bcg.total
    height = (Bcg.sums[Bcg.turn - spec.J_FLANK & _RING - 1] << 1) - Bcg.total
    height -= Bcg.sums[Bcg.turn - 2 * spec.J_FLANK & _RING - 1]
    if height > Bcg.height:
        Bcg.rising = 1
    elif Bcg.rising:
        Bcg.rising = 0
        if Bcg.height > 0:
            _take_peak(Window.sample)
    Bcg.height = height


def _take_peak(number: int) -> None:
    Bcg.level += Bcg.height - Bcg.level >> spec.LEVEL_SHIFT
    gain = over(Bcg.height, Bcg.level, 4)
    if gain > spec.MOST_GAIN:
        gain = spec.MOST_GAIN
    gain = gain - spec.USUAL_GAIN << spec.COUNT_BITS

    here = Paths.peaks & _PEAK
    first = here << 2
    for slot in range(first, first + spec.PATHS_KEPT):
        Paths.score[slot] = _NO_PATH
    for back in range(1, spec.PEAKS_KEPT):
        if back > Paths.peaks:
            break
        there = here - back & _PEAK
        interval = number - Paths.sample[there]
        if interval >= spec.SHORTEST_BEAT and interval <= spec.LONGEST_BEAT:
            _extend(there, interval, gain, first)
    Paths.sample[here] = number
    Paths.gain[here] = gain
    Paths.peaks += 1
    if Paths.score[first] > Paths.best_score:
        Paths.best_score = Paths.score[first]
        Paths.best_span = number - (Paths.course[first] >> _INTERVAL_BITS)


def _extend(there: int, interval: int, gain: int, first: int) -> None:
    """Put the best path by way of that peak into the new one's, which are kept sorted."""
    score = Paths.gain[there]
    course = (Paths.sample[there] << _INTERVAL_BITS) + interval
    for slot in range(there << 2, (there << 2) + spec.PATHS_KEPT):
        if Paths.score[slot] <= score:
            break
        usual = Paths.course[slot] & _INTERVAL
        change = size(interval - usual)
        if change << 1 < usual:
            change = over(change, usual, 6)
            tried = Paths.score[slot] - (change * change >> 3 << spec.COUNT_BITS)
            if tried > score:
                score = tried
                course = Paths.course[slot] + (interval - usual >> 2)
    score += gain + 1

    # The fourth slot takes whatever drops out.
    slot = first + spec.PATHS_KEPT
    while slot > first and Paths.score[slot - 1] < score:
        Paths.score[slot] = Paths.score[slot - 1]
        Paths.course[slot] = Paths.course[slot - 1]
        slot -= 1
    Paths.score[slot] = score
    Paths.course[slot] = course


def since_j(time: int) -> int:
    """How long before ``time`` the tallest peak lies that could be its J; 0 if none does."""
    found = 0
    tallest = _NO_PATH
    for back in range(spec.PEAKS_KEPT):
        if back >= Paths.peaks:
            break
        there = Paths.peaks - 1 - back & _PEAK
        delay = time + spec.J_DELAY - Paths.sample[there] * monitor.SAMPLE
        if delay >= spec.SHORTEST_PTT and delay <= spec.LONGEST_PTT and Paths.gain[there] > tallest:
            tallest = Paths.gain[there]
            found = delay
    return found


def measure_bcg() -> None:
    """Paths through noise score up to about 10 a second or, if it is broad, 1.75 a peak."""
    least = Paths.peaks * (7 << spec.COUNT_BITS - 2)
    if Paths.best_score > least and Paths.best_score << 1 > Window.sample * 5:
        intervals = Paths.best_score & (1 << spec.COUNT_BITS) - 1
        Record.words[WORD["bcg_rate"]] = rate(intervals, Paths.best_span * monitor.SAMPLE)


def forget_bcg() -> None:
    Paths.peaks = 0
    Paths.best_score = 0
