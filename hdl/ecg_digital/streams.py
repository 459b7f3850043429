"""What passes between the ECG controller's blocks."""

from amaranth.lib import data, stream

from auricle.spec import ecg_digital as ecg
from auricle.spec.registers import WORD_BITS

PULSE = data.StructLayout(
    {"time": ecg.TIME_BITS, "rr": WORD_BITS, "width": ecg.WIDTH_BITS, "rejected": 1}
)
PULSES = stream.Signature(PULSE)

EVIDENCE = data.StructLayout(
    {
        "beat": 1,
        "wide": 1,  # A beat was not narrow.
        "extra": 1,  # A pulse was rejected.
        "early": 1,
        "late": 1,
    }
)
