"""The record that is being made, and the window's clock."""

from auricle.firmware import ports
from auricle.firmware.language import Array, State
from auricle.firmware.own import Own
from auricle.spec import monitor as spec
from auricle.spec import ptt_processor as ptt
from auricle.spec.registers import WORD_BITS

WORD = {field.name: low // WORD_BITS for field, low in spec.WHOLE_RECORD.layout}
ONE = {field.name: 1 << low % WORD_BITS for field, low in spec.WHOLE_RECORD.layout}
"""Each field's lowest bit, within its word."""
FLAG = spec.WHOLE_RECORD.masks
_FIRST_SAMPLE = ptt.TAPS - 1


class Window(State):
    """``sample`` and ``time`` are those of the next sample, from the window's start."""

    sample = _FIRST_SAMPLE
    time = _FIRST_SAMPLE * spec.SAMPLE


class Record(State):
    """``flags`` and ``verdict`` are the first words of the two registers."""

    flags = 0
    verdict = 0
    number = 0
    words = Array(spec.WHOLE_RECORD.words)


def send_record() -> None:
    """And begin an empty one."""
    Record.words[WORD["valid"]] = Record.flags + FLAG["valid"]
    Record.words[WORD["confident"]] = Record.verdict
    Record.words[WORD["number"]] = Record.number
    Record.words[WORD["lost"]] = ports.LOST.read()
    for word in range(spec.OWN_WORDS):
        Record.words[WORD["own_0"] + word] = Own.words[word]
        Own.words[word] = 0
    for word in range(spec.WHOLE_RECORD.words):
        ports.RECORD.write(Record.words[word], at=word)
        Record.words[word] = 0
    Record.flags = 0
    Record.verdict = 0
    Record.number += 1
