"""The hub: its time base, the constants of its inputs and rates, and its registers."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import ClassVar

from auricle.spec import monitor
from auricle.spec import ptt_processor as ptt
from auricle.spec.engine import image
from auricle.spec.hub import beats, body
from auricle.spec.parameters import FifoParams, check_range
from auricle.spec.registers import WORD_BITS, Access, Field, Register, RegisterMap, Trait, part_id

# Time is counted in ticks. At each one the hub takes the latest sample of every sensor.
CLOCK_HZ = 3_000_000
TICK_HZ = ptt.SAMPLE_RATE_HZ
TICK_CLOCKS = CLOCK_HZ // TICK_HZ
MIN_TICK_CLOCKS = 8
MOTION_TICKS = 5
"""The axes are taken at only one tick in so many, the last of them."""
MEAN_FRACTION = (1 << 15) // MOTION_TICKS
"""In 15 bits. It makes the mean of the light over those ticks."""
LIGHT_BITS = 18
FRAME_FRACTION = (1 << 15) // monitor.SAMPLE
"""Likewise, it makes a frame's place between two ticks from its steps."""
LEVEL_SHIFT = 2
"""The pulses' levels are those of the light, times two to this power."""
QUEUE_WORDS = 4096
WATCHDOG_TICKS = 255
FIFO_ENTRIES = 8
INTERVAL_WORDS = 128

# A rate is due a little before its 8 s end, so that a host may interpolate its samples and yet use
# none that is later.
RATE_TICKS, RATE_SPAN_TICKS = 2 * TICK_HZ, 8 * TICK_HZ
FIRST_RATE_TICKS = RATE_SPAN_TICKS - 6 * MOTION_TICKS
RATE_SHIFT = 4

PART_ID = 0x4842

_SENSORS = (
    Field("ecg", "There is an ECG."),
    Field("bcg", "There is a BCG."),
    Field("light", "There is an optical channel."),
    Field("second_light", "There is another beside it."),
    Field("axes", "There are three axes of acceleration."),
    Field("bcg_in_mg", "The BCG's unit is a tenth of a mG. Otherwise the hub sets its gain."),
    Field("light_rises", "The light's codes rise as a pulse arrives. Raw light falls."),
    Field("red", "The lights are raw infrared and red, so the curve gives SpO2."),
)
_EVENTS = (
    Field("rate", "There is a new `rate`."),
    Field("record", "A record waits."),
    Field("unread", "A rate came while the last one's event was set, or a record was dropped."),
    Field("silent", "The watchdog: the host wrote no sample for a second."),
    Field("behind", "The queue of samples is three quarters full."),
    Field("hung", "The watchdog: samples waited for a second, and the hub took none of them."),
    Field("overrun", "The queue of samples overflowed, and the hub has stopped. Start it again."),
    Field("pause", "The heart has paused for 3 s, while the sensor lay on the body."),
)
_RATE = (
    Field("bpm", "The heart rate over the last 8 s, in 1/16 beat a minute; 0 for none.", 13),
    Field("confident", "It can be believed."),
    Field("source", "Where it comes from: 0 nowhere, 1 the ECG, 2 the PPG, 3 the BCG.", 2),
)
_INTERVAL = (
    Field("length", "From the last word's beat to this one's, in 0.5 ms.", beats.LENGTH_BITS),
    Field("kind", "0: none waits. 1: only time has passed. 2: an interval. 3: a good one.", 2),
)
CURVE_SETTINGS = tuple(body.MAX30102.settings())
_CURVE = ("SpO2 at a ratio of ratios R of 0", "The curve's factor of R", "Its factor of R squared")
AXES = ("x", "y", "z")
INPUTS = ("ecg", "bcg", "light", "second_light", *AXES)
"""The registers that take samples, in the order in which a tick queues them."""

