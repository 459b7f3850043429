"""The perfusion index, and SpO2 from the ratio of ratios."""

from collections.abc import Mapping

import numpy as np

from auricle.spec import hub
from auricle.spec.hub import body as spec
from auricle.spec.hub.gains import LIGHT


def of_window(record: Mapping[str, int], level: int, settings: Mapping[str, int]) -> dict[str, int]:
    """For one whose pulses are believed. ``level`` is the range that the light's gain is for."""
    red_ac, red_dc, ir_ac, ir_dc = (record[n] for n in ("red_ac", "red_dc", "ir_ac", "ir_dc"))
    gain = (LIGHT.target << LIGHT.fraction) // level
    half_percents = 200 * ir_ac // gain
    if half_percents >= 2 * ir_dc:
        return {}
    found = {"perfusion": (half_percents << spec.PERFUSION_SHIFT + 5) // ir_dc}
    if not (
        "red" in hub.SENSORS.decode(settings["sensors"])
        and found["perfusion"] >= spec.LEAST_PERFUSION
        and ir_ac << LIGHT.fraction >= spec.LEAST_SWING * gain
        and 0 < red_ac < 16 * ir_ac
        and ir_dc < 8 * red_dc
    ):
        return found
    shift = spec.RATIO_SHIFT
    ratio = (red_ac << shift) // ir_ac * ((ir_dc << shift) // red_dc) >> shift
    constant, linear, square = (
        int(np.uint16(settings[name]).view(np.int16)) for name in hub.CURVE_SETTINGS
    )
    spo2 = constant + ((linear + (square * ratio >> shift)) * ratio >> shift)
    if ratio >= spec.MOST_RATIO or spo2 < spec.LEAST_SPO2:
        return found | {"lights_swapped": 1}
    return found | {"spo2": min(spo2, 100 << spec.SPO2_SHIFT)}
