"""A window's pulses: their rate, their transit times and their levels."""

from auricle.hdl.monitor.program.arithmetic import over
from auricle.hdl.monitor.program.edges import Edges, forget_edges
from auricle.hdl.monitor.program.picking import pick_pulses
from auricle.hdl.monitor.program.pulse_verdict import Rate, judge_pulses
from auricle.hdl.monitor.program.ranks import median
from auricle.hdl.monitor.program.record import WORD, Record
from auricle.hdl.monitor.program.rhythm import Pulses, Rhythm, walk_pulses
from auricle.hdl.monitor.program.transit import measure_transit
from auricle.spec.monitor import pulses as spec


def measure_pulses() -> None:
    if not pick_pulses():
        return
    walk_pulses()
    if Rhythm.whole < spec.FEWEST_PULSES - 1 or not judge_pulses(measure_transit()):
        Pulses.count = 0
        return
    Record.words[WORD["ppg_rate"]] = Rate.latest
    Record.words[WORD["red_ac"]] = median(Edges.red_ac, Pulses.count)
    Record.words[WORD["ir_ac"]] = median(Edges.ir_ac, Pulses.count)
    Record.words[WORD["red_dc"]] = over(Edges.red_dc, Edges.levels, 0)
    Record.words[WORD["ir_dc"]] = over(Edges.ir_dc, Edges.levels, 0)


def forget_pulses() -> None:
    Pulses.count = 0
    Rate.last = Rate.latest
    Rate.latest = 0
    forget_edges()
