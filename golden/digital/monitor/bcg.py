"""What the monitor makes of the filtered BCG alone. Its values begin at ``FIRST_FILTERED``."""

from typing import NamedTuple

import numpy as np

from auricle.golden.digital.monitor.arithmetic import rate
from auricle.golden.digital.monitor.bcg_chains import Chain, best_chains, peaks
from auricle.golden.digital.monitor.bcg_envelope import Envelope, Rhythm
from auricle.spec import monitor
from auricle.spec.arrays import Ints
from auricle.spec.monitor import bcg as spec

_LAGS = np.arange(spec.LAGS)


class Reading(NamedTuple):
    """A rate and its lag. It is ``counted`` if a sure chain has the window's beats one by one."""

    rate: int = 0
    lag: int = 0
    evidence: int = 0
    counted: bool = False


def summits(evidence: Ints) -> Ints:
    """The lags at which it peaks."""
    rises = np.diff(evidence)
    return np.flatnonzero((rises[:-1] > 0) & (rises[1:] <= 0)) + 1


def of_envelope(rhythm: Rhythm, bonus: Ints) -> Reading:
    """The best peak with enough evidence, to which its echo adds. A parabola places it."""
    evidence, is_chest = rhythm.evidence, rhythm.pitch >= spec.CHEST_PITCH
    echoes = np.pad(evidence, (0, spec.LAGS))[::2]
    lags, helped = summits(evidence), evidence + bonus + echoes // 4
    is_no_systole = (_LAGS > spec.LONGEST_SYSTOLE) | (evidence >= spec.ENOUGH_IN_SYSTOLE) * (
        not is_chest
    )
    lags = lags[(lags >= spec.SHORTEST_LAG) & (helped[lags] >= spec.ENOUGH) & is_no_systole[lags]]
    if not len(lags):
        return Reading()
    lag = int(lags[((evidence + bonus)[lags] * (spec.TILT - lags)).argmax()])
    rise, fall = (evidence[lag] - evidence[[lag - 1, lag + 1]]).tolist()
    period = 32 * lag - 16 + 32 * rise // (rise + fall)
    return Reading(rate(32, period * spec.BIN * monitor.SAMPLE), lag, int(helped[lag]))


