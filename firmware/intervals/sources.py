"""Whose beats make the intervals. R waves go on as they come after a window that was sure of them.

Other beats wait for their window's verdict.
"""

from auricle.firmware.common.arithmetic import over
from auricle.firmware.common.ranks import median
from auricle.firmware.ecg.beats import Beats
from auricle.firmware.ecg.witness import Ecg, InWindow
from auricle.firmware.intervals.marking import ECG, PPG, take_beat
from auricle.firmware.intervals.shapes import Shaped
from auricle.firmware.language import Array, State
from auricle.firmware.pulses.edges import Edges, Trace
from auricle.firmware.pulses.rhythm import Pulses
from auricle.firmware.record.windows import mark_of
from auricle.firmware.record.words import FLAG, WORD, Record
from auricle.spec.hub.beats import MOST_SKEW, UNLIKE
from auricle.spec.monitor import MOST_PULSES, pulses


class Offered(State):
    """How many of this window's R waves have gone on. ``skews`` is scratch."""

    r_waves = 0
    was_sure = 0
    skews = Array(MOST_PULSES)


def offer_sure_r_waves(count: int) -> None:
    if Offered.was_sure:
        _offer_r_waves(count, 1)


def _offer_r_waves(count: int, is_heart: int) -> None:
    while Offered.r_waves < count:
        at = Offered.r_waves
        Offered.r_waves += 1
        unlike = Shaped.unlike[at] if is_heart else UNLIKE
        take_beat(ECG, Shaped.mark[at], unlike, Shaped.energy[at], InWindow.blind[at])


def _offer_pulses(is_believed: bool) -> None:
    """Each is timed by the centre of its fall. A normal one has the usual swing and skew."""
    for at in range(Pulses.count):
        Offered.skews[at] = _centre_of_fall(Pulses.time[at]) - Pulses.time[at]
    skew = median(Offered.skews, Pulses.count)
    swing = Record.words[WORD["ir_ac"]]
    for at in range(Pulses.count):
        is_usual = (
            is_believed
            and swing < Edges.ir_ac[at] << 1 < swing << 2
            and abs(Offered.skews[at] - skew) < MOST_SKEW
        )
        take_beat(PPG, mark_of(Pulses.time[at] + Offered.skews[at]), 0 if is_usual else UNLIKE)


def _centre_of_fall(time: int) -> int:
    first = over(time - Trace.start + pulses.POINT // 2, pulses.POINT, 0) - pulses.CENTRE_LEAD
    mass = moment = 0
    for place in range(pulses.CENTRE_POINTS):
        fall = max(Trace.fall[first + place], 0)
        mass += fall
        moment += fall * place
    fine = over(moment, mass, pulses.CENTRE_SHIFT)
    return (fine * pulses.POINT >> pulses.CENTRE_SHIFT) + first * pulses.POINT + Trace.start


def offer_window(has_pulses: bool) -> int:
    """Once it has its verdict. Say whether the beats that it chose are believed."""
    is_believed = Offered.was_sure = Record.verdict & FLAG["ecg_confident"]
    if not is_believed and Pulses.count and (has_pulses or not Beats.count):
        is_believed = has_pulses
        _offer_pulses(has_pulses)
    else:
        _offer_r_waves(Beats.count, Beats.count > 1 and Ecg.is_heart > 0)
    Offered.r_waves = 0
    return is_believed
