"""The PTT processor: its constants, filters, build parameters, registers and results."""

from dataclasses import dataclass

from auricle.spec import fir_design
from auricle.spec.errors import InputError
from auricle.spec.fir_design import Band
from auricle.spec.registers import Access, Field, Register, RegisterMap

SAMPLE_RATE_HZ = 250
TAPS = 16
CLOCKS_PER_PAIR = 2 * TAPS
CLOCK_HZ = SAMPLE_RATE_HZ * CLOCKS_PER_PAIR
DELAY_SAMPLES = (TAPS - 1) / 2

CODE_BITS = 10
FRACTION_BITS = 8
FILTERED_BITS = 11
SAMPLE_NUMBER_BITS = 13
BEAT_COUNT_BITS = 7
INTERVAL_BITS = 7
SUM_BITS = FILTERED_BITS + BEAT_COUNT_BITS

MID_SCALE = 1 << (CODE_BITS - 1)
MAX_CODE = (1 << CODE_BITS) - 1
FILTERED_MAX = (1 << (FILTERED_BITS - 1)) - 1
FILTERED_MIN = -FILTERED_MAX - 1
MAX_SAMPLES = (1 << SAMPLE_NUMBER_BITS) - 1
MAX_BEATS = (1 << BEAT_COUNT_BITS) - 1
MAX_WINDOW_WORDS = (1 << INTERVAL_BITS) - 1


def _mains_notched(*bands: Band, nulls: tuple[tuple[int, ...], ...] = ()) -> tuple[int, ...]:
    return fir_design.design_fir(
        taps=TAPS,
        rate_hz=SAMPLE_RATE_HZ,
        fraction_bits=FRACTION_BITS,
        nulls=(fir_design.FIFTH_NULL, fir_design.NULL_60_OF_250, fir_design.NYQUIST_NULL, *nulls),
        bands=bands,
    )


ECG_TAPS = _mains_notched(Band(12, 25, 2, 1), Band(45, 125, 0, 2), nulls=(fir_design.DC_NULL,))
# Sixteen taps cannot null DC and pass 1-10 Hz: a band-pass would move J. The gain stays under 2
# so that no steady input saturates.
BCG_TAPS = _mains_notched(Band(0, 12, 1.8, 2), Band(35, 125, 0, 1))


@dataclass(frozen=True, kw_only=True)
class PttParams:
    """What differs between builds. ``window_words`` BCG samples are summed after each R wave."""

    window_words: int = 50
    extended: bool = False

    def __post_init__(self) -> None:
        if not (isinstance(self.window_words, int) and 3 <= self.window_words <= MAX_WINDOW_WORDS):
            raise InputError(
                f"window_words is {self.window_words!r}; "
                f"give a whole number from 3 to {MAX_WINDOW_WORDS}"
            )


PUBLISHED = PttParams()

_FLAGS = (
    Field("no_beat", "No R wave was found."),
    Field("j_on_edge", "The maximum is the window's first or last word, so J may lie outside it."),
    Field("no_i", "No local minimum comes before J; ij reads 0."),
    Field("overrun", "A pair came too early and was dropped. Also readable while measuring."),
    Field("saturation", "A filtered sample was limited to 11 bits."),
    Field("no_window", "The only R wave came too late for a whole window; rj and ij read 0."),
    Field("beat_limit", f"The count reached {MAX_BEATS}; later beats were left out."),
)

REGISTERS = RegisterMap(
    *(
        Register(name=name, address=address, width=width, access=access, doc=doc)
        for address, name, width, access, doc in (
            (0, "start", 1, Access.COMMAND,
             "Writing 1 starts afresh; 0 is ignored. Reads 1 until the results are valid."),
            (1, "samples", SAMPLE_NUMBER_BITS, Access.STORED,
             "Pairs in a measurement. Takes effect at the next start."),
            (2, "threshold", FILTERED_BITS, Access.STORED,
             "The filtered ECG must exceed this unsigned level. Takes effect at the next start."),
            (3, "ecg", CODE_BITS, Access.STORED, f"ECG code, mid-scale {MID_SCALE}."),
            (4, "bcg", CODE_BITS, Access.STORED,
             f"BCG code, mid-scale {MID_SCALE}. Writing it commits the pair."),
            (5, "first_r", SAMPLE_NUMBER_BITS, Access.RESULT,
             f"Sample number of the first R wave, from 0. The filter adds {DELAY_SAMPLES} to it."),
            (6, "last_r", SAMPLE_NUMBER_BITS, Access.RESULT,
             "Sample number of the last R wave counted."),
            (7, "beats", BEAT_COUNT_BITS, Access.RESULT, "Number of R waves."),
            (8, "rj", INTERVAL_BITS, Access.RESULT, "Samples from R to J; 0 if there is none."),
            (9, "ij", INTERVAL_BITS, Access.RESULT, "Samples from I to J; 0 if there is none."),
        )
    ),
    Register(name="status", address=10, width=len(_FLAGS), access=Access.RESULT, fields=_FLAGS,
             doc="Flags of this measurement."),
)  # fmt: skip
STATUS = REGISTERS["status"]
RESULTS = tuple(register.name for register in REGISTERS if register.access is Access.RESULT)

EVENT_PINS = ("data_ready", "r_wave")


@dataclass(frozen=True, kw_only=True)
class Readout:
    """One measurement's result registers, and the sample number of each ``r_wave`` strobe."""

    first_r: int
    last_r: int
    beats: int
    rj: int
    ij: int
    status: int
    r_waves: tuple[int, ...]

    @property
    def flags(self) -> tuple[str, ...]:
        return STATUS.decode(self.status)
