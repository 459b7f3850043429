"""Every port of the engine. A core leaves out those that its program does not use."""

from auricle.firmware.language import Input, Output
from auricle.spec import hub, monitor
from auricle.spec.ptt_processor import extended as ptt_extended

EVENTS = Input(0)
"""The next word of :mod:`auricle.spec.engine.events`."""
SAMPLES = Input(1)
"""The next word of the PPG core's entries, of the hub's queue, or of the rate tracker's stream."""
SENSORS, STILL_LIMIT, LOST = map(Input, range(2, 5))
"""The monitor's two registers, and the records that were dropped since the last one."""
RJ, IJ, J_HEIGHT, PTT_STATUS, PTT_VERDICT, RJ_MS = map(Input, range(5, 11))
"""The PTT processor's results. Its status has ``summed`` above the flags."""
WINDOW_TICKS, HUB_SENSORS, AXES_LIMIT = Input(11), Input(13), Input(14)
"""The hub's registers."""
SPO2_CONSTANT, SPO2_LINEAR, SPO2_SQUARE = map(Input, range(16, 19))
"""Those of its curve."""
ROOM = Input(15)
"""Whether its queue of intervals can take a word."""
POWER = Input(12)
"""Of the spectrum's present bin. Reading it starts on the next."""

RECORD, MARKS = Output(0), Output(1)
"""Each word goes ``at`` its place. A record's last one commits it."""
ECG, BCG = Output(5), Output(2)
"""The hub's codes for the PTT processor. The BCG's commits the pair."""
RATE, REWIND = Output(3), Output(4)
"""The hub's ``rate``. Any word to the second starts its queue again, once."""
INTERVAL, PAUSE = Output(7), Output(10)
"""A word for that queue. Any word to the second raises that event."""
CONFIDENT = Output(6)
"""Of the rate tracker alone. It follows the rate, and commits both."""
TRACE, BIN = Output(8), Output(9)
"""The next sample for the spectrum, which keeps the last ``WINDOW``; and the bin to start on."""

SENSOR, HUB_SENSOR = monitor.SENSORS.masks, hub.SENSORS.masks
PTT_FLAG = {field.name: 1 << place for place, field in enumerate(monitor.PTT_FLAGS)}
PTT_SAYS = ptt_extended.VERDICT.masks
