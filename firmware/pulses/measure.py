"""A window's pulses: their rate, their transit times and their levels."""

from auricle.firmware.common.arithmetic import over
from auricle.firmware.common.ranks import median
from auricle.firmware.pulses.edges import Edges, forget_edges
from auricle.firmware.pulses.picking import pick_pulses
from auricle.firmware.pulses.rhythm import Pulses, Rhythm, walk_pulses
from auricle.firmware.pulses.verdict import Rate, judge_pulses
from auricle.firmware.record.words import WORD, Record
from auricle.firmware.transit.delays import measure_transit
from auricle.spec.monitor import pulses as spec


def measure_pulses() -> None:
    if not pick_pulses():
        return
    walk_pulses()
    if Rhythm.whole < spec.FEWEST_PULSES - 1 or not judge_pulses(measure_transit()):
        Pulses.count = 0
        return
    Record.words[WORD["ppg_rate"]] = Rate.latest
    red = median(Edges.red_ac, Pulses.count)
    ir = median(Edges.ir_ac, Pulses.count)
    Record.words[WORD["ir_ac"]] = ir
    if _alike_in_both_colours(red, ir) * 2 > Pulses.count:
        Record.words[WORD["red_ac"]] = red
    Record.words[WORD["red_dc"]] = over(Edges.red_dc, Edges.levels, 0)
    Record.words[WORD["ir_dc"]] = over(Edges.ir_dc, Edges.levels, 0)


def _alike_in_both_colours(red: int, ir: int) -> int:
    """How many pulses stand to the medians alike in both."""
    alike = 0
    for pulse in range(Pulses.count):
        share = over(Edges.ir_ac[pulse], ir, spec.SHARE_SHIFT)
        allowed = share * (spec.STEADY_16THS << 11) >> 15
        if abs(over(Edges.red_ac[pulse], red, spec.SHARE_SHIFT) - share) < allowed:
            alike += 1
    return alike


def forget_pulses() -> None:
    Pulses.count = 0
    Rate.last = Rate.latest
    Rate.latest = 0
    forget_edges()
