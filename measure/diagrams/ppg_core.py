"""The PPG core's analog pins, from the golden model of its sequencer at the reset timing."""

from itertools import accumulate, pairwise

from auricle.golden.digital.ppg_core import sequencer
from auricle.spec import ppg_core as ppg
from auricle.spec.ppg_core.pins import unpack

from .svg import PALE_BLUE, PALE_GREY
from .timing import Span, Timing, highs, runs

_CODES = ppg.Codes(led_red=1, dre_red=1, led_ir=2, dre_ir=2, dre_dark=3)
_DRE_NAMES = {1: "dre_red", 2: "dre_ir", 3: "dre_dark"}
_DEAD_TIME = 0.08
"""Of a clock, as drawn. The chip's delay cell sets it."""
_PHASES = (
    ("rest", ppg.REST_CLOCKS),
    ("bias", ppg.BIAS_CLOCKS),
    ("lead", ppg.LEAD_CLOCKS),
    ("gap", ppg.GAP_CLOCKS),
    ("integrate", ppg.INTEGRATE_CLOCKS),
    ("gap", ppg.GAP_CLOCKS),
    ("sample", ppg.SAMPLE_CLOCKS),
)
_EDGES = list(accumulate((clocks for _, clocks in _PHASES), initial=0))


def _pin(name: str, slot: int = 0) -> list[int]:
    """A pin in each clock of a frame, from the start of ``slot``."""
    clocks: list[int] = []
    for waveform in sequencer.frame(_CODES, ppg.REGISTERS.defaults()):
        for state, count in waveform:
            clocks += [unpack(state)[name]] * count
    # The model's waveforms end with the sample.
    start = (slot + 1) * ppg.SLOT_CLOCKS - _EDGES[-1]
    return clocks[start:] + clocks[:start]


def _high(name: str, slot: int = 0) -> list[Span]:
    return highs(_pin(name, slot))


def frame() -> str:
    length = ppg.SLOT_CLOCKS
    chart = Timing("A frame of the PPG core")
    heading = f"A frame: {ppg.SLOTS} slots of {length:,} clocks, {ppg.FRAME_S * 1e3:.2f} ms in all"
    chart.panel(heading, -200, ppg.SLOTS * length)
    lit = {ppg.RED_SLOT: "red", ppg.IR_SLOT: "infrared"}
    spans = [(n * length, (n + 1) * length) for n in range(ppg.SLOTS)]
    chart.words(
        "slot",
        [(*span, f"{n}: {lit.get(n, 'dark')}") for n, span in enumerate(spans)],
        [PALE_BLUE if n in lit else PALE_GREY for n in range(ppg.SLOTS)],
    )
    for pin in ("vref_refresh", "led_red_on", "led_ir_on", "amp_enable", "integrate", "adc_sample"):
        chart.level(pin, _high(pin))
    codes = [code for *_, code in runs(_pin("dre_code")) if code]
    chart.words("DRE code used", [(*s, _DRE_NAMES[c]) for s, c in zip(spans, codes, strict=True)])
    filters = [(*span, ("red", "infrared")[n % 2]) for n, span in enumerate(spans)]
    chart.words("filter that takes it", filters)
    return chart.svg()


def slot() -> str:
    trials = _EDGES[-1] + 1, _EDGES[-1] + 1 + ppg.ADC_BITS
    knots = [*_EDGES, trials[1], trials[1] + 8]
    chart = Timing("A slot of the PPG core")
    heading = "The red slot. The phases are not to scale"
    chart.panel(heading, *knots, shares=(2.5, 2, 2.5, 1.4, 7, 1.4, 2.5, 3, 1.5))
    names = [name for name, _ in _PHASES]
    phases = zip(pairwise(knots), [*names, "convert", "idle"], strict=True)
    chart.words("phase", [(*span, name) for span, name in phases], [PALE_GREY] * len(knots))

    def level(*pins: str) -> None:
        for pin in pins:
            chart.level(pin, _high(pin, ppg.RED_SLOT))

    def code(pin: str, register: str) -> None:
        chart.words(pin, [(*span, register) for span in _high(pin, ppg.RED_SLOT)])

    level("led_bias", "led_red_on")
    code("led_red_code", "led_red")
    level("amp_enable", "integrator_reset", "pd_ground", "integrate", "dre_reset")
    code("dre_code", "dre_red")
    pumping = [(*span, "take turns in every clock") for span in _high("early_dre_dump")]
    chart.words("dre_charge, _dump", pumping)
    level("adc_sample")
    chart.words("sar_dac", [(*trials, f"{ppg.ADC_BITS} trials")])
    chart.guides(*knots[1:-1])
    chart.axis("clocks", knots[:-1])
    return chart.svg()


def pump() -> str:
    chart = Timing("The DRE's charge pump")
    *_, start, stop, _, _ = _EDGES
    for heading, edge in (("The start of the integration", start), ("Its end", stop)):
        clocks = range(edge - 4, edge + 4)
        charge, dump = _pin("dre_charge"), _pin("early_dre_dump")
        chart.panel(heading, clocks.start, clocks.stop)
        chart.level("clk", [(n, n + 0.5) for n in clocks])
        for pin in ("pd_ground", "integrate"):
            chart.level(pin, _high(pin))
        chart.level("dre_charge", [(n + 0.5 + _DEAD_TIME, n + 1) for n in clocks if charge[n]])
        chart.level("dre_dump", [(n + _DEAD_TIME, n + 0.5) for n in clocks if dump[n]])
        chart.guides(edge)
    return chart.svg()
