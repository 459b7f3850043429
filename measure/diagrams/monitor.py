"""The monitor's time base and its windows, from its description."""

from auricle.spec import ecg_digital as ecg
from auricle.spec import monitor
from auricle.spec import ppg_core as ppg

from .svg import PALE_BLUE, PALE_GREY
from .timing import Timing

_TICK_MS = 1e3 / monitor.TICK_HZ


def time_base() -> str:
    period, slot = monitor.SAMPLE_TICKS * _TICK_MS, monitor.SLOT_TICKS * _TICK_MS
    asic_ticks, periods = monitor.TICK_HZ / ecg.CLOCK_HZ, range(3)
    asic, end = asic_ticks * _TICK_MS, len(periods) * period
    chart = Timing("The monitor's time base")
    chart.panel(f"Three rates from one tick of {_TICK_MS * 1e3:g} us", -0.2, end)
    writes = [(n * period + 0.8, n * period + 1.9) for n in periods]
    chart.level("sample", [(n * period, writes[n][1]) for n in periods])
    chart.words("the host writes", [(*span, "ecg, bcg") for span in writes])
    chart.measure((0, period, f"{monitor.SAMPLE_TICKS:,} ticks; the pair is taken at the end"))
    slots, lit = range(int(end / slot) + 1), (ppg.RED_SLOT, ppg.IR_SLOT)
    chart.words(
        "PPG slot",
        [(n * slot, (n + 1) * slot, str(n % ppg.SLOTS)) for n in slots],
        [PALE_BLUE if n % ppg.SLOTS in lit else PALE_GREY for n in slots],
    )
    chart.measure((0, slot, f"{monitor.SLOT_TICKS} ticks; a frame is {ppg.SLOTS} slots"))
    chart.level("asic_clk", [(n * asic, (n + 0.5) * asic) for n in range(int(end / asic) + 1)])
    chart.measure((0, asic, f"{asic_ticks:.1f} ticks on average"))
    chart.axis("ms", range(0, round(end) + 1, 2))
    return chart.svg()


def window() -> str:
    samples = monitor.REGISTERS["samples"].reset
    length = samples * monitor.SAMPLE_TICKS / monitor.TICK_HZ
    closed, asked, read = 0.1, 0.2, 0.3
    after = (0, closed, asked, read)
    knots = [-1, 0, *(n * length + lag for n in (1, 2) for lag in after), 2.2 * length]
    chart = Timing("The monitor's windows")
    heading = "Windows and their records. The moments after each window are drawn wider"
    chart.panel(heading, *knots, shares=(1.2, 5, *[1.3, 0.6, 1.6, 3.5, 1.3, 0.6, 1.6], 0.6))
    ends = length, 2 * length
    chart.words("window", [(n * length, (n + 1) * length, f"number {n}") for n in range(3)])
    chart.words("processor", [(end, end + closed, "closes it") for end in ends])
    chart.level("irq", [(end + closed, end + read) for end in ends])
    reads = [(end + asked, end + read, f"record {n}") for n, end in enumerate(ends)]
    chart.words("the host", [(-1, 0, "run = 1"), *reads])
    chart.measure((0, length, f"{samples:,} pairs, {length:g} s"), (*ends, "the next, with no gap"))
    chart.guides(0, *ends)
    return chart.svg()
