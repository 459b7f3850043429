"""The whole monitor: its time base, the constants of its vitals, its registers and its record."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

from auricle.spec import ecg_digital as ecg
from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt
from auricle.spec.parameters import FifoParams
from auricle.spec.ptt_processor import extended as ptt_extended
from auricle.spec.registers import WORD_BITS, Access, Field, Register, RegisterMap, Trait, part_id

# One tick divides the PPG's slot and the sample period. Fewer clocks to a tick speed it all up.
CLOCK_HZ = ppg.CLOCK_HZ
TICK_CLOCKS = 15
MIN_TICK_CLOCKS = 2
TICK_HZ = CLOCK_HZ // TICK_CLOCKS
SLOT_TICKS = ppg.SLOT_CLOCKS // TICK_CLOCKS
SAMPLE_TICKS = TICK_HZ // ptt.SAMPLE_RATE_HZ
EIGHTHS = 8

# The vitals count time in steps of 20 us, from the first sample of their window.
STEP_HZ = TICK_HZ // ppg.SLOTS
FRAME = SLOT_TICKS
SAMPLE = STEP_HZ // ptt.SAMPLE_RATE_HZ
MARK = SAMPLE // EIGHTHS
FILTER_DELAY = round(ptt.DELAY_SAMPLES * SAMPLE)
FILTER_TICKS = FILTER_DELAY // SAMPLE
FIRST_ENTRY = round((ppg.SPAN_FRAMES - 1 - ppg.DELAY_FRAMES + ppg.IR_SLOT / ppg.SLOTS) * FRAME)
"""When the infrared light of the PPG core's first entry was seen."""
ENTRY_LAG = (ppg.SPAN_FRAMES + 1) * FRAME - FIRST_ENTRY
"""How long after that an entry is sure to be complete."""
MIN_SAMPLES, MAX_SAMPLES = 128, 4095
RATE_SHIFT = 6

# An R wave from the ASIC is passed on a fixed time after it, so its age in samples is fixed too.
ASIC_AGE = 32
ASIC_WAIT = 588
"""Half clocks of the ASIC from a debounced pulse's midpoint, less twice ``glitch``, until then."""
EVEN_SHIFT, FEWEST_BEATS, SPARE_INTERVALS = 2, 4, 2
"""Its rate is believed if so many beats are within a quarter of even, and fill the window but for
so many intervals."""

# Stillness, in samples.
BASELINE_SHIFT = 7
RESTLESS_SAMPLES = 64

# Rates agree if they are within a sixteenth of each other, and within five beats a minute.
AGREE_SHIFT, AGREE_RATE = 4, 5 << RATE_SHIFT
J_SHIFT = 4
MOST_BEATS, MOST_PULSES = 88, 64
FIFO_ENTRIES = 16
PART_ID = 0x4D4E

FLAGS = (
    Field("valid", "Clear, like all other bits, if the FIFO was empty."),
    Field("still", f"At most {RESTLESS_SAMPLES} samples were past `still_limit`."),
    Field("agree", "There are two rates or three, all within 1/16 and 5 bpm of the highest."),
    Field("unlocked", "The ASIC gave a beat while it was not locked."),
    Field("missed", "A pair came late or twice."),
    Field("irregular_pulse", "The pulses are clear, and their intervals are uneven."),
    Field("ppg_clipped", "The PPG's ADC reached a rail."),
    *ppg.STATUS.fields[-2:],
)
PTT_FLAGS = tuple(f for f in ptt_extended.STATUS.fields if f.name not in ("overrun", "r_time_lost"))
_RATE = "in 1/64 beat a minute."
VITALS = (
    Field("ecg_rate", f"Heart rate from the R waves, {_RATE}", WORD_BITS),
    Field("bcg_rate", f"Heart rate from the BCG alone, {_RATE}", WORD_BITS),
    Field("ppg_rate", f"Heart rate from the pulses, {_RATE}", WORD_BITS),
    Field("rj", "Samples from R to J.", 8),
    Field("ij", "Samples from I to J.", 8),
    Field("j_amplitude", "J over the BCG's mean level, in 1/16 filtered code.", WORD_BITS),
    Field("pat", "From R to the pulse's steepest edge, in steps of 20 us.", WORD_BITS),
    Field("ptt", "From J to that edge, in steps of 20 us.", WORD_BITS),
    *(
        Field(f"{name}_{part}", f"The {colour} {doc}", WORD_BITS)
        for name, colour in (("red", "red"), ("ir", "infrared"))
        for part, doc in (("ac", "pulse, in counts."), ("dc", "level, in 16 counts."))
    ),
)
"""Each is 0 if it could not be measured. Unless ``still`` is set, only the hub gives any."""
_RECORD = (
    *FLAGS,
    Field("spare", "0.", WORD_BITS - len(FLAGS)),
    Field("lost", "Records dropped just before this one. It stops at 65,535.", WORD_BITS),
    Field("number", "The window's number since the start, from 0, modulo 65,536.", WORD_BITS),
    *VITALS,
    Field("beats", f"R waves, up to {MOST_BEATS}.", 8),
    Field("pulses", f"Pulses, up to {MOST_PULSES}.", 8),
    *PTT_FLAGS,
    Field("summed", "Beats in the averaged beat.", 8),
)

