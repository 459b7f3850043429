"""The program's ports, and the words that come through them."""

from enum import IntEnum

from amaranth.lib import data

from auricle.hdl.monitor.language import Port
from auricle.spec import monitor
from auricle.spec import ptt_processor as ptt
from auricle.spec.ptt_processor import extended as ptt_extended

EVENTS, FRAMES, SENSORS, STILL_LIMIT, LOST = map(Port, range(5))
RJ, IJ, J_HEIGHT, PTT_STATUS, PTT_VERDICT, RJ_MS = map(Port, range(5, 11))
RECORD, MARKS = map(Port, range(2))


class Kind(IntEnum):
    SAMPLE = 0
    R_WAVE = 1
    WINDOW_END = 2


# An event's low two bits are its kind. The flag is `missed` or `unlocked`.
SAMPLE_EVENT = data.StructLayout({"kind": 2, "flag": 1, "offset_value": ptt.FILTERED_BITS})
R_EVENT = data.StructLayout(
    {"kind": 2, "flag": 1, "eighth": range(monitor.EIGHTHS), "age": range(ptt_extended.MAX_AGE + 1)}
)

SENSOR = monitor.SENSORS.masks
PTT_FLAG = {field.name: 1 << place for place, field in enumerate(monitor.PTT_FLAGS)}
PTT_SAYS = ptt_extended.VERDICT.masks
