"""What passes between the PPG core's blocks."""

from collections.abc import Iterable

from amaranth import signed
from amaranth.lib import data, stream

from auricle.hdl.common.register_port import register_shape
from auricle.spec import ppg

# Nothing that a conversion reaches can stall it.
CONVERSIONS = stream.Signature(
    data.StructLayout({"code": ppg.ADC_BITS, "slot": range(ppg.SLOTS)}), always_ready=True
)
OUTPUTS = stream.Signature(
    data.StructLayout({"value": signed(ppg.OUTPUT_BITS), "ir": 1}), always_ready=True
)
CODES = data.StructLayout(dict.fromkeys(ppg.Codes._fields, ppg.CODE_BITS))


def struct_of(names: Iterable[str]) -> data.StructLayout:
    """A struct of these registers."""
    return data.StructLayout({name: register_shape(ppg.REGISTERS[name]) for name in names})
