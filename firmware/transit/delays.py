"""How long after the heartbeats their pulses arrive."""

from auricle.firmware.common.arithmetic import over
from auricle.firmware.common.ranks import median
from auricle.firmware.ecg.beats import Beats
from auricle.firmware.language import Array, State
from auricle.firmware.pulses.edges import Edges
from auricle.firmware.pulses.rhythm import Pulses
from auricle.firmware.record.words import WORD, Record
from auricle.spec import monitor
from auricle.spec.monitor import pulses as spec


class Delays(State):
    """They replace the pulses' times after J."""

    count = 0
    values: Array = Edges.after_j


def measure_transit() -> int:
    """Say whether there is a steady delay. Without R waves it is from the BCG's own peaks."""
    Delays.count = 0
    beat = 0
    for at in range(Pulses.count):
        delay = Edges.after_j[at]
        if Beats.count:
            delay = 0
            # Each pulse belongs to the latest R wave that is early enough.
            while beat < Beats.count and Beats.time[beat] <= Pulses.time[at] - spec.SHORTEST_PAT:
                beat += 1
            if beat:
                delay = Pulses.time[at] - Beats.time[beat - 1]
        if delay and delay <= spec.LONGEST_PAT:
            Delays.values[Delays.count] = delay
            Delays.count += 1
    if not Beats.count:
        delay = _common(spec.NEAR_PTT)
        Record.words[WORD["ptt"]] = delay
        return delay
    delay = _common(spec.NEAR_PAT)
    Record.words[WORD["pat"]] = delay
    rj = Record.words[WORD["rj_ms"]] * (monitor.STEP_HZ // 1000)
    if rj and delay > rj:
        Record.words[WORD["ptt"]] = delay - rj
    return delay


def _common(reach: int) -> int:
    """The mean of the delays near their median, if two thirds are; else 0."""
    usual = median(Delays.values, Delays.count)
    near = 0
    total = 0
    for at in range(Delays.count):
        stray = Delays.values[at] - usual
        if abs(stray) <= reach:
            near += 1
            total += stray + reach
    if near < spec.FEWEST_NEAR or near * 3 < Delays.count << 1:
        return 0
    return over(total, near, 0) + usual - reach
