"""The PPG core's pins towards its front end, and how a record of them is laid out."""

from itertools import accumulate, product

from auricle.spec import ppg_core as ppg

SWITCHES = (
    *("amp_enable", "integrate", "integrator_reset", "pd_ground", "dre_reset"),
    *("led_bias", "led_red_on", "led_ir_on", "vref_refresh", "adc_sample"),
)
PUMP = ("dre_charge", "dre_dump")
CODES = ("led_red_code", "led_ir_code", "dre_code")

RESETS = ("integrator_reset", "pd_ground", "dre_reset")
"""The switches that are closed while the front end is off."""

_FEEDING = ("integrate", *PUMP)
BREAK_BEFORE_MAKE = (
    # Charge that is meant for the integrator would go to a rail, or past its capacitor.
    *product(_FEEDING, RESETS),
    # The ADC must take a voltage that nothing is changing.
    *product((*_FEEDING, "integrator_reset"), ("adc_sample",)),
    # A reference is not valid while it is being refreshed.
    *product((*_FEEDING, "adc_sample"), ("vref_refresh",)),
    # The photodiode cannot tell the colours apart.
    ("led_red_on", "led_ir_on"),
    # The supply would flow straight into the integrator.
    PUMP,
)
"""The pairs that never conduct together. Either opens at least half a clock before the other
closes, except that only a delay parts the pump's pair, or any pair as ``rst`` rises."""
PARTED_BY_DEAD_TIME = (
    PUMP,
    PUMP[::-1],
    *product(_FEEDING, RESETS),
    ("adc_sample", "integrator_reset"),
)
"""Where that delay acts: the switch that opens, and the one that then closes."""
LEAST_DEAD_TIME_NS = 5.0
"""What the constraints and the bitstreams demand of it, at the pins."""

WIDTHS = {
    **dict.fromkeys((*SWITCHES, *PUMP), 1),
    **dict.fromkeys(CODES, ppg.CODE_BITS),
    **{name: ppg.REGISTERS[name].width for name in ppg.TRIMS},
}
"""Every output to the front end but the ADC's ``sar_dac``."""

EARLY = {f"early_{pin}": pin for pin in PUMP}
"""The pump switches within a clock, so its pins are also recorded in the clock's high half."""

_RECORDED = {**dict.fromkeys(EARLY, 1), **WIDTHS}
PLACES = {
    name: (low, width)
    for (name, width), low in zip(
        _RECORDED.items(), accumulate(_RECORDED.values(), initial=0), strict=False
    )
}
"""Where each pin lies in the number that records one clock: its lowest bit, and its width."""

Waveform = tuple[tuple[int, int], ...]
"""The pins from one fall of ``adc_sample`` to the next: each state, and for how many clocks."""


def pack(**pins: int) -> int:
    return sum(int(value) << PLACES[name][0] for name, value in pins.items())


def unpack(state: int) -> dict[str, int]:
    return {name: state >> low & (1 << width) - 1 for name, (low, width) in PLACES.items()}
