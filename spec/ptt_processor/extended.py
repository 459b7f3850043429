"""The PTT processor's ``extended`` build: its detector's constants, registers and results."""

from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property
from typing import ClassVar

from auricle.spec import ptt_processor as ptt
from auricle.spec.parameters import check_fifo
from auricle.spec.registers import WORD_BITS, Access, Field, Register, RegisterMap, Trait, part_id

WINDOW_WORDS = 88
LEVEL_LAGS = tuple(lag for lag in range(3, WINDOW_WORDS) if lag % 4)
"""The 64 words from all over the window whose mean is the level that J stands on."""
PART_ID = 0x5058

# The detector. Times are in samples, and heights in the envelope's units.
ENVELOPE_SAMPLES = 32
ENVELOPE_SHIFT = 3
HEIGHT_BITS = 12
HOLD_SAMPLES = 50
REFRACTORY_SAMPLES = 50
T_WAVE_SAMPLES = 100
LEAST_HEIGHT = 16
FIRST_LEVEL = 128
"""About the height of an R wave of 100 codes."""
FIRST_INTERVAL = 250
MAX_INTERVAL = 511
MAX_AGE = 1023
STEP_SHIFT = 3

# The marker. A lobe whose sign is out of favour loses a quarter. In a vote on the favour, and at
# the first beat, it loses only an eighth.
HANDICAP_SHIFT, VOTE_HANDICAP_SHIFT = 2, 3
MAX_DISSENT = 7
"""Dissent rises by 1 with each beat that votes against the favour, and else falls by 2."""

# Wide beats. A peak's swing is the size of the slow wave under it, and is held against shares of
# the signal level. A rise that comes more than HUMP_SAMPLES after the last begins another hump.
LEAK_SHIFT = 4
MAX_SWING = 1023
HUMP_SAMPLES = 16
WIDE_SHIFT = 3
TRAIL_SHIFT = 4
LEAST_TRAIL_HEIGHT = 8
LATE_T_SAMPLES = 120

# The envelope HAZE_AGE after R covers the ST segment, in which a heart is silent.
HAZE_AGE = 50
HAZE_SHIFTS = (3, 2, 1)


class Haze(IntEnum):
    """How many of an eighth, a quarter and a half of a peak's height that envelope exceeds."""

    CLEAN = 0
    FAIR = 1
    HAZY = 2
    MURKY = 3


# The verdict. Intervals are compared in units of 4 samples, and are uneven if a quarter apart.
COARSE_SHIFT = 2
UNEVEN_SHIFT = 2
SIZEABLE_SHIFT = 3
FASTEST_SAMPLES = 68
CLOSE_SAMPLES = 90
PACED_SAMPLES = 112
SILENCE_SAMPLES = 640
DOUBT_SHIFT = 10
"""A confident measurement has fewer doubts than it has whole spans of 1,024 samples."""
LEAST_MAJORITY = 4
IRREGULAR_SHIFT = 3
"""In an irregular measurement over an eighth of the beats are uneven."""

# The screen. A window's activity is the sum of its steps' sizes, over 16.
ACTIVITY_SHIFT = 4
USUAL_SHIFT = 4
LEARNING_WINDOWS = 8
BEAT_SHIFT = ptt.SUM_BITS - WORD_BITS

# The J wave. A heart moves it by less than JUMP_SAMPLES from one measurement to the next.
SAMPLE_MS = 1000 // ptt.SAMPLE_RATE_HZ
BISECTIONS = 3
JUMP_SAMPLES = 8

R_TIME_BITS = 15
FIFO_ENTRIES = 32
MIN_REPEAT_SAMPLES = 32