_R, _RW, _COMMAND = Access.RESULT, Access.STORED, Access.COMMAND
_SAMPLES = (
    ("ecg", WORD_BITS, "An ECG sample, unsigned, with any offset and gain."),
    ("bcg", WORD_BITS, "A BCG sample, unsigned, with any offset and with J pointing up."),
    ("light_high", LIGHT_BITS - WORD_BITS, "The top two bits of the light that is written next."),
    ("light", WORD_BITS, "The low bits of the infrared, or of the only or first channel."),
    ("second_light", WORD_BITS, "The low bits of the red, or of the second channel."),
    *((axis, WORD_BITS, f"Acceleration along {axis} in mG, in two's complement.") for axis in AXES),
)
REGISTERS = RegisterMap(
    part_id(0, PART_ID),
    monitor.REGISTERS["run"],
    Register(name="events", address=2, width=len(_EVENTS), access=_COMMAND, fields=_EVENTS,
             trait=Trait.ONES_CLEAR,
             doc="Sticky. Writing 1 clears a bit, unless its cause is still there."),
    Register(name="fifo_level", address=3, width=FIFO_ENTRIES.bit_length(), access=_R,
             doc=f"Records waiting, up to {FIFO_ENTRIES}."),
    Register(name="irq_mask", address=4, width=len(_EVENTS), access=_RW,
             reset=(1 << len(_EVENTS)) - 1, doc="The bits of `events` that raise `irq`."),
    Register(name="rate", address=5, width=WORD_BITS, access=_R, fields=_RATE,
             doc="The latest heart rate. There is one at 8 s, and then one every 2 s."),
    replace(monitor.SENSORS, width=len(_SENSORS), fields=_SENSORS, reset=0b0011100),
    replace(monitor.REGISTERS["samples"], doc="Ticks in a window. A value under "
            f"{monitor.MIN_SAMPLES} has {monitor.MIN_SAMPLES} added to it."),
    monitor.REGISTERS["still_limit"],
    Register(name="tick_clocks", address=9, width=WORD_BITS, access=_RW, reset=TICK_CLOCKS,
             doc=f"Clocks in a tick of 4 ms. Under {MIN_TICK_CLOCKS}, only `tick` makes ticks."),
    Register(name="axes_limit", address=10, width=10, access=_RW, reset=90,
             doc="How far in mG the axes may lie from their baselines at rest, on average."),
    Register(name="tick", address=11, width=1, access=_COMMAND,
             doc="While the clock makes no ticks, any write makes one. Reads 0."),
    Register(name="ecg_tick", address=14, width=WORD_BITS, access=_COMMAND,
             doc="One write in place of two: to `ecg`, and then to `tick`. Reads 0."),
    *(
        Register(name=name, address=address, width=width, access=_COMMAND, doc=f"{doc} Reads 0.")
        for address, (name, width, doc) in enumerate(_SAMPLES, 16)
    ),
    *(
        Register(name=name, address=address, width=WORD_BITS, access=_RW, reset=reset,
                 doc=f"{doc}, in 1/256 of a percent and two's complement.")
        for address, doc, (name, reset) in zip(count(24), _CURVE, body.MAX30102.settings().items())
    ),
    Register(name="interval", address=27, width=WORD_BITS, access=_R, fields=_INTERVAL,
             trait=Trait.READ_REMOVES,
             doc=f"The oldest of up to {INTERVAL_WORDS} words between beats. Reading removes it."),
    *(monitor.RECORD, monitor.VERDICT, monitor.MORE),
    *(monitor.REGISTERS[name] for name in ("beat", "marks")),
)  # fmt: skip
PROGRAM = Register(name="program", address=12, width=WORD_BITS, access=_COMMAND,
                   doc="Takes the next word of a program's image. Reads 0.")  # fmt: skip
LOADER = Register(name="loader", address=13, width=2, access=_COMMAND, choices=image.STATES,
                  doc="`run` starts only if this is `ready`. Any write stops the hub, and "
                      "makes it `empty` for another image.")  # fmt: skip
"""These two are there only with ``program_in_ram``."""
SENSORS = REGISTERS["sensors"]
EVENTS = REGISTERS["events"]
RATE = REGISTERS["rate"]
INTERVAL = REGISTERS["interval"]
SETTINGS = ("sensors", "samples", "still_limit", "tick_clocks", "axes_limit", *CURVE_SETTINGS)
"""Writing any of these stops the hub."""

EVENT_PINS = ("sample", "irq")


@dataclass(frozen=True, kw_only=True)
class HubParams(FifoParams):
    """The hub keeps up to ``fifo_entries`` records for its host.

    With ``program_in_ram`` it has no program until the host loads one.
    """

    fifo_entries: int = FIFO_ENTRIES
    program_in_ram: int = 0
    clock_hz: ClassVar[int] = CLOCK_HZ
    _default_registers = REGISTERS
    _fifo_holds = "Records"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_range("program_in_ram", self.program_in_ram, 0, 1)

    @cached_property
    def registers(self) -> RegisterMap:
        added = (PROGRAM, LOADER) * self.program_in_ram
        return RegisterMap(*sorted((*super().registers, *added), key=lambda each: each.address))


PUBLISHED = HubParams()
LOADABLE = HubParams(program_in_ram=1)


def sensor_of(name: str) -> str:
    """The field of ``sensors`` that turns one of the ``INPUTS`` on."""
    return "axes" if name in AXES else name
