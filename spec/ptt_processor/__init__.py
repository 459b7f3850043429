"""The PTT processor: its constants, filters, build parameters, registers and results."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from auricle.spec.parameters import check_range
from auricle.spec.ptt_processor.filters import Filters, design
from auricle.spec.registers import WORD_BITS, Access, Field, Register, RegisterMap

BEAT_COUNT_BITS = 7
MAX_BEATS = (1 << BEAT_COUNT_BITS) - 1

_FILTER_S, _WINDOW_S = 0.064, 0.2
_FROM_RATE: Any = None


@dataclass(frozen=True, kw_only=True)
class PttParams:
    """The published PTT processor, for pairs of ``adc_bits`` that come at ``sample_rate_hz``.

    Its filters have ``taps`` taps, by default 64 ms of them. ``window_words`` BCG samples are
    summed after each R wave, by default 200 ms of them.
    """

    sample_rate_hz: int = 250
    taps: int = _FROM_RATE
    adc_bits: int = 10
    window_words: int = _FROM_RATE
    extended: ClassVar[bool] = False

    def __post_init__(self) -> None:
        why = ", of which the least just holds the mains below half the rate"
        check_range("sample_rate_hz", self.sample_rate_hz, 125, 1000, why)
        for name, seconds in (("taps", _FILTER_S), ("window_words", _WINDOW_S)):
            if getattr(self, name) is _FROM_RATE:
                object.__setattr__(self, name, round(seconds * self.sample_rate_hz))
        check_range("taps", self.taps, 8, 128)
        check_range("adc_bits", self.adc_bits, 8, WORD_BITS)
        most = (1 << self.interval_bits) - 1
        check_range("window_words", self.window_words, 3, most, ", which `rj` can hold")
        design(self.sample_rate_hz, self.taps)

    @property
    def filters(self) -> Filters:
        return design(self.sample_rate_hz, self.taps)

    @property
    def clocks_per_pair(self) -> int:
        """Each channel takes a clock a tap, rounded up to a power of two."""
        return 2 << (self.taps - 1).bit_length()

    @property
    def clock_hz(self) -> int:
        return self.sample_rate_hz * self.clocks_per_pair

    @property
    def delay_samples(self) -> float:
        return (self.taps - 1) / 2

    @property
    def mid_scale(self) -> int:
        return 1 << (self.adc_bits - 1)

    @property
    def max_code(self) -> int:
        return (1 << self.adc_bits) - 1

    @property
    def filtered_bits(self) -> int:
        return self.adc_bits + 1

    @property
    def filtered_max(self) -> int:
        return (1 << (self.filtered_bits - 1)) - 1

    @property
    def filtered_min(self) -> int:
        return -self.filtered_max - 1

    @property
    def sum_bits(self) -> int:
        return self.filtered_bits + BEAT_COUNT_BITS

    @property
    def sample_number_bits(self) -> int:
        """Enough for 32 s."""
        return (32 * self.sample_rate_hz).bit_length()

    @property
    def interval_bits(self) -> int:
        """Enough for half a second."""
        return (self.sample_rate_hz // 2).bit_length()

    @cached_property
    def registers(self) -> RegisterMap:
        return _registers(self)


def _registers(p: PttParams) -> RegisterMap:
    flags = (
        Field("no_beat", "No R wave was found."),
        Field("j_on_edge",
              "The maximum is the window's first or last word, so J may lie outside it."),
        Field("no_i", "No local minimum comes before J; ij reads 0."),
        Field("overrun", "A pair came too early and was dropped. Also readable while measuring."),
        Field("saturation", f"A filtered sample was limited to {p.filtered_bits} bits."),
        Field("no_window", "The only R wave came too late for a whole window; rj and ij read 0."),
        Field("beat_limit", f"The count reached {MAX_BEATS}; later beats were left out."),
    )  # fmt: skip
    return RegisterMap(
        *(
            Register(name=name, address=address, width=width, access=access, doc=doc)
            for address, name, width, access, doc in (
                (0, "start", 1, Access.COMMAND,
                 "Writing 1 starts afresh; 0 is ignored. Reads 1 until the results are valid."),
                (1, "samples", p.sample_number_bits, Access.STORED,
                 "Pairs in a measurement. Takes effect at the next start."),
                (2, "threshold", min(p.filtered_bits, WORD_BITS), Access.STORED,
                 "The filtered ECG must exceed this unsigned level. "
                 "Takes effect at the next start."),
                (3, "ecg", p.adc_bits, Access.STORED, f"ECG code, mid-scale {p.mid_scale}."),
                (4, "bcg", p.adc_bits, Access.STORED,
                 f"BCG code, mid-scale {p.mid_scale}. Writing it commits the pair."),
                (5, "first_r", p.sample_number_bits, Access.RESULT,
                 "Sample number of the first R wave, from 0. "
                 f"The filter adds {p.delay_samples:g} to it."),
                (6, "last_r", p.sample_number_bits, Access.RESULT,
                 "Sample number of the last R wave counted."),
                (7, "beats", BEAT_COUNT_BITS, Access.RESULT, "Number of R waves."),
                (8, "rj", p.interval_bits, Access.RESULT,
                 "Samples from R to J; 0 if there is none."),
                (9, "ij", p.interval_bits, Access.RESULT,
                 "Samples from I to J; 0 if there is none."),
            )
        ),
        Register(name="status", address=10, width=len(flags), access=Access.RESULT, fields=flags,
                 doc="Flags of this measurement."),
    )  # fmt: skip


# The published values, on which the extended build, the monitor and the hub are built.
PUBLISHED = PttParams()
SAMPLE_RATE_HZ = PUBLISHED.sample_rate_hz
TAPS = PUBLISHED.taps
CLOCKS_PER_PAIR = PUBLISHED.clocks_per_pair
CLOCK_HZ = PUBLISHED.clock_hz
DELAY_SAMPLES = PUBLISHED.delay_samples
ECG_TAPS, BCG_TAPS, FRACTION_BITS = PUBLISHED.filters

CODE_BITS = PUBLISHED.adc_bits
FILTERED_BITS = PUBLISHED.filtered_bits
SAMPLE_NUMBER_BITS = PUBLISHED.sample_number_bits
INTERVAL_BITS = PUBLISHED.interval_bits
SUM_BITS = PUBLISHED.sum_bits

MID_SCALE = PUBLISHED.mid_scale
MAX_CODE = PUBLISHED.max_code
FILTERED_MAX = PUBLISHED.filtered_max
FILTERED_MIN = PUBLISHED.filtered_min
MAX_SAMPLES = (1 << SAMPLE_NUMBER_BITS) - 1
MAX_WINDOW_WORDS = (1 << INTERVAL_BITS) - 1

REGISTERS = PUBLISHED.registers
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
