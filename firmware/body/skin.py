"""A heart proves contact, which then lasts for as long as the light keeps its level."""

from auricle.firmware import ports
from auricle.firmware.inputs.gains import LIGHT, Gains
from auricle.firmware.language import State
from auricle.firmware.ports import HUB_SENSOR
from auricle.firmware.record.words import FLAG, WORD, Record
from auricle.firmware.rhythm.pauses import Flat, Silence
from auricle.spec.hub import body as spec
from auricle.spec.hub.body import Skin


class Contact(State):
    """The light's level when it was ``worn``, and as the last window ended."""

    skin = Skin.UNKNOWN
    worn = 0
    last = 0
    spare_windows = 0


def judge_skin() -> Skin:
    level = Gains.last[LIGHT]
    has_light = ports.HUB_SENSORS.read() & HUB_SENSOR["light"]
    is_lost = has_light and (
        Flat.motions == spec.FLAT_MOTIONS or abs(level - Contact.worn) << 1 >= Contact.worn
    )
    may_last = (has_light or Silence.has_paused) and Contact.spare_windows
    if Record.verdict & FLAG["confident"]:
        Contact.skin = Skin.ON
        Contact.worn = max(level, Contact.last)
        Contact.spare_windows = spec.SKIN_WINDOWS
    elif Contact.worn and is_lost:
        Contact.skin = Skin.OFF
    elif Contact.skin == Skin.ON and may_last:
        Contact.spare_windows -= bool(Record.flags & FLAG["still"])
    else:
        Contact.skin = Skin.UNKNOWN if Record.words[WORD["heart_rate"]] else Skin.OFF
    Contact.last = level
    return Contact.skin
