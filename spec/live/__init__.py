"""A live board: the frames that it sends, and the commands that it takes."""

from enum import IntEnum

from auricle.spec import hub, monitor
from auricle.spec.registers import WORD_BITS, Access, Field, Register

CLOCK_HZ = hub.CLOCK_HZ
BAUD = 500_000
SENSORS = hub.SENSORS.encode(ecg=1, light=1, second_light=1, axes=1, red=1)
"""The hub's setting. A sensor that is absent gives it a flat line."""
PROGRAM_OFFSET = 0x2_0000
"""Where a flash holds the hub's program. Its low 16 bits are 0."""
CODE_UNIT = "hub code"
"""Of a recorded channel that holds just what the hub was given."""

# A frame is SYNC, its kind, a counter, the tick, a payload of words, and the CRC of all before it.
# That is reckoned as an image's is.
SYNC = 0xA5
COUNTER_BITS, TICK_BITS = 8, 24
HEAD_WORDS = 3
STATUS_TICKS = 64


class Kind(IntEnum):
    STATUS = 1
    SAMPLES = 2
    RATE = 3
    RECORD = 4
    MORE = 5
    INTERVAL = 6


class Command(IntEnum):
    """Each follows a ``SYNC``, and changes nothing when it is repeated."""

    RAW = ord("R")
    """Start the hub and the tick afresh, and send ``SAMPLES`` in place of ``STATUS``."""
    SWAPPED = ord("S")
    """The same, for a clone of the MAX30102 that gives the infrared first."""
    QUIET = ord("Q")


FLAGS = (
    Field("adc", "The MCP3008 answers."),
    Field("light", "The MAX30102 answers."),
    Field("axes", "The LIS3DH answers."),
    Field("lead_off", "The AD8232 reports a loose electrode, so the ECG is held."),
    Field("no_finger", "Hardly any infrared comes back."),
    Field("overflow", "The MAX30102's FIFO had fallen behind in this tick, and was emptied."),
    Field("bus_stuck", "SDA or SCL stays low."),
    Field("swapped", "The board has put a clone's red and infrared right, as the host asked."),
    Field("bad_program", "The flash holds no sound program, so the hub does not run."),
)
_STATUS = (
    *FLAGS,
    Field("spare", "0.", WORD_BITS - len(FLAGS)),
    Field("red_led", "The red LED's current, in 0.2 mA.", 8),
    Field("ir_led", "The infrared LED's current, in 0.2 mA.", 8),
)
ECG_BITS = 10
_HIGH_BITS = hub.LIGHT_BITS - WORD_BITS
_SAMPLES = (
    *_STATUS,
    Field("ecg", "The ADC's code for the ECG.", ECG_BITS),
    Field("ir_high", "The top two bits of the infrared.", _HIGH_BITS),
    Field("red_high", "The top two bits of the red.", _HIGH_BITS),
    Field("unused", "0.", WORD_BITS - ECG_BITS - 2 * _HIGH_BITS),
    Field("ir_low", "The other bits of the infrared.", WORD_BITS),
    Field("red_low", "The other bits of the red.", WORD_BITS),
    *(Field(axis, f"Acceleration along {axis} in mG.", WORD_BITS, True) for axis in hub.AXES),
)


def _payload(kind: Kind, fields: tuple[Field, ...], doc: str) -> Register:
    width = sum(field.width for field in fields)
    name = kind.name.lower()
    return Register(
        name=name, address=kind, width=width, access=Access.RESULT, fields=fields, doc=doc
    )


PAYLOADS = {
    kind: _payload(kind, fields, doc)
    for kind, fields, doc in (
        (Kind.STATUS, _STATUS, "Which sensors answer."),
        (Kind.SAMPLES, _SAMPLES, "The status, and what the hub was given at that tick."),
        (Kind.RATE, hub.RATE.fields, "The hub's `rate`."),
        (Kind.RECORD, (*monitor.VERDICT.fields, *monitor.RECORD.fields), "`verdict`, `record`."),
        (Kind.MORE, monitor.MORE.fields, "The hub's `more`, just before its record."),
        (Kind.INTERVAL, hub.INTERVAL.fields, "A word of the hub's `interval`."),
    )
}
STATUS, SAMPLES = PAYLOADS[Kind.STATUS], PAYLOADS[Kind.SAMPLES]
