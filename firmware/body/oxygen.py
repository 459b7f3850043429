"""The perfusion index, and SpO2 from the ratio of ratios."""

from auricle.firmware import ports
from auricle.firmware.common.arithmetic import over, signed_word
from auricle.firmware.inputs.gains import LIGHT, Gains
from auricle.firmware.ports import HUB_SENSOR
from auricle.firmware.record.words import ONE, WORD, Record
from auricle.spec.hub import body as spec
from auricle.spec.hub import gains

_SPARE_BITS = 15 - spec.RATIO_SHIFT


def measure_oxygen() -> None:
    """For a window whose pulses are believed. The swings have been through the light's gain."""
    red_ac, red_dc = Record.words[WORD["red_ac"]], Record.words[WORD["red_dc"]]
    ir_ac, ir_dc = Record.words[WORD["ir_ac"]], Record.words[WORD["ir_dc"]]
    swing = over(ir_ac * 25, Gains.gain[LIGHT], 3)
    if swing >= ir_dc << 1:
        return
    perfusion = Record.words[WORD["perfusion"]] = over(swing, ir_dc, spec.PERFUSION_SHIFT + 5)
    if not (
        ports.HUB_SENSORS.read() & HUB_SENSOR["red"]
        and perfusion >= spec.LEAST_PERFUSION
        and ir_ac << gains.LIGHT.fraction >= Gains.gain[LIGHT] * spec.LEAST_SWING
        and 0 < red_ac < ir_ac << 4
        and ir_dc < red_dc << 3
    ):
        return
    levels = over(ir_dc, red_dc, spec.RATIO_SHIFT)
    ratio = _times(over(red_ac, ir_ac, spec.RATIO_SHIFT), levels)
    spo2 = 0
    if ratio < spec.MOST_RATIO:
        spo2 = _times(signed_word(ports.SPO2_SQUARE.read()), ratio)
        spo2 = _times(signed_word(ports.SPO2_LINEAR.read()) + spo2, ratio)
        spo2 += signed_word(ports.SPO2_CONSTANT.read())
    if spo2 < spec.LEAST_SPO2:
        Record.words[WORD["lights_swapped"]] += ONE["lights_swapped"]
    else:
        Record.words[WORD["spo2"]] = min(spo2, 100 << spec.SPO2_SHIFT)


def _times(value: int, ratio: int) -> int:
    return (value << _SPARE_BITS) * ratio >> 15
