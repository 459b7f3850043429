"""The ECG ASIC's 77 configuration bits, what they mean, and the ladder of V_DC settings."""

import math
from collections.abc import Mapping
from itertools import accumulate, product
from typing import NamedTuple

from auricle.spec.errors import InputError

SUPPLY_V = 0.8
CLOCK_HZ = 1900
INPUT_F = 12e-12
FEEDBACK_STEP_F = 20e-15
AMPLIFIER_GAIN = 1 + 960 / 40
QRS_HZ = 25.0
BASELINE_HZ = 1.0
BIAS_STEPS_PER_OCTAVE = 1024


def v_dc(c_gnd: int, c_vdd: int) -> float:
    upper_ff = 5 + 10 * c_vdd
    return SUPPLY_V * upper_ff / (upper_ff + 40 * c_gnd)


RUNGS = 64
HALF_RUNGS = 8
"""So many rungs make a factor of about 2."""


def _ladder() -> tuple[tuple[int, int], ...]:
    """The nearest pairs to even ratios over the published range, rising strictly."""
    pairs = sorted(product(range(1, 128), range(1, 16)), key=lambda pair: (v_dc(*pair), pair))
    volts = [v_dc(*pair) for pair in pairs]
    ratio = (volts[-1] / volts[0]) ** (1 / (RUNGS - 1))
    rungs = [len(pairs) - 1]
    for rung in reversed(range(RUNGS - 1)):
        lower = range(volts.index(volts[rungs[-1]]))
        rungs.append(min(lower, key=lambda at: abs(math.log(volts[at] / volts[0] / ratio**rung))))
    return tuple(pairs[at] for at in reversed(rungs))


LADDER = _ladder()
"""``c_gnd`` and ``c_vdd`` for each rung."""


class ConfigField(NamedTuple):
    name: str
    width: int
    reset: int
    doc: str


FIELDS = (
    ConfigField("pga_gain", 6, 63, "The PGA's gain is 600 / (this + 1)."),
    ConfigField("pga_bias", 10, 512, "The PGA's bandwidth and current double every 256."),
    ConfigField("qrs_bias", 14, 8192, "The QRS amplifier's corner, 25 Hz, doubles every 1,024."),
    ConfigField("baseline_bias", 14, 8192, "The baseline's corner, 1 Hz, doubles every 1,024."),
    ConfigField("c_gnd", 7, LADDER[44][0], "V_DC's lower capacitor, 40 fF a step."),
    ConfigField("c_vdd", 4, LADDER[44][1], "V_DC's upper capacitor, 5 fF + 10 fF a step."),
    ConfigField("reverse", 1, 0, "V_DC is subtracted, and a beat is D_OUT low."),
    ConfigField("current_ref", 15, 16384, "All three amplifiers' biases double every 16,384."),
    ConfigField("voltage_ref", 3, 4, "The amplifiers rest at 0.4 V, and 50 mV more a step."),
    ConfigField("clock_rate", 3, 4, "The comparator's clock, 1.9 kHz, doubles every 2."),
)
"""In the order in which they are shifted, each with its highest bit first."""

BITS = sum(field.width for field in FIELDS)
DEFAULTS = {field.name: field.reset for field in FIELDS}
LOWS = [BITS - end for end in accumulate(field.width for field in FIELDS)]


def pack(values: Mapping[str, int]) -> int:
    """The word whose highest bit is shifted first. ``values`` may hold other keys too."""
    return sum(values[field.name] << low for field, low in zip(FIELDS, LOWS, strict=True))


def unpack(word: int) -> dict[str, int]:
    return {f.name: word >> low & (1 << f.width) - 1 for f, low in zip(FIELDS, LOWS, strict=True)}


def gain_code(gain_db: float) -> int:
    """The ``pga_gain`` that comes nearest to this gain of the whole path."""
    if not 47 <= gain_db <= 84:
        raise InputError(f"the gain is {gain_db:g} dB; give 47 to 84")
    steps = AMPLIFIER_GAIN * INPUT_F / FEEDBACK_STEP_F / 10 ** (gain_db / 20)
    return min(round(steps), 64) - 1


def bias_code(corner_hz: float, nominal_hz: float) -> int:
    """The ``qrs_bias`` or ``baseline_bias`` that moves that corner from ``nominal_hz``."""
    if not nominal_hz / 256 <= corner_hz <= 255 * nominal_hz:
        raise InputError(
            f"a corner of {corner_hz:g} Hz is out of reach; "
            f"give {nominal_hz / 256:.3g} to {255 * nominal_hz:g}"
        )
    return DEFAULTS["qrs_bias"] + round(BIAS_STEPS_PER_OCTAVE * math.log2(corner_hz / nominal_hz))
