"""What passes between the PPG core's blocks."""

from amaranth import signed
from amaranth.lib import data, stream

from auricle.spec import ppg_core as ppg

# Nothing that a conversion reaches can stall it.
CONVERSIONS = stream.Signature(
    data.StructLayout({"code": ppg.ADC_BITS, "slot": range(ppg.SLOTS)}), always_ready=True
)
OUTPUTS = stream.Signature(
    data.StructLayout({"value": signed(ppg.OUTPUT_BITS), "ir": 1}), always_ready=True
)
CODES = data.StructLayout(dict.fromkeys(ppg.Codes._fields, ppg.CODE_BITS))
