"""A live board's start from flash, its commands and its blinking LED."""

from binascii import crc_hqx
from itertools import pairwise
from typing import NamedTuple

from auricle.spec import hub, live
from auricle.spec.engine import image
from auricle.spec.live import Command

_MINUTE_TICKS = 60 * hub.TICK_HZ
_LIT = 4096


class Boot(NamedTuple):
    """The words that are copied to the hub, and whether they are no program."""

    words: list[int]
    bad: bool


class Orders(NamedTuple):
    raw_wanted: bool = False
    swapped: bool = False


def boot(stored: bytes) -> Boot:
    """From the flash's bytes at ``PROGRAM_OFFSET``. Nothing past the image's end is copied."""
    words = image.words_of(stored)
    if words[0] != image.MARK:
        return Boot(words[:1], bad=True)
    length = words[1] + 4
    return Boot(words[:length], bad=crc_hqx(stored[: 2 * length], image.FIRST_CRC) != 0)


def orders(received: bytes) -> Orders:
    """After all the bytes that have come since reset."""
    now = Orders()
    for command in (second for first, second in pairwise(received) if first == live.SYNC):
        if command == Command.QUIET:
            now = Orders(False, now.swapped)
        elif command in (Command.RAW, Command.SWAPPED) and not now.raw_wanted:
            now = Orders(True, command == Command.SWAPPED)
    return now


def is_lit(rate: int, earlier_rates: list[int]) -> bool:
    """The LED, from the hub's ``rate`` in this tick and in every one before it."""
    beats = sum((each & hub.RATE.masks["bpm"]) >> hub.RATE_SHIFT for each in earlier_rates)
    return "confident" in hub.RATE.decode(rate) and -beats % _MINUTE_TICKS < _LIT
