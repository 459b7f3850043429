"""Which intervals lie between two normal beats. Those have the usual shape, and are not early."""

from auricle.firmware.breathing.series import note_good_interval
from auricle.firmware.intervals.queue import queue_interval, queue_wait
from auricle.firmware.language import Array, State
from auricle.spec.hub import beats as spec
from auricle.spec.hub.beats import MARKING, Kind

RING = spec.KEPT - 1
ECG, PPG = 1, 2


class Intervals(State):
    """A ring, whose ``newest`` ends at ``mark``. ``has_ectopy`` is of this window.

    An interval ``is_odd`` if it ends with a QRS complex of another shape.
    """

    count = 0
    newest = 0
    mark = 0
    length = Array(spec.KEPT)
    kind = Array(spec.KEPT)
    is_odd = Array(spec.KEPT)
    source = 0
    has_ectopy = 0
    is_fibrillating = 0


class Normal(State):
    """What is usual for this wearer. ``swing`` is the change from one interval to the next."""

    length = 0
    swing = 0
    unlike = spec.FIRST_UNLIKE << spec.UNLIKE_SHIFT
    was_last = 0


def take_beat(source: int, mark: int, unlike: int, energy: int = 0, is_blind: int = 0) -> None:
    """One that is no later than the last is left out."""
    length = mark - Intervals.mark
    if length <= 0:
        return
    usually = Normal.unlike * MARKING.usually >> spec.UNLIKE_SHIFT
    is_alike = unlike <= min(usually + MARKING.unlike, spec.MOST_UNLIKE)
    if source != Intervals.source or length > spec.LONGEST:
        Intervals.source = source
        Normal.length = 0
        Normal.was_last = is_alike
        kind = Kind.WAIT
        queue_wait(mark)
    else:
        kind = _judge(length, is_alike, is_blind)
        queue_interval(mark, length, kind)
    if Normal.was_last:
        Normal.unlike += unlike - (Normal.unlike >> spec.UNLIKE_SHIFT)
    if kind == Kind.GOOD:
        note_good_interval(mark, length, energy)
    Intervals.mark = mark
    Intervals.count = min(Intervals.count + 1, spec.KEPT)
    Intervals.newest = Intervals.newest + 1 & RING
    Intervals.length[Intervals.newest] = length
    Intervals.kind[Intervals.newest] = kind
    Intervals.is_odd[Intervals.newest] = source == ECG and not is_alike


def _judge(length: int, is_alike: bool, is_blind: int) -> Kind:
    """It leaves whether the beat was normal."""
    last = Intervals.length[Intervals.newest]
    was_good = Intervals.kind[Intervals.newest] == Kind.GOOD
    may_be_good = Normal.was_last and Normal.length and not (is_blind or Intervals.is_fibrillating)
    if not Normal.length:
        Normal.length = last = length
        Normal.swing = length >> spec.FIRST_SWING_SHIFT
    usual = Normal.length
    leeway = max(Normal.swing * MARKING.swings >> 2, usual * MARKING.least >> 7)
    leeway = min(usual * MARKING.most >> 7, leeway)
    expected = min(last, usual) if was_good else usual
    Normal.was_last = is_alike and length + leeway >= expected
    if not Normal.was_last and length << 4 < expected * spec.PLAINLY_EARLY_16THS:
        Intervals.has_ectopy = 1
    if not (may_be_good and Normal.was_last and length << 4 < expected * MARKING.hole):
        Normal.length += (min(length + last, usual * 3) >> 1) - usual >> 2
        return Kind.POOR
    if was_good:
        Normal.swing += min(abs(length - last), leeway << 1) - Normal.swing >> spec.SWING_SHIFT
    Normal.length += min(length - usual, leeway) >> 2
    return Kind.GOOD


def end_marking(marks: int) -> None:
    """As a window of that length ends."""
    Intervals.mark = max(Intervals.mark - marks, -2 * spec.VARIABILITY_SPAN)
    Intervals.has_ectopy = 0