def read(
    rhythm: Rhythm, chain: Chain, chance: int, samples: int, last_lag: int, past: Ints
) -> Reading:
    """The envelope's reading, or the chain's where that is finer or has more evidence."""
    bonus = spec.KNOWN_LAG * (np.abs(_LAGS - last_lag) <= 1)
    found = of_envelope(rhythm, bonus + past)
    if not chain.intervals or (found.rate and rhythm.pitch >= spec.CHEST_PITCH):
        return found
    lag = (2 * chain.span // (chain.intervals * spec.BIN) + 1) // 2
    evidence = (chain.score << spec.CHAIN_WORTH_SHIFT) // chance - spec.CHAIN_DOUBT
    evidence += int(rhythm.evidence[lag] + bonus[lag])
    whole = 4 * chain.span > 3 * samples and rhythm.pitch < spec.CHEST_PITCH
    chained = rate(chain.intervals, chain.span * monitor.SAMPLE)
    if abs(lag - found.lag) <= spec.SAME_LAG:
        is_vague = rhythm.evidence[found.lag] < spec.SURE_ENVELOPE
        better = whole and (is_vague or abs(chained - found.rate) <= spec.SAME_RATE)
    else:
        better = not found.rate or evidence > found.evidence + spec.CHAIN_MARGIN
    if evidence < spec.ENOUGH or not better:
        return found
    counted = whole and evidence >= spec.SURE_CHAIN and chain.tall >= chain.intervals
    return Reading(chained, lag, evidence, counted)


def is_sure(reading: Reading, rhythm: Rhythm) -> bool:
    lag = reading.lag
    repeats = rhythm.evidence[lag] >= spec.SURE_ENVELOPE and rhythm.pause <= lag + lag // 4
    has_bursts = rhythm.tall * max(2 * lag, spec.BINS_A_BURST) >= rhythm.bins
    return bool(
        (reading.counted or repeats)
        and reading.rate >= spec.SLOWEST_SURE
        and rhythm.power >= spec.CLEAR_POWER
        and rhythm.pitch >= spec.LOWEST_PITCH
        and (has_bursts or rhythm.evidence[lag] < spec.SURE_ENVELOPE)
        and not _has_rival(rhythm, lag)
    )


def _has_rival(rhythm: Rhythm, lag: int) -> bool:
    """Whether ``lag`` could be part of a beat, or the peaks before it tell of more than one."""
    heights = rhythm.evidence - rhythm.evidence[: lag + 1].min()
    lags = summits(heights)
    lags = lags[(lags < lag - spec.SAME_LAG) & (heights[lags] >= spec.RIVAL)]
    own = spec.LONGEST_SYSTOLE if rhythm.pitch >= spec.CHEST_PITCH else spec.LONGEST_RINGING
    apart = (lags > own) & (lag - lags > own)
    alike = 3 * heights[lags] > 2 * heights[lag]
    between = heights[spec.BURST_LAGS + 1 : lag - spec.BURST_LAGS]
    if lag > spec.PAIRED_LAG and between.max() > heights[lag] >> spec.FILLED_SHIFT:
        return True
    return lag <= own or len(lags) > 2 or bool(np.any(apart | alike))


class Bcg:
    """A whole run's filtered BCG, in windows of ``samples``."""

    def __init__(self, values: Ints, samples: int) -> None:
        strides = values[: len(values) - len(values) % spec.STRIDE].reshape(-1, spec.STRIDE).sum(1)
        self._samples, self._envelope = samples, Envelope(strides)
        self._sides = peaks(strides), peaks(-strides)

    def vitals(self, restless: Ints) -> list[dict[str, int]]:
        """The record's fields for each window, in which so many samples were restless."""
        fields: list[dict[str, int]] = []
        reading, past = Reading(), 0 * _LAGS
        for number, moved in enumerate(restless.tolist()):
            span = number * self._samples, (number + 1) * self._samples
            is_still = moved <= monitor.RESTLESS_SAMPLES
            is_readable = is_still or moved < self._samples >> spec.BRIEF_SHIFT
            if is_readable and (rhythm := self._envelope.rhythm(*span)):
                reading = read(rhythm, *self._chain(*span), self._samples, reading.lag, past)
                sure = is_still and is_sure(reading, rhythm)
                fields.append({"bcg_rate": reading.rate, "bcg_confident": int(sure)})
                past += rhythm.evidence
            else:
                reading = Reading()
                fields.append({})
            past //= 2
        return fields

    def since_j(self, sample: int, time: int) -> int:
        """From the tallest peak in reach of ``time`` that is known at ``sample``, or else 0."""
        return self._tallest(sample, sample + 1, time, spec.SHORTEST_PTT, spec.LONGEST_PTT)[0]

    def is_j_late(self, known_at: Ints, r_waves: Ints) -> bool:
        """Whether a window's beats have taller peaks past the reach for J than within it."""
        lead = 0
        for now, r, next_r in zip(known_at[1:], r_waves, r_waves[1:], strict=False):
            reach, end = r + spec.J_REACH, min(r + spec.LATEST_J, next_r)
            lead += self._tallest(now, now, end, 0, end - reach - 1)[1]
            lead -= self._tallest(now, now, reach, 0, spec.J_REACH)[1]
        return lead > 0

    def _tallest(self, sample: int, stop: int, time: int, least: int, most: int) -> tuple[int, int]:
        """Its delay and its height, of the peaks known in that sample's window before ``stop``."""
        found = self._sides[0].between(sample - sample % self._samples, stop)
        _, times, heights = (each[::-1][: spec.PEAKS_KEPT] for each in found.worth_keeping())
        delays = time - (times * monitor.SAMPLE - spec.J_DELAY)
        near = (delays >= least) & (delays <= most)
        return (
            (int(delays[near][heights[near].argmax()]), heights[near].max())
            if near.any()
            else (0, 0)
        )

    def _chain(self, first: int, stop: int) -> tuple[Chain, int]:
        """The best either way up, and the score that chance could give it."""
        sides = [side.between(first, stop) for side in self._sides]
        chains = [chain for side in sides for chain in best_chains(side.worth_keeping())]
        seen = sum(len(side.known) for side in sides)
        chance = max(self._samples, seen * spec.CHANCE_PEAK) >> spec.CHANCE_SHIFT
        best = max([Chain(), *chains], key=lambda chain: (chain.merit, chain.span))
        return best, spec.CHANCE + chance