_NO_WINDOW = Field("no_window", "R waves were found, but no window was summed; rj and ij read 0.")
_FLAGS = (
    *(_NO_WINDOW if flag.name == _NO_WINDOW.name else flag for flag in ptt.STATUS.fields),
    Field("no_heartbeat", "The windows do not add up to a wave; rj, ij and j_amplitude read 0."),
    Field("motion", "A window was left out of the sum for being too active."),
    Field("r_time_lost", "Since the start, `r_time` has dropped a beat."),
)
_VERDICT = (
    Field("confident", "The heart rate can be believed."),
    Field("noise", "The detector's peaks were no heart's, so the results say `no_beat`."),
    Field("irregular", "The intervals between the R waves are uneven."),
    Field("rj_jumped", "RJ moved by 32 ms or more since it was last found: J may be another wave."),
)
_R = Access.RESULT
_R_TIME_DOC = "The oldest of up to {} R waves. Reading removes it."
_DOCS = {
    "start": "Writing 1 starts afresh. Reads 1 until the results are valid; always if repeating.",
    "threshold": "Keeps its value, but this build does not use it.",
    "first_r": "Sample number of the first R wave, from the start, modulo 8,192. "
    f"The filter adds {ptt.DELAY_SAMPLES} to it.",
    "last_r": "Sample number of the last R wave counted, modulo 8,192.",
}

REGISTERS = RegisterMap(
    *(replace(r, doc=_DOCS.get(r.name, r.doc)) for r in ptt.REGISTERS if r is not ptt.STATUS),
    replace(ptt.STATUS, width=len(_FLAGS), fields=_FLAGS),
    Register(name="repeat", address=11, width=1, access=Access.STORED,
             doc="Measurements follow each other with no gap. Takes effect at the next start."),
    Register(name="finished", address=12, width=8, access=_R,
             doc="Measurements finished since the start, modulo 256."),
    Register(name="summed", address=13, width=ptt.BEAT_COUNT_BITS, access=_R,
             doc="Windows in the sum."),
    Register(name="j_amplitude", address=14, width=WORD_BITS, access=_R,
             doc="The sum at J less the sum's mean, over 4."),
    Register(name="r_time", address=15, width=WORD_BITS, access=_R,
             trait=Trait.READ_REMOVES, doc=_R_TIME_DOC.format(FIFO_ENTRIES),
             fields=(Field("sample", "Its sample number since the start, modulo 32,768.",
                           R_TIME_BITS),
                     Field("valid", "Clear if there was none."))),
    Register(name="verdict", address=16, width=len(_VERDICT), access=_R, fields=_VERDICT,
             doc="What the core makes of this measurement."),
    Register(name="rj_ms", address=17, width=9, access=_R,
             doc="Milliseconds from R to J, interpolated between samples; 0 if there is none."),
    Register(name="j_height", address=18, width=WORD_BITS, access=_R,
             doc="The sum at J over 4, in two's complement; 0 if there is none."),
    part_id(19, PART_ID),
    Register(name="beat", address=128, width=WINDOW_WORDS * WORD_BITS, access=_R,
             doc=f"The sum over 4 at lags 1 to {WINDOW_WORDS}, as a burst of signed words."),
)  # fmt: skip
STATUS = REGISTERS["status"]
VERDICT = REGISTERS["verdict"]
RESULTS = (*ptt.RESULTS, "finished", "summed", "j_amplitude", "verdict", "rj_ms", "j_height")


@dataclass(frozen=True, kw_only=True)
class PttExtendedParams(ptt.PttParams):
    """The extended PTT processor, which keeps up to ``fifo_entries`` R times for its host.

    Its detector is tuned for the published rate, filters and codes, so those cannot be set.
    """

    sample_rate_hz: int = field(default=ptt.SAMPLE_RATE_HZ, init=False)
    taps: int = field(default=ptt.TAPS, init=False)
    adc_bits: int = field(default=ptt.CODE_BITS, init=False)
    window_words: int = field(default=WINDOW_WORDS, init=False)
    fifo_entries: int = FIFO_ENTRIES
    extended: ClassVar[bool] = True

    def __post_init__(self) -> None:
        check_fifo(self.fifo_entries, least=8)

    @cached_property
    def registers(self) -> RegisterMap:
        return REGISTERS.changed(r_time={"doc": _R_TIME_DOC.format(self.fifo_entries)})


PARAMS = PttExtendedParams()


@dataclass(frozen=True, kw_only=True)
class Readout(ptt.Readout):
    """Here ``r_waves`` come from ``r_time`` and count from the start. ``beat`` may be empty."""

    finished: int
    summed: int
    j_amplitude: int
    verdict: int
    rj_ms: int
    j_height: int
    beat: tuple[int, ...]

    @property
    def flags(self) -> tuple[str, ...]:
        return STATUS.decode(self.status)
