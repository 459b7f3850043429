"""The PPG SoC's power, estimated from its pins and Table 6.2 of Winokur's thesis.

Every analog block's figure is the thesis's chip's.
"""

from collections import Counter
from collections.abc import Sequence

from auricle.golden.analog.ppg_core.switches import drive, led_code
from auricle.spec import ppg_core as ppg
from auricle.spec.ppg_core.pins import Waveform, unpack

LED_SUPPLY_V = 3.0
THESIS_CORE_W = 47e-6

_ALWAYS_ON_W = {"clock": 20e-6, "other": 2e-6}
# Each measured mean, over the duty cycle at which it was measured. The bias's duty is ours.
_AMPLIFIERS_ON_W = (117e-6 + 9e-6) / 0.06
_BIAS_CLOCKS = 2 * (ppg.BIAS_CLOCKS + ppg.LIT_MARGIN_CLOCKS + ppg.INTEGRATE_CLOCKS)
_LED_BIAS_ON_W = 21.6e-6 / (_BIAS_CLOCKS / (ppg.SLOTS * ppg.SLOT_CLOCKS))


def power_w(
    waveforms: Sequence[Waveform],
    slot_clocks: int = ppg.SLOT_CLOCKS,
    *,
    digital_core_w: float = THESIS_CORE_W,
) -> dict[str, float]:
    """Each part's mean power over these slots, had each lasted ``slot_clocks`` at 6 MHz.

    ``auricle synth --liberty`` gives ``digital_core_w`` for our core. The default is the thesis's.
    """
    amplifiers = bias = led_steps = dre_steps = 0
    for waveform, times in Counter(waveforms).items():
        dre_steps += times * drive(waveform).dre_steps
        for state, length in waveform:
            pins = unpack(state)
            amplifiers += times * length * pins["amp_enable"]
            bias += times * length * pins["led_bias"]
            led_steps += times * length * (led_code(pins, "red") + led_code(pins, "ir"))
    clocks = len(waveforms) * slot_clocks
    return {
        "amplifiers": _AMPLIFIERS_ON_W * amplifiers / clocks,
        "led_bias": _LED_BIAS_ON_W * bias / clocks,
        "leds": LED_SUPPLY_V * ppg.LED_STEP_A * led_steps / clocks,
        "dre": ppg.SUPPLY_V * ppg.DRE_STEP_A * dre_steps / clocks,
        "digital_core": digital_core_w,
        **_ALWAYS_ON_W,
    }
