"""What the switches of the PPG front end do in one slot, given nothing but their pins."""

from functools import lru_cache
from typing import NamedTuple

from auricle.spec import ppg_core as ppg
from auricle.spec.ppg_core.pins import Waveform, unpack


class Drive(NamedTuple):
    """Totals since the integrator was last reset, and the trims as the sample is held."""

    clocks: int
    """For which the photodiode fed the integrator."""
    red_steps: int
    """The red DAC's code, summed over those clocks in which it was lit."""
    ir_steps: int
    dre_steps: int
    """The DRE's code, summed over the charges that it dumped into the integrator."""
    refreshed: bool
    trims: dict[str, int]


@lru_cache(maxsize=4096)
def drive(waveform: Waveform) -> Drive:
    clocks = red = ir = dre = 0
    charged = refreshed = False
    for state, length in waveform:
        pins = unpack(state)
        # From a state's second clock on, the pump does the same in each.
        first, charged = _pump(pins, charged)
        later, charged = _pump(pins, charged) if length > 1 else (0, charged)
        refreshed |= bool(pins["vref_refresh"])
        if pins["integrator_reset"] or not pins["amp_enable"]:
            clocks = red = ir = dre = 0
        elif pins["integrate"] and not pins["pd_ground"]:
            clocks += length
            red += length * led_code(pins, "red")
            ir += length * led_code(pins, "ir")
            dre += (first + (length - 1) * later) * pins["dre_code"] * (not pins["dre_reset"])
    return Drive(clocks, red, ir, dre, refreshed, {name: pins[name] for name in ppg.TRIMS})


def led_code(pins: dict[str, int], colour: str) -> int:
    """The steps of current that flow through an LED."""
    return pins["led_bias"] * pins[f"led_{colour}_on"] * pins[f"led_{colour}_code"]


def _pump(pins: dict[str, int], charged: bool) -> tuple[int, bool]:
    """The charges dumped in one clock, and whether the capacitor is charged after it."""
    dumped = 0
    for half in ("early_", ""):
        charge, dump = pins[f"{half}dre_charge"], pins[f"{half}dre_dump"]
        dumped += dump and charged
        charged = bool(charge or (charged and not dump))
    return dumped, charged
