"""The ECG ASIC's controller: its timing, its calibration's constants and its registers."""

from dataclasses import dataclass
from enum import IntEnum
from typing import ClassVar

from auricle.spec.ecg_digital import config as ecg_config
from auricle.spec.parameters import FifoParams
from auricle.spec.registers import WORD_BITS, Access, Field, Register, RegisterMap, Trait, part_id

CLOCK_HZ = ecg_config.CLOCK_HZ
LEVEL_BITS = 6
TOP_LEVEL = ecg_config.RUNGS - 1

# Time passes in epochs. Each begins with a load of the ASIC and is long enough to hold a beat.
LATCH_CLOCK = 2 * ecg_config.BITS + 1
SETTLE_CLOCKS = 256
"""An epoch lasts this many clocks more than the longest beat interval, and ignores them."""
INPUT_DELAY = 3
"""Clocks from a sample of D_OUT until it shows in the debounced pulse."""
MIN_GLITCH = 4
"""Keeps pulses far enough apart for an entry to be written between them."""

TIME_BITS = 32
WIDTH_BITS = 14
NO_INTERVAL = (1 << WORD_BITS) - 1

MAX_RUN = 15
LOCK_RUN = 10
HOLD_RUN = 4
LATE_RUN = 2
DOUBT_EPOCHS = 6
"""9.8 s at the reset settings."""
STRIDE = 2
DRIFT_RUNGS = 16

FIFO_ENTRIES = 32
PART_ID = 0x4543


class Mode(IntEnum):
    ADAPTIVE = 0
    PUBLISHED = 1
    ACCELERATED = 2
    MANUAL = 3


class Polarity(IntEnum):
    SEARCH = 0
    UPRIGHT = 1
    REVERSED = 2


_LOCKED = Field("locked", f"{LOCK_RUN} regular intervals came in a row, and the rhythm has held.")
_IRREGULAR = Field("irregular", f"Pulses come, but {DOUBT_EPOCHS} epochs had no regular rhythm.")
_REVERSE = Field("reverse", "The ECG is taken to point down.")
_STATUS = (
    Field("surveying", "The peaks are being measured, and no beats are queued."),
    _LOCKED,
    _IRREGULAR,
    Field("no_beat", "The last epoch had no beat."),
    _REVERSE,
    Field("chain_fault", "The last load did not read back. Calibration waits at its start."),
    Field("watermark", "`fifo_level` is at least `watermark`."),
    Field("overflow", "Entries have been dropped since the last one stored."),
)
_ENTRY = (
    Field("level", "The rung of V_DC.", LEVEL_BITS),
    _REVERSE,
    _LOCKED,
    _IRREGULAR,
    Field("run", f"Regular intervals in a row, with this one, up to {MAX_RUN}.", 4),
    Field("mode", "The mode.", 2),
    Field("valid", "Clear, like all other bits, if the FIFO was empty."),
    Field("lost", "Entries dropped just before this one. It stops at 65,535.", WORD_BITS),
    Field("time_low", "The pulse's midpoint in half clocks since the start: low word.", WORD_BITS),
    Field("time_high", "The high word of that time, which wraps after 13 days.", WORD_BITS),
    Field("rr", "Half clocks since the last beat's midpoint. It stops at 65,535.", WORD_BITS),
    Field("width", "The pulse's length in clocks.", WORD_BITS),
)
_R, _RW = Access.RESULT, Access.STORED


def _choices(kind: type[IntEnum]) -> tuple[str, ...]:
    return tuple(each.name.lower() for each in kind)


REGISTERS = RegisterMap(
    part_id(0, PART_ID),
    Register(name="restart", address=1, width=1, access=Access.COMMAND,
             doc="Writing 1 starts afresh and empties the FIFO. Reads 0."),
    Register(name="status", address=2, width=len(_STATUS), access=_R, fields=_STATUS,
             doc="The present state."),
    Register(name="level", address=3, width=LEVEL_BITS, access=_R, doc="The present rung of V_DC."),
    Register(name="peak", address=4, width=LEVEL_BITS, access=_R,
             doc="The highest rung that the last survey saw the ECG pass, or else `known_peak`."),
    Register(name="fifo_level", address=5, width=6, access=_R,
             doc=f"Entries waiting, up to {FIFO_ENTRIES}."),
    Register(name="irq_mask", address=6, width=len(_STATUS), access=_RW,
             doc="The bits of `status` that raise `irq`."),
    Register(name="mode", address=7, width=2, access=_RW, choices=_choices(Mode),
             doc="0 adaptive, 1 published, 2 accelerated, 3 manual."),
    Register(name="polarity", address=8, width=2, access=_RW, choices=_choices(Polarity),
             doc="0 search (upright in modes 2 and 3), 1 upright, 2 or 3 reversed."),
    *(
        Register(name=name, address=address, width=width, access=_RW, reset=reset, doc=doc)
        for address, (name, width, reset, doc) in enumerate((
            ("known_peak", LEVEL_BITS, 52, "In `accelerated`, the rung of the R wave's peak."),
            ("watermark", 6, FIFO_ENTRIES // 2, "The `fifo_level` that sets its flag."),
            ("glitch", 6, 8, f"Shorter pulses and gaps are ignored. At least {MIN_GLITCH} clocks."),
            ("narrow", WIDTH_BITS, 26, "In `adaptive`, V_DC falls if all pulses are shorter."),
            ("widest", WIDTH_BITS, 380, "A pulse of more clocks is no beat."),
            ("shortest", 15, 633, "The least regular interval in clocks: 180 a minute."),
            ("longest", 15, 2850, "The greatest regular interval in clocks: 40 a minute."),
            *(field for field in ecg_config.FIELDS if field.name != "reverse"),
        ), start=9)
    ),
    Register(name="entry", address=32, width=6 * WORD_BITS, access=_R, fields=_ENTRY,
             trait=Trait.READ_REMOVES,
             doc="The oldest beat, as a burst of six words. Reading the last removes it."),
)  # fmt: skip
STATUS = REGISTERS["status"]
ENTRY = REGISTERS["entry"]
SETTINGS = tuple(name for name in REGISTERS.defaults() if name != "irq_mask")
"""Writing any of these is also a restart."""

EVENT_PINS = ("irq", "r_wave")


@dataclass(frozen=True, kw_only=True)
class EcgParams(FifoParams):
    """The ECG controller keeps up to ``fifo_entries`` beats for its host."""

    fifo_entries: int = FIFO_ENTRIES
    clock_hz: ClassVar[int] = CLOCK_HZ
    _default_registers = REGISTERS


PUBLISHED = EcgParams()
