"""The PPG core's analog pins through one slot, as a table of intervals, and its conversion."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import pairwise

from auricle.spec import ppg_core as ppg
from auricle.spec.ppg_core.pins import Waveform, pack


def frame(codes: ppg.Codes, settings: Mapping[str, int]) -> list[Waveform]:
    """A frame's slots. Trims that ``settings`` lack are 0."""
    lit = {ppg.RED_SLOT: (codes.led_red, codes.dre_red), ppg.IR_SLOT: (codes.led_ir, codes.dre_ir)}
    trims = pack(**{name: settings.get(name, 0) for name in ppg.TRIMS})
    timing = settings["slot_clocks"], settings["integrate_clocks"]
    return [
        _slot(slot, *lit.get(slot, (0, codes.dre_dark)), *timing, trims)
        for slot in range(ppg.SLOTS)
    ]


@lru_cache(maxsize=4096)
def _slot(
    slot: int, led: int, dre: int, slot_clocks: int, integrate_clocks: int, trims: int
) -> Waveform:
    # Clocks are counted from the start of the integration.
    stop = integrate_clocks or 256
    released, sampling = -ppg.GAP_CLOCKS, stop + ppg.GAP_CLOCKS
    end = sampling + ppg.SAMPLE_CLOCKS
    begin = end - max(slot_clocks, ppg.MIN_SLOT_CLOCKS)
    amp_on = released - ppg.LEAD_CLOCKS
    bias_on = amp_on - ppg.BIAS_CLOCKS
    intervals = [
        ("amp_enable", 1, amp_on, end),
        ("integrator_reset", 1, begin + ppg.GAP_CLOCKS, released),
        ("integrate", 1, 0, stop),
        *(
            (pin, 1, *span)
            for pin in ("pd_ground", "dre_reset")
            for span in ((begin, released), (sampling, end))
        ),
        ("dre_code", dre, bias_on, end),
        ("dre_charge", 1, -1, stop - 1),
        ("early_dre_dump", 1, 0, stop),
        ("adc_sample", 1, sampling, end),
    ]
    if slot == 0:
        intervals += [("vref_refresh", 1, amp_on - ppg.REFRESH_CLOCKS, amp_on)]
    if colour := {ppg.RED_SLOT: "red", ppg.IR_SLOT: "ir"}.get(slot):
        intervals += [
            ("led_bias", 1, bias_on, sampling),
            (f"led_{colour}_on", 1, amp_on, sampling),
            (f"led_{colour}_code", led, bias_on, end),
        ]
    shown = [interval for interval in intervals if interval[1]]
    edges = sorted({edge for *_, on, off in shown for edge in (on, off)})
    return tuple(
        (
            trims + pack(**{pin: value for pin, value, on, off in shown if on <= at < off}),
            until - at,
        )
        for at, until in pairwise(edges)
    )


def trials(code: int) -> list[int]:
    """The codes that a conversion tries on its way to ``code``: its upper bits, then a 1."""
    return [(code >> bit | 1) << bit for bit in reversed(range(ppg.ADC_BITS))]
