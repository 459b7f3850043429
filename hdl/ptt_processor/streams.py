"""What the PTT processor's blocks pass to each other."""

from amaranth import signed
from amaranth.lib import data, stream

from auricle.hdl.common.entry_fifo import entry_words
from auricle.hdl.common.register_port import register_shape
from auricle.spec import ptt_processor as ptt
from auricle.spec.engine import events
from auricle.spec.ptt_processor import extended as ptt_extended


def pairs(params: ptt.PttParams) -> stream.Signature:
    return stream.Signature(pair(params))


def pair(params: ptt.PttParams) -> data.StructLayout:
    return data.StructLayout({"ecg": params.adc_bits, "bcg": params.adc_bits})


def filtered(params: ptt.PttParams) -> stream.Signature:
    return stream.Signature(signed(params.filtered_bits), always_ready=True)


def sum_word(params: ptt.PttParams) -> data.StructLayout:
    return data.StructLayout(
        {"value": signed(params.sum_bits), "lag": params.interval_bits, "last": 1}
    )


def sums(params: ptt.PttParams) -> stream.Signature:
    return stream.Signature(sum_word(params), always_ready=True)


# The extended build has the published widths.
PAIR, SUM = pair(ptt.PUBLISHED), sum_word(ptt.PUBLISHED)
PAIRS, FILTERED, SUMS = pairs(ptt.PUBLISHED), filtered(ptt.PUBLISHED), sums(ptt.PUBLISHED)

HAZE = data.StructLayout({"clean": 1, "hazy": 1, "murky": 1})
PEAK = data.StructLayout(
    {
        "height": ptt_extended.HEIGHT_BITS,
        "age": ptt.INTERVAL_BITS,
        "swing": range(ptt_extended.MAX_SWING + 1),
        "swings_down": 1,
        "haze": HAZE,
    }
)
RULING = data.StructLayout(
    {
        "gap": range(ptt_extended.MAX_AGE + 1),
        "haze": HAZE,
        "swings_down": 1,
        "beat": 1,
        "blunt": 1,  # Its swing is large for its height.
        "by_swing": 1,  # Only its swing made it a beat.
        "sizeable": 1,  # It is over an eighth of the signal level.
        "early": 1,  # It came sooner than the usual interval.
        "like_t": 1,  # It may be either a late T wave or an early wide beat.
    }
)
EVIDENCE = register_shape(events.EVIDENCE)
BEAT = data.StructLayout({"age": range(ptt_extended.MAX_AGE + 1), "late": 1})
PEAKS = stream.Signature(PEAK, always_ready=True)
RULINGS = stream.Signature(RULING, always_ready=True)
BEATS = stream.Signature(BEAT, always_ready=True)
BEAT_WORDS = entry_words(ptt_extended.WINDOW_WORDS)
