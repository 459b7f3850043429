"""From the PPG core's entries to red and infrared light."""

from auricle.firmware import ports
from auricle.firmware.language import State
from auricle.firmware.pulses.edges import Light, break_light, take_light
from auricle.firmware.record.words import FLAG, Record
from auricle.spec import monitor
from auricle.spec import ppg_core as ppg
from auricle.spec.monitor import pulses as spec

_SIGN = 1 << ppg.OUTPUT_BITS - 1
_IN_ENTRY = {field.name: 1 << low for field, low in ppg.ENTRY.layout}
_BAD_LIGHT = _IN_ENTRY["too_dark"] | _IN_ENTRY["too_bright"]
# The flags move from their places in an entry to those in a record.
_CLIPPED_SHIFT = (_IN_ENTRY["clipped"] // FLAG["ppg_clipped"]).bit_length() - 1
_LIGHT_SHIFT = (_IN_ENTRY["too_dark"] // FLAG["too_dark"]).bit_length() - 1


class Entries(State):
    """``time`` is that of the next one."""

    time = monitor.FIRST_ENTRY
    warmth = 0


def skip_unfinished_entries() -> None:
    """Until its filters are full, the core begins an entry each frame and gives it no outputs."""
    for _ in range((ppg.SPAN_FRAMES - 1) * (ppg.ENTRY.words - 2)):
        ports.SAMPLES.read()


def take_entry() -> None:
    head = ports.SAMPLES.read()
    dark = head & ppg.CODE_MAX
    Light.red_offset = ((ports.SAMPLES.read() >> ppg.CODE_BITS) - dark) * spec.DRE_COUNTS - _SIGN
    Light.ir_offset = ((ports.SAMPLES.read() >> ppg.CODE_BITS) - dark) * spec.DRE_COUNTS - _SIGN
    ports.SAMPLES.read()
    if Entries.warmth < spec.WARM_UP_ENTRIES:
        Entries.warmth += 1
    elif head & (_IN_ENTRY["clipped"] | _BAD_LIGHT):
        Record.flags |= (head & _IN_ENTRY["clipped"]) >> _CLIPPED_SHIFT
        Record.flags |= (head & _BAD_LIGHT) >> _LIGHT_SHIFT
    if head & (_IN_ENTRY["clipped"] | _IN_ENTRY["changed"]):
        break_light()
    take_light(
        ports.SAMPLES.read() + _SIGN & 2 * _SIGN - 1, ports.SAMPLES.read() + _SIGN & 2 * _SIGN - 1
    )
    Entries.time += monitor.FRAME
