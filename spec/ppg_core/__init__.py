"""The PPG SoC: its timing, its converters' steps and its registers."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import ClassVar, NamedTuple

from auricle.spec.errors import InputError
from auricle.spec.parameters import check_fifo, check_range, with_fifo
from auricle.spec.ppg_core import decimator
from auricle.spec.registers import WORD_BITS, Access, Field, Register, RegisterMap, Trait, part_id

# A frame is eight slots of one conversion each. Even slots feed the red filter, odd the infrared.
CLOCK_HZ = 6_000_000
SLOT_CLOCKS = 4545
SLOTS = 8
RED_SLOT = 2
IR_SLOT = 3
SLOT_S = SLOT_CLOCKS / CLOCK_HZ
FRAME_S = SLOTS * SLOT_S

# The phases of a slot, in order. A gap on either side of the integration lets one set of switches
# open before the other closes. The lead and the sample make up the amplifier's published 6%, and
# the lead gives the LEDs the width that their published 1,125 uW at full current implies.
REST_CLOCKS = 48
BIAS_CLOCKS = 12
LEAD_CLOCKS = 25
GAP_CLOCKS = 1
INTEGRATE_CLOCKS = 240
SAMPLE_CLOCKS = 6
REFRESH_CLOCKS = REST_CLOCKS + BIAS_CLOCKS
LIT_MARGIN_CLOCKS = LEAD_CLOCKS + 2 * GAP_CLOCKS
"""By which an LED's pulse is longer than the integration."""
MIN_SLOT_CLOCKS = 364
"""Room for the longest integration and the conversion after it."""

ADC_BITS = 9
CODE_BITS = 8
ADC_MAX = (1 << ADC_BITS) - 1
CODE_MAX = (1 << CODE_BITS) - 1
SUPPLY_V = 1.8
REFERENCE_V = SUPPLY_V / 2
ADC_STEP_V = SUPPLY_V / (1 << ADC_BITS)
LED_STEP_A = 100e-6
DRE_STEP_F = 73e-15
DRE_STEP_A = CLOCK_HZ * DRE_STEP_F * (SUPPLY_V - REFERENCE_V)
CF_STEP_F = 10e-12

OUTPUT_BITS = 16
FIFO_ENTRIES = 32
FEWEST_TAPS = 21
"""With fewer, the stop band would not reach the LEDs' own rate of 165 Hz."""