SOURCES = ("ecg", "ppg", "bcg")
"""The signals that give a heart rate, the best first."""
VERDICT_FLAGS = (
    Field("confident", "`heart_rate` can be believed."),
    *(Field(f"{name}_confident", f"`{name}_rate` can be believed.") for name in SOURCES),
    Field("irregular", "The intervals between the R waves are uneven."),
    ptt_extended.VERDICT.fields[-1],
)
_VERDICT = (
    *VERDICT_FLAGS,
    Field("source", "Which rate `heart_rate` is: 0 none, 1 ECG, 2 PPG, 3 BCG.", 2),
    Field("unused", "0.", WORD_BITS - len(VERDICT_FLAGS) - 2),
    Field("heart_rate", f"The best of the record's three rates, {_RATE}", WORD_BITS),
    Field("rj_ms", "Milliseconds from R to J, interpolated between samples.", WORD_BITS),
)

SPARE_WORDS, OWN_WORDS = 2, 4
_MORE = (
    Field("rmssd", "RMSSD of the last minute's good intervals, in 1/16 ms.", WORD_BITS),
    Field("sdnn", "Their standard deviation, in 1/16 ms.", WORD_BITS),
    Field("breathing", "The likeliest breathing rate over 31 s, in 1/64 a minute.", WORD_BITS),
    Field("spo2", "SpO2, in 1/256 of a percent.", WORD_BITS),
    Field(
        "perfusion", "The first light's pulse over its level, in 1/1024 of a percent.", WORD_BITS
    ),
    Field("steps", "Steps that were counted in this window.", WORD_BITS),
    Field("rhythm", "0 unknown, 1 regular, 2 ectopic, 3 fibrillation, 4 a pause.", 3),
    Field("skin", "Whether the sensor is on the skin: 0 unknown, 1 off, 2 on.", 2),
    Field("breathing_confident", "`breathing` can be believed."),
    Field("lights_swapped", "SpO2 would be under 68%, as it is when the lights are swapped."),
    Field("weak_pulses", "The pulses are clear, and many waves between them may be pulses too."),
    Field("spare_bits", "0.", WORD_BITS - 8),
    *(Field(f"spare_{n}", "0.", WORD_BITS) for n in range(SPARE_WORDS)),
    *(Field(f"own_{n}", "For a vital of your own.", WORD_BITS) for n in range(OWN_WORDS)),
)

_SENSORS = (
    Field("ecg", "There is an ECG."),
    Field("bcg", "There is a BCG."),
    Field("ppg", "There is a PPG. Otherwise its front end stays off."),
    Field("asic", "R comes from the ECG ASIC, not from register `ecg`."),
)
_STATUS = (
    *(f for f in ecg.STATUS.fields if f.name in ("locked", "reverse", "chain_fault")),
    Field("overrun", "Since the start, the vitals fell behind their input. Start again."),
)
PPG_SETTINGS = ("target", "led_max", *(name for name in ppg.TRIMS if name != "trim_cf"))
ASIC_SETTINGS = (
    *("polarity", "glitch", "narrow", "pga_gain", "pga_bias", "qrs_bias", "baseline_bias"),
    *("current_ref", "voltage_ref"),
)
"""Those of the two cores that can be set. The rest keep their reset values, with ``fast``."""

