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
    """They replace the pulses' times after J. ``scatter`` is their mean stray from the median."""

    count = 0
    scatter = 0
    values: Array = Edges.after_j


def measure_transit() -> int:
    """Say whether there is a steady delay. Without R waves it is from the BCG's own peaks."""
    Delays.count = 0
    if not Beats.count:
        for at in range(Pulses.count):
            _take(Edges.after_j[at])
        delay = _common(spec.NEAR_PTT)
        Record.words[WORD["ptt"]] = delay
        return delay
    delay = _after_r_waves(spec.SHORTEST_PAT)
    if delay and Delays.scatter > spec.LEAST_SCATTER:
        # As the intervals vary, only the R wave that sent a pulse keeps a steady lead on it.
        scatter = Delays.scatter
        interval = over(Beats.time[Beats.count - 1] - Beats.time[0], Beats.count - 1, 0)
        longer = _after_r_waves(delay + (interval >> 1))
        if longer and Delays.scatter << 1 < scatter:
            delay = longer
    if delay > spec.LONGEST_PAT:
        delay = 0
    Record.words[WORD["pat"]] = delay
    rj = Record.words[WORD["rj_ms"]] * (monitor.STEP_HZ // 1000)
    if rj and delay > rj:
        Record.words[WORD["ptt"]] = delay - rj
    return delay


def _after_r_waves(least: int) -> int:
    """Each pulse belongs to the latest R wave that is at least so much earlier."""
    Delays.count = 0
    beat = 0
    for at in range(Pulses.count):
        while beat < Beats.count and Beats.time[beat] <= Pulses.time[at] - least:
            beat += 1
        if beat:
            _take(Pulses.time[at] - Beats.time[beat - 1])
    return _common(spec.NEAR_PAT)


def _take(delay: int) -> None:
    if delay and delay <= 2 * spec.LONGEST_PAT:
        Delays.values[Delays.count] = delay
        Delays.count += 1


def _common(reach: int) -> int:
    """The mean of the delays near their median, if two thirds are; else 0."""
    usual = median(Delays.values, Delays.count)
    near = 0
    total = 0
    strays = 0
    for at in range(Delays.count):
        stray = Delays.values[at] - usual
        if abs(stray) <= reach:
            near += 1
            total += stray + reach
        strays += min(abs(stray), reach)
    Delays.scatter = over(strays, Delays.count, 0)
    if near < spec.FEWEST_NEAR or near * 3 < Delays.count << 1:
        return 0
    return over(total, near, 0) + usual - reach