@dataclass(frozen=True, kw_only=True)
class PpgParams:
    """The PPG core's filters have ``taps`` taps, and it keeps up to ``fifo_entries`` entries."""

    taps: int = decimator.LENGTH
    fifo_entries: int = FIFO_ENTRIES
    clock_hz: ClassVar[int] = CLOCK_HZ

    def __post_init__(self) -> None:
        why = ", which stop the LEDs' rate and finish within the shortest frame"
        check_range("taps", self.taps, FEWEST_TAPS, decimator.LENGTH, why)
        if (spare := (self.taps - FEWEST_TAPS) % SLOTS) != 0:
            below = self.taps - spare
            raise InputError(
                f"with {self.taps} taps the filters' centre misses the lit slot; "
                f"give {below} or {below + SLOTS}"
            )
        check_fifo(self.fifo_entries)

    @property
    def filter(self) -> decimator.Filter:
        return decimator.filter_of(self.taps)

    @property
    def span_frames(self) -> int:
        """The frames whose conversions enter one output."""
        return -(-2 * self.taps // SLOTS)

    @property
    def delay_frames(self) -> int:
        """An output is centred on the lit slot this many frames before the last that enters it."""
        return (self.taps - 1) // SLOTS

    @cached_property
    def registers(self) -> RegisterMap:
        flags = {flag.name: flag for flag in _status(self.span_frames)}
        return with_fifo(REGISTERS, self.fifo_entries).changed(
            **{r.name: {"fields": tuple(flags.get(f.name, f) for f in r.fields)} for r in _FLAGGED}
        )


PUBLISHED = PpgParams()
OUTPUT_SHIFT = PUBLISHED.filter.shift
SPAN_FRAMES = PUBLISHED.span_frames
DELAY_FRAMES = PUBLISHED.delay_frames
LIT_GAIN = PUBLISHED.filter.lit_gain

# The `fast` loop.
CENTRE = 200
"""A search ends less than one DRE step above this ADC code, which is about mid-scale."""
DRIFT_STEPS = 16
GUARD_CODES = 16
GUARD_FRAMES = 128

# Darkness is judged in units of 1,024 output counts, of which a DRE step makes about three.
DARK_SHIFT = 10
DARK_UNITS_PER_STEP = 3
DARK_UNITS = 4


class Mode(IntEnum):
    OFF = 0
    FAST = 1
    PUBLISHED = 2
    MANUAL = 3


class Codes(NamedTuple):
    """The converters' codes during one frame."""

    led_red: int
    dre_red: int
    led_ir: int
    dre_ir: int
    dre_dark: int


_CODE_DOCS = (
    "red LED code",
    "DRE code of the red slot",
    "infrared LED code",
    "DRE code of the infrared slot",
    "DRE code of the dark slots",
)
_CODES = dict(zip(Codes._fields, _CODE_DOCS, strict=True))

_TOO_DARK = Field("too_dark", "Under about 0.5 uA of an LED's light comes back.")
_TOO_BRIGHT = Field("too_bright", "A slot read above `high` and no code could lower it.")


def _status(span_frames: int) -> tuple[Field, ...]:
    return (
        Field("searching", "The `fast` loop is searching."),
        Field("clipped", f"A conversion read 0 or {ADC_MAX} in the last {span_frames} frames."),
        Field("changed", f"The last {span_frames} frames did not all have the same codes."),
        _TOO_DARK,
        _TOO_BRIGHT,
    )


_STATUS = _status(SPAN_FRAMES)
_EVENTS = (
    Field("watermark", "`fifo_level` is at least `watermark`."),
    Field("overflow", "An entry was dropped."),
    _TOO_DARK,
    _TOO_BRIGHT,
)


def _code(name: str) -> Field:
    return Field(name, f"The frame's {_CODES[name]}.", CODE_BITS)


_ENTRY = (
    _code("dre_dark"),
    *_STATUS,
    Field("mode", "The mode at the frame's end.", 2),
    Field("valid", "Clear, like all other bits, if the FIFO was empty."),
    *map(_code, ("led_red", "dre_red", "led_ir", "dre_ir")),
    Field("lost", "The value of `lost` when this entry was stored: the gap before it.", WORD_BITS),
    Field("red", "The red filter's output. More light is larger.", OUTPUT_BITS, signed=True),
    Field("ir", "The infrared filter's output.", OUTPUT_BITS, signed=True),
)

_R, _RW, _COMMAND = Access.RESULT, Access.STORED, Access.COMMAND
PART_ID = 0x5047

REGISTERS = RegisterMap(
    part_id(0, PART_ID),
    *(
        Register(name=name, address=address, width=width, access=access, reset=reset, doc=doc)
        for address, name, width, access, reset, doc in (
            (1, "soft_reset", 1, _COMMAND, 0,
             "Writing 1 resets every register and empties the FIFO. Reads 0."),
            (2, "write_lost", 1, _R, 0, "A write was dropped because `clk` was too slow. Sticky."),
        )
    ),
    Register(name="mode", address=3, width=2, access=_RW,
             choices=tuple(mode.name.lower() for mode in Mode),
             doc="0 off, 1 fast, 2 published, 3 manual. A change from 0 starts afresh."),
    Register(name="status", address=4, width=len(_STATUS), access=_R, fields=_STATUS,
             doc="Flags of the last frame; 0 while off."),
    Register(name="events", address=5, width=len(_EVENTS), access=_COMMAND, fields=_EVENTS,
             trait=Trait.ONES_CLEAR,
             doc="Sticky. Writing 1 clears a bit, unless its cause is still there."),
    *(
        Register(name=name, address=address, width=width, access=access, reset=reset, doc=doc)
        for address, (name, width, access, reset, doc) in enumerate((
            ("irq_mask", len(_EVENTS), _RW, 0, "The bits of `events` that raise `irq`."),
            ("fifo_level", 6, _R, 0, f"Entries waiting, up to {FIFO_ENTRIES}."),
            ("watermark", 6, _RW, FIFO_ENTRIES // 2, "The `fifo_level` that raises its event."),
            ("lost", WORD_BITS, _R, 0,
             "Entries dropped since the last one stored. It stops at 65,535."),
            ("slot_clocks", 13, _RW, SLOT_CLOCKS,
             f"Clocks in a slot. Less than {MIN_SLOT_CLOCKS} counts as {MIN_SLOT_CLOCKS}."),
            ("integrate_clocks", 8, _RW, INTEGRATE_CLOCKS, "Clocks of integration; 0 means 256."),
            ("low", ADC_BITS, _RW, 34, "An ADC code below this is too low. 34 is 120 mV."),
            ("high", ADC_BITS, _RW, 477, "An ADC code above this is too high. 477 is 1.68 V."),
            ("target", CODE_BITS, _RW, 76, "The photocurrent to aim for, in DRE steps."),
            ("led_min", CODE_BITS, _RW, 8, "The least LED code that a loop may set."),
            ("led_max", CODE_BITS, _RW, CODE_MAX, "The greatest LED code. It wins over `led_min`."),
            ("hold_off", 8, _RW, 248, "In `published`, the fewest frames between DRE changes."),
            *((f"manual_{name}", CODE_BITS, _RW, 0, f"In `manual`, the {doc}.")
              for name, doc in _CODES.items()),
            *((name, CODE_BITS, _R, 0, f"The present {doc}.") for name, doc in _CODES.items()),
            *((f"adc_{name}", ADC_BITS, _R, 0, f"The latest ADC code of {doc} slot.")
              for name, doc in (("red", "a red"), ("ir", "an infrared"), ("dark", "a dark"))),
            ("trim_cf", 2, _RW, 3, "The integrator's capacitor is 10 pF x (this + 1)."),
            ("trim_clock", 6, _RW, 32, "The oscillator, 30 kHz a step."),
            ("trim_integrator", 7, _RW, 64, "The integrator's reference, 4 mV a step."),
            ("trim_inverter", 7, _RW, 64, "The inverter's reference, 4 mV a step."),
            ("trim_ldo", 7, _RW, 64, "The regulator's reference, 4 mV a step."),
        ), start=6)
    ),
    Register(name="entry", address=48, width=6 * WORD_BITS, access=_R, fields=_ENTRY,
             trait=Trait.READ_REMOVES,
             doc="The oldest entry, as a burst of six words. Reading the last removes it."),
)  # fmt: skip
STATUS = REGISTERS["status"]
EVENTS = REGISTERS["events"]
ENTRY = REGISTERS["entry"]
_FLAGGED = (STATUS, ENTRY)
TRIMS = tuple(register.name for register in REGISTERS if register.name.startswith("trim_"))

EVENT_PINS = ("irq",)
