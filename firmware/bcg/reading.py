"""The BCG's rate, from its envelope or from its best chain of peaks, and the verdict on it."""

from auricle.firmware.bcg.chains import COUNT_BITS, SCORE_SHIFT, Chains, Peaks
from auricle.firmware.bcg.envelope import Rhythm
from auricle.firmware.common.arithmetic import over, rate
from auricle.firmware.language import State
from auricle.firmware.record.words import FLAG, Record, Window
from auricle.spec import monitor
from auricle.spec.monitor import bcg as spec

_COUNT = (1 << COUNT_BITS) - 1


class Reading(State):
    """A rate and its lag. It is ``counted`` if a sure chain has the window's beats one by one.

    The evidence has that ``rise`` to the lag that was last looked at, and that ``fall`` after it.
    """

    rate = 0
    lag = 0
    evidence = 0
    counted = 0
    last_lag = 0
    rise = 0
    fall = 0


def read_envelope() -> None:
    """The best peak with enough evidence, to which its echo adds. A parabola places it."""
    best = 0
    is_chest = Rhythm.pitch >= spec.CHEST_PITCH
    for lag in range(spec.LONGEST_SYSTOLE + 1 if is_chest else spec.SHORTEST_LAG, spec.LAGS - 1):
        evidence = _if_known(Rhythm.past[lag], lag)
        worth = evidence * (spec.TILT - lag)
        evidence += Rhythm.evidence[lag + lag] >> 2
        if (
            worth > best
            and evidence >= spec.ENOUGH
            and (lag > spec.LONGEST_SYSTOLE or Rhythm.evidence[lag] >= spec.ENOUGH_IN_SYSTOLE)
            and _is_summit(lag)
        ):
            best = worth
            period = over(Reading.rise, Reading.rise + Reading.fall, 5) + (lag << 5) - 16
            Reading.rate = rate(32, period * (spec.BIN * monitor.SAMPLE))
            Reading.lag = lag
            Reading.evidence = evidence


def read_chain() -> None:
    """It overrules the envelope where it is finer or has more evidence, but not on a chest."""
    if Reading.rate and Rhythm.pitch >= spec.CHEST_PITCH:
        return
    intervals = Chains.best_merit & _COUNT
    lag = over(Chains.best_span, intervals * spec.BIN, 1) + 1 >> 1
    chance = max(Peaks.seen * spec.CHANCE_PEAK, Window.sample)
    chance = (chance >> spec.CHANCE_SHIFT) + spec.CHANCE
    evidence = over(Chains.best_merit >> SCORE_SHIFT, chance, spec.CHAIN_WORTH_SHIFT)
    evidence = _if_known(Rhythm.evidence[lag], lag) + evidence - spec.CHAIN_DOUBT
    if not intervals or evidence < spec.ENOUGH:
        return
    agrees = spec.SAME_LAG + 1 - abs(lag - Reading.lag)
    if agrees <= 0 and Reading.rate and evidence - spec.CHAIN_MARGIN <= Reading.evidence:
        return
    chained = rate(intervals, Chains.best_span * monitor.SAMPLE)
    if (
        agrees > 0
        and Rhythm.evidence[Reading.lag] >= spec.SURE_ENVELOPE
        and abs(chained - Reading.rate) > spec.SAME_RATE
    ):
        return
    if Chains.best_span << 2 > Window.sample * 3 and Rhythm.pitch < spec.CHEST_PITCH:
        if evidence >= spec.SURE_CHAIN and Chains.best_merit >> COUNT_BITS & _COUNT >= intervals:
            Reading.counted = 1
    elif agrees > 0:
        return
    Reading.rate = chained
    Reading.lag = lag


def judge_reading() -> None:
    own = Rhythm.evidence[Reading.lag]
    has_bursts = Rhythm.tall * max(Reading.lag << 1, spec.BINS_A_BURST) >= Rhythm.count
    if (
        (Reading.counted or (own >= spec.SURE_ENVELOPE and (Reading.lag * 5 >> 2) >= Rhythm.pause))
        and Reading.rate >= spec.SLOWEST_SURE
        and Rhythm.power >= spec.CLEAR_POWER
        and Rhythm.pitch >= spec.LOWEST_PITCH
        and (has_bursts or own < spec.SURE_ENVELOPE)
        and not _has_rival(own)
    ):
        Record.verdict += FLAG["bcg_confident"]


def _has_rival(own: int) -> int:
    """Whether the lag could be part of a beat, or the peaks before it tell of more than one."""
    floor = own
    for lag in range(Reading.lag):
        if Rhythm.evidence[lag] < floor:
            floor = Rhythm.evidence[lag]
    reach = spec.LONGEST_RINGING
    if Rhythm.pitch >= spec.CHEST_PITCH:
        reach = spec.LONGEST_SYSTOLE
    if Reading.lag <= reach:
        return 1
    if Reading.lag > spec.PAIRED_LAG:
        for lag in range(spec.BURST_LAGS + 1, Reading.lag - spec.BURST_LAGS):
            if Rhythm.evidence[lag] - floor > own - floor >> spec.FILLED_SHIFT:
                return 1
    rivals = 0
    for lag in range(1, Reading.lag - spec.SAME_LAG):
        height = Rhythm.evidence[lag] - floor
        if height >= spec.RIVAL and _is_summit(lag):
            rivals += 1
            if (
                rivals > 2
                or height * 3 > own - floor << 1
                or (lag > reach and lag + reach < Reading.lag)
            ):
                return 1
    return 0


def _is_summit(lag: int) -> bool:
    Reading.rise = Rhythm.evidence[lag] - Rhythm.evidence[lag - 1]
    Reading.fall = Rhythm.evidence[lag] - Rhythm.evidence[lag + 1]
    return Reading.fall >= 0 and Reading.rise > 0


def _if_known(evidence: int, lag: int) -> int:
    if abs(lag - Reading.last_lag) <= 1:
        return evidence + spec.KNOWN_LAG
    return evidence


def forget_reading() -> None:
    Reading.last_lag = Reading.lag
    Reading.rate = 0
    Reading.lag = 0
    Reading.counted = 0
