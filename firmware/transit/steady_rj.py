"""The hub's RJ where no PTT rests on it. The mean of two windows has less sway in it."""

from auricle.firmware.language import State
from auricle.firmware.record.words import WORD, Record
from auricle.spec.hub.witnesses import STEADY_RJ_MS


class Last(State):
    rj_ms = 0


def steady_rj() -> None:
    own = Record.words[WORD["rj_ms"]]
    if own and Last.rj_ms and abs(own - Last.rj_ms) <= STEADY_RJ_MS:
        Record.words[WORD["rj_ms"]] = own + Last.rj_ms + 1 >> 1
    Last.rj_ms = own