_R, _RW = Access.RESULT, Access.STORED
_OWN = (
    part_id(0, PART_ID),
    Register(name="run", address=1, width=1, access=Access.COMMAND,
             doc="Writing 1 starts afresh and empties the FIFOs; 0 stops. Reads 1 while running."),
    Register(name="status", address=2, width=len(_STATUS), access=_R, fields=_STATUS,
             doc="The present state."),
    Register(name="fifo_level", address=3, width=5, access=_R,
             doc=f"Records waiting, up to {FIFO_ENTRIES}."),
    replace(ptt.REGISTERS["ecg"], address=4, reset=ptt.MID_SCALE),
    replace(ptt.REGISTERS["bcg"], address=5, reset=ptt.MID_SCALE),
    Register(name="sensors", address=6, width=len(_SENSORS), access=_RW, fields=_SENSORS, reset=7,
             doc="What is connected."),
    Register(name="samples", address=7, width=12, access=_RW, reset=4000,
             doc=f"Pairs in a window. A value under {MIN_SAMPLES} has {MIN_SAMPLES} added to it."),
    Register(name="still_limit", address=8, width=ptt.CODE_BITS, access=_RW, reset=450,
             doc="How far the filtered BCG may stray from its baseline at rest."),
    Register(name="tick_clocks", address=9, width=4, access=_RW, reset=TICK_CLOCKS,
             doc=f"Clocks in a tick. Less than {MIN_TICK_CLOCKS} counts as {MIN_TICK_CLOCKS}."),
)  # fmt: skip
_BORROWED = (
    *(ppg.REGISTERS[name] for name in PPG_SETTINGS),
    *(ecg.REGISTERS[name] for name in ASIC_SETTINGS),
)
REGISTERS = RegisterMap(
    *_OWN,
    *(replace(r, address=address) for address, r in enumerate(_BORROWED, len(_OWN))),
    Register(name="record", address=32, width=16 * WORD_BITS, access=_R, fields=_RECORD,
             trait=Trait.READ_REMOVES,
             doc="The oldest record, as a burst of 16 words. Reading the last removes it."),
    Register(name="verdict", address=64, width=3 * WORD_BITS, access=_R, fields=_VERDICT,
             doc="Three more words of the oldest record. Read them before `record` removes it."),
    Register(name="more", address=96, width=sum(f.width for f in _MORE), access=_R,
             doc=f"The oldest record's last words, with the hub's further vitals. {OWN_WORDS} are "
                 "for a program of your own. Read them before `record` too."),
    Register(name="marks", address=256, width=(MOST_BEATS + MOST_PULSES) * WORD_BITS, access=_R,
             doc=f"The latest window's R times, and from word {MOST_BEATS} its pulses': signed, "
                 "in 0.5 ms from its first sample, then zeros."),
    replace(ptt_extended.REGISTERS["beat"], address=128),
    replace(ppg.ENTRY, address=48, doc="The oldest of the PPG core's entries, in six words."),
)  # fmt: skip
RECORD = REGISTERS["record"]
VERDICT = REGISTERS["verdict"]
MORE = replace(REGISTERS["more"], fields=_MORE)
"""The monitor fills in only ``weak_pulses``."""
WHOLE_RECORD = replace(
    RECORD, width=RECORD.width + VERDICT.width + MORE.width, fields=(*_RECORD, *_VERDICT, *_MORE)
)
"""As the FIFO holds it."""
SENSORS = REGISTERS["sensors"]
STATUS = REGISTERS["status"]
SETTINGS = tuple(name for name in REGISTERS.defaults() if name not in ("ecg", "bcg"))
"""Writing any of these stops the monitor."""

EVENT_PINS = ("sample", "irq")


@dataclass(frozen=True, kw_only=True)
class MonitorParams(FifoParams):
    """The monitor keeps up to ``fifo_entries`` records for its host."""

    fifo_entries: int = FIFO_ENTRIES
    clock_hz: ClassVar[int] = CLOCK_HZ
    _default_registers = REGISTERS
    _fifo_holds = "Records"


PUBLISHED = MonitorParams()


class Report(NamedTuple):
    """One window's whole record, and the words in use of ``marks`` and ``beat``."""

    record: dict[str, int]
    r_marks: tuple[int, ...]
    pulse_marks: tuple[int, ...]
    beat: tuple[int, ...]


def report_of(record: dict[str, int], marks: Sequence[int], beat: Sequence[int]) -> Report:
    """From all the signed words of those two registers."""
    return Report(
        record,
        tuple(marks[: record["beats"]]),
        tuple(marks[MOST_BEATS:][: record["pulses"]]),
        tuple(beat) if record["summed"] else (),
    )


def filtered_sample(mark: int) -> int:
    """The one in which the R wave at that mark shows."""
    return (mark * MARK + FILTER_DELAY + SAMPLE // 2) // SAMPLE


def ppg_settings(settings: Mapping[str, int]) -> dict[str, int]:
    """All the PPG core's, given the monitor's."""
    slot_clocks = SLOT_TICKS * max(settings["tick_clocks"], MIN_TICK_CLOCKS)
    own = {name: settings[name] for name in PPG_SETTINGS}
    return ppg.REGISTERS.defaults() | own | {"mode": ppg.Mode.FAST, "slot_clocks": slot_clocks}
