"""Whose beats make the intervals. R waves go on as they come after a window that was sure of them.

Other beats wait for their window's verdict.
"""

from auricle.firmware.ecg.beats import Beats
from auricle.firmware.ecg.witness import Ecg, InWindow
from auricle.firmware.intervals.marking import take_beat
from auricle.firmware.intervals.shapes import Shaped
from auricle.firmware.language import State
from auricle.firmware.pulses.edges import Edges
from auricle.firmware.pulses.rhythm import Pulses
from auricle.firmware.record.windows import mark_of
from auricle.firmware.record.words import FLAG, WORD, Record
from auricle.spec.hub.beats import UNLIKE

_ECG, _PPG = 1, 2


class Offered(State):
    """How many of this window's R waves have gone on."""

    r_waves = 0
    was_sure = 0


def offer_sure_r_waves(count: int) -> None:
    if Offered.was_sure:
        _offer_r_waves(count, 1)


def _offer_r_waves(count: int, is_heart: int) -> None:
    while Offered.r_waves < count:
        at = Offered.r_waves
        Offered.r_waves += 1
        unlike = Shaped.unlike[at] if is_heart else UNLIKE
        take_beat(_ECG, Shaped.mark[at], unlike, Shaped.energy[at], InWindow.blind[at])


def offer_window(has_pulses: bool) -> int:
    """Once it has its verdict. Say whether the beats that it chose are believed."""
    is_believed = Offered.was_sure = Record.verdict & FLAG["ecg_confident"]
    if not is_believed and Pulses.count and (has_pulses or not Beats.count):
        is_believed = has_pulses
        usual = Record.words[WORD["ir_ac"]]
        for at in range(Pulses.count):
            is_usual = has_pulses and usual < Edges.ir_ac[at] << 1 < usual << 2
            take_beat(_PPG, mark_of(Pulses.time[at]), 0 if is_usual else UNLIKE)
    else:
        _offer_r_waves(Beats.count, Beats.count > 1 and Ecg.is_heart > 0)
    Offered.r_waves = 0
    return is_believed
