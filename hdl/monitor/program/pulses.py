"""A window's pulses: which edges they are, their rate, and their transit times."""

from auricle.hdl.monitor.language import Array, State
from auricle.hdl.monitor.program.arithmetic import median, over, ranked, rate, size
from auricle.hdl.monitor.program.beats import Beats
from auricle.hdl.monitor.program.edges import Edges, Light
from auricle.hdl.monitor.program.record import FLAG, WORD, Record, Window, raise_flags
from auricle.spec import monitor
from auricle.spec.monitor import pulses as spec


class Pulses(State):
    """They are the first ``count`` of the edges. ``steady`` and ``left_out`` are of intervals."""

    count = 0
    steady = 0
    left_out = 0
    values = Array(monitor.MOST_PULSES)


def measure_pulses() -> None:
    """Peaks of noise keep no steady rhythm, and no steady delay either."""
    pick_pulses()
    if Pulses.count < spec.FEWEST_PULSES:
        Pulses.count = 0
        return
    pat = arrival_time()
    rj = Record.words[WORD["rj_ms"]] * (monitor.STEP_HZ // 1000)
    transit = 0
    if not Beats.count:
        transit = transit_time()
    elif rj and pat > rj:
        transit = pat - rj
    beats_a_minute = pulse_rate()
    if not pat and not transit and Pulses.steady << 1 < Pulses.count - 2:
        Pulses.count = 0
        return
    if Pulses.left_out:
        raise_flags(FLAG["irregular_pulse"])
    Record.words[WORD["ppg_rate"]] = beats_a_minute
    Record.words[WORD["pat"]] = pat
    Record.words[WORD["ptt"]] = transit
    Record.words[WORD["red_ac"]] = median(Edges.red_ac, Pulses.count)
    Record.words[WORD["ir_ac"]] = median(Edges.ir_ac, Pulses.count)
    Record.words[WORD["red_dc"]] = over(Edges.red_dc, Edges.count, 0)
    Record.words[WORD["ir_dc"]] = over(Edges.ir_dc, Edges.count, 0)


def forget_pulses() -> None:
    Light.time -= Window.time
    Pulses.count = 0
    Edges.count = 0
    Edges.red_dc = 0
    Edges.ir_dc = 0


def pick_pulses() -> None:
    """Keep the edges over 3/8 of the sixth largest, so that five artefacts do no harm."""
    rank = Edges.count >> 1
    if rank > spec.REFERENCE_RANK:
        rank = spec.REFERENCE_RANK
    usual = ranked(Edges.ir_ac, Edges.count, Edges.count - 1 - rank)
    kept = 0
    for at in range(Edges.count):
        if Edges.ir_ac[at] << 3 > (usual << 1) + usual:
            Edges.time[kept] = Edges.time[at]
            Edges.red_ac[kept] = Edges.red_ac[at]
            Edges.ir_ac[kept] = Edges.ir_ac[at]
            Edges.after_j[kept] = Edges.after_j[at]
            kept += 1
    Pulses.count = kept


def pulse_rate() -> int:
    """A beat that sends no pulse must not lower it, so odd intervals are left out."""
    intervals = Pulses.count - 1
    Pulses.steady = 0
    before = 0
    for at in range(intervals):
        interval = Edges.time[at + 1] - Edges.time[at]
        Pulses.values[at] = interval
        if size(interval - before) << 3 <= before:
            Pulses.steady += 1
        before = interval
    usual = median(Pulses.values, intervals)
    count = 0
    span = 0
    for at in range(intervals):
        interval = Pulses.values[at]
        if interval >= (usual >> 1) + (usual >> 3) and interval <= usual + (usual >> 1):
            count += 1
            span += interval
    Pulses.left_out = intervals - count
    return rate(count, span)


def arrival_time() -> int:
    """Each pulse belongs to the latest R wave that is early enough."""
    count = 0
    beat = 0
    for at in range(Pulses.count):
        latest = Edges.time[at] - spec.SHORTEST_PAT
        while beat < Beats.count and Beats.time[beat] <= latest:
            beat += 1
        if beat:
            delay = Edges.time[at] - Beats.time[beat - 1]
            if delay <= spec.LONGEST_PAT:
                Pulses.values[count] = delay
                count += 1
    return _common(count, spec.NEAR_PAT)


def transit_time() -> int:
    """From the BCG's own peaks, for when there is no ECG."""
    count = 0
    for at in range(Pulses.count):
        if Edges.after_j[at]:
            Pulses.values[count] = Edges.after_j[at]
            count += 1
    return _common(count, spec.NEAR_PTT)


def _common(count: int, reach: int) -> int:
    """The mean of the values near their median, if two thirds are; else 0."""
    usual = median(Pulses.values, count)
    near = 0
    total = 0
    for at in range(count):
        stray = Pulses.values[at] - usual
        if size(stray) <= reach:
            near += 1
            total += stray + reach
    if near < spec.FEWEST_NEAR or (near << 1) + near < count << 1:
        return 0
    return over(total, near, 0) + usual - reach
