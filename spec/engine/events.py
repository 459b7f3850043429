"""The words in which a core tells its firmware what the PTT processor has found."""

from enum import IntEnum

from auricle.spec import monitor
from auricle.spec import ptt_processor as ptt
from auricle.spec.ptt_processor import extended as ptt_extended
from auricle.spec.registers import Access, Field, Register


class Kind(IntEnum):
    SAMPLE = 0
    R_WAVE = 1
    WINDOW_END = 2


def _word(name: str, *fields: Field) -> Register:
    width = sum(field.width for field in fields)
    return Register(name=name, address=0, width=width, access=Access.RESULT, doc="", fields=fields)


_KIND = Field("kind", "Which event it is.", 2)
SAMPLE = _word(
    "sample",
    _KIND,
    Field("flag", "The pair was missed."),
    Field("offset_value", "The filtered BCG, counted from its least value.", ptt.FILTERED_BITS),
)
R_WAVE = _word(
    "r_wave",
    _KIND,
    Field("flag", "The ASIC was not locked."),
    Field("eighth", "Where in its sample it lies.", (monitor.EIGHTHS - 1).bit_length()),
    Field("age", "The samples since then.", ptt_extended.MAX_AGE.bit_length()),
)
EVIDENCE = _word(
    "evidence",
    Field("doubt", "A peak raised a doubt."),
    Field("for_heart", "A beat was like a heart's."),
    Field("for_noise", "A beat was like noise."),
    Field("sharp_beat", "A peak was a beat, with little slow wave under it."),
    Field("blunt_beat", "A peak was a beat, with much."),
)
"""In the hub, what the verdict counted since the last pair lies above each event's 16 bits."""
