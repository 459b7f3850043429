"""What the PTT processor's blocks pass to each other."""

from amaranth import signed
from amaranth.lib import data, stream

from auricle.hdl.common.entry_fifo import entry_words
from auricle.spec import ptt_processor as ptt
from auricle.spec.ptt_processor import extended as ptt_extended

PAIR = data.StructLayout({"ecg": ptt.CODE_BITS, "bcg": ptt.CODE_BITS})
SUM = data.StructLayout({"value": signed(ptt.SUM_BITS), "lag": ptt.INTERVAL_BITS, "last": 1})

PAIRS = stream.Signature(PAIR)
FILTERED = stream.Signature(signed(ptt.FILTERED_BITS), always_ready=True)
SUMS = stream.Signature(SUM, always_ready=True)

PEAK = data.StructLayout({"height": ptt_extended.HEIGHT_BITS, "age": ptt.INTERVAL_BITS})
BEAT = data.StructLayout({"age": range(ptt_extended.MAX_AGE + 1), "late": 1})
PEAKS = stream.Signature(PEAK, always_ready=True)
BEATS = stream.Signature(BEAT, always_ready=True)
BEAT_WORDS = entry_words(ptt_extended.WINDOW_WORDS)
