"""The rate tracker: a belief over the rates, and a verdict on the one that it chooses."""

from typing import NamedTuple

import numpy as np

from auricle.golden.digital.hub.clues import TRACKED, Clues, around, centres, clues, logarithm
from auricle.spec.arrays import Bools, Ints
from auricle.spec.hub import networks
from auricle.spec.hub import tracker as spec
from auricle.spec.hub.fitted import WEIGHTS
from auricle.spec.hub.networks import Network, Weights

_CHANCES = spec.chances()
_LIGHT, _FEET, _MOTION, _MOTION_FEET = map(
    networks.BIN_CLUES.index, ("light", "light_at_feet", "motion", "motion_at_feet")
)
_ALL_MOTION = networks.SCENE_CLUES.index("all_motion")


class Track(NamedTuple):
    """Each rate in 1/64 bpm, or 0 for none, and the verdict's clues to it.

    It ``is_possible`` if no rule forbids confidence, and ``is_clear`` if it also stands out.
    """

    rates: Ints
    clues: Ints
    is_possible: Bools
    is_clear: Bools

    @property
    def is_confident(self) -> Bools:
        return self.judged(outputs(WEIGHTS.verdict, self.clues)[:, 0])

    def judged(self, scores: Ints) -> Bools:
        """Whether each is confident, given the verdict's scores."""
        begins = self.is_possible & (scores > 0)
        ends = ~begins & ~(self.is_clear & (scores > spec.STILL_BELIEVED))
        counts = np.arange(1, len(scores) + 1)
        return np.asarray(
            np.maximum.accumulate(counts * begins) > np.maximum.accumulate(counts * ends)
        )


def measurements(samples: int) -> int:
    """How many rates that many samples give."""
    return len(range(spec.FIRST_MEASURED, samples, spec.MEASURE_EVERY))


def rates(light: Ints, axes: Ints, steered: Ints) -> tuple[Ints, Bools]:
    """Each rate in 1/64 bpm, or 0 for none, and whether it is confident.

    ``light`` has two columns and ``axes`` three, at 50 Hz. ``steered`` holds the rate that the
    belief is moved to after each measurement, or 0.
    """
    if not measurements(len(light)):
        return np.zeros(0, np.int64), np.zeros(0, bool)
    found = track(clues(light, axes), steered, WEIGHTS)
    return found.rates, found.is_confident


def outputs(network: Network, inputs: Ints) -> Ints:
    """With the clues along the last axis, and then the outputs."""
    # Floats hold these sums exactly, and multiply far faster.
    sums = (inputs.astype(float) @ np.transpose(network.weights)).astype(np.int64)
    units = np.maximum(sums + np.left_shift(network.biases, networks.BIAS_SHIFT), 0)
    totals = np.stack([(units * row >> 15).sum(axis=-1) for row in network.outputs], axis=-1)
    return np.asarray(totals + network.offsets >> spec.SCORE_SHIFT)


def track(seen: Clues, steered: Ints, weights: Weights) -> Track:
    scene = np.repeat(seen.of_scene[:, None].astype(np.int16), len(TRACKED), axis=1)
    scores = outputs(weights.rates, np.concatenate([seen.of_bins, scene], axis=-1))
    is_lit = seen.of_bins[..., _LIGHT] >= spec.FAINT_BIN
    beliefs, likelihoods = _beliefs(scores, is_lit, steered, weights.spread)
    peaks = (2 * beliefs.cumsum(axis=1) >= beliefs.sum(axis=1, keepdims=True)).argmax(axis=1)
    positions = centres(beliefs, peaks) + (spec.SLOWEST_BIN << spec.POSITION_SHIFT)
    at_peak = seen.of_bins[np.arange(len(peaks)), peaks].astype(np.int64)

    found = positions * spec.HALF_RATES_A_BIN >> spec.POSITION_SHIFT + 1
    found[seen.roughness < spec.FLAT] = 0
    steps = np.abs(np.diff(positions, prepend=0))
    rivals = _rivals(seen, positions)
    of_track = {
        "odds": _odds(beliefs, peaks),
        "fresh_odds": _odds(likelihoods, peaks),
        "step": logarithm(steps),
        "rival": rivals.max(axis=1),
        "slower_rival": (rivals * (np.arange(len(TRACKED)) < peaks[:, None])).max(axis=1),
        "is_explained": 32 * _explained(at_peak, seen.cadence, positions),
    }
    line = np.maximum(at_peak[:, _LIGHT] - at_peak[:, _FEET], 0)
    of_track |= _past(of_track, line, is_new=(steps > spec.MOST_STEP) | (found == 0))
    every = np.column_stack([at_peak, seen.of_scene, *(of_track[n] for n in networks.TRACK_CLUES)])
    is_possible = (found >= spec.SLOWEST_RATE) & (found <= spec.FASTEST_RATE)
    is_possible &= of_track["own_line_lately"] >= spec.LEAST_OWN_LINE
    is_possible &= (seen.roughness <= spec.FLICKER) & ~_has_rival(every)
    return Track(found, every, is_possible, is_possible & (line >= spec.CLEAR_LINE))


def _has_rival(every: Ints) -> Bools:
    """Whether of late another rhythm was unexplained, or the light too rough or too pure."""
    clue = dict(zip(networks.CLUES, every.T, strict=True))
    is_abrupt = clue["abruptness"] >= spec.JOLT_ABRUPTNESS
    is_jolted = is_abrupt & (clue["crest"] >= spec.JOLT_CREST)
    is_hiss = is_abrupt & (clue["line_lately"] < spec.LINE_IN_HISS)
    is_lamp = (
        (clue["age"] > 0)
        & (clue["calm"] >= spec.LAMP_CALM)
        & (clue["skew"] <= spec.LAMP_SKEW)
        & (clue["step_lately"] <= spec.LAMP_STEP)
        & (clue["light"] - clue["light_at_double"] > (clue["bin"] >> 1) + spec.LAMP_DROP)
    )
    rivals = np.maximum(clue["rival"], spec.PRETENDER * (is_jolted | is_lamp))
    faded = spec.RIVAL_FADE * np.arange(len(every))
    return np.asarray(is_hiss | (np.maximum.accumulate(rivals + faded) - faded > spec.MOST_RIVAL))


def _beliefs(
    scores: Ints, is_lit: Bools, steered: Ints, spread: tuple[int, ...]
) -> tuple[Ints, Ints]:
    """Time spreads the last belief, the heart may jump, and the window's likelihoods weigh that."""
    beliefs, likelihoods = np.zeros((2, *is_lit.shape), np.int64)
    jumps = _CHANCES[(-scores[..., 1]).clip(0, spec.UNLIKELIEST)]
    sources = np.arange(len(TRACKED))[:, None] - np.arange(-spec.REACH, spec.REACH + 1)
    shares = np.where((sources >= 0) & (sources < len(TRACKED)), spread, 0)
    belief = np.full(len(TRACKED), spec.FULL_BELIEF // len(TRACKED))
    for at, rate in zip(range(len(scores)), steered.tolist(), strict=True):
        total, prior = belief.sum(), (belief.take(sources, mode="clip") * shares >> 15).sum(axis=1)
        weighed = is_lit[at] | (prior >= total >> spec.UNBELIEVED_SHIFT)
        under = scores[at, weighed, 0].max(initial=-(1 << 20)) - scores[at, weighed, 0]
        likelihoods[at, weighed] = _CHANCES[np.minimum(under, spec.UNLIKELIEST)] >> 1
        belief = (
            prior + ((total >> spec.JUMP_SHIFT) * jumps[at] >> 15) + spec.LEAST_BELIEF
        ) * likelihoods[at] >> 15
        beliefs[at] = belief = belief * (spec.FULL_BELIEF // (belief.sum() + spec.FAINT_BELIEF))
        if rate:
            nearest = (rate * spec.HALF_BINS_A_RATE + (1 << 15) >> 16) - spec.SLOWEST_BIN
            belief = 0 * belief
            belief[min(max(nearest, 0), len(belief) - 1)] = spec.FULL_BELIEF
    return beliefs, likelihoods


def _odds(weights: Ints, peaks: Ints) -> Ints:
    """For the rates near the peak against all the others, up to a thousand to one either way."""
    near, total = around(weights, peaks, spec.REACH).sum(axis=1), weights.sum(axis=1)
    return logarithm(near + (total >> 10)) - logarithm(total - near + (total >> 10))


def _rivals(seen: Clues, positions: Ints) -> Ints:
    """Each line that is no harmonic of the rate, less what the motion there explains."""
    places, rate = TRACKED << spec.POSITION_SHIFT, positions[:, None]
    multiples = np.maximum(-(-(places - (rate >> 1)) // rate), 1) * rate
    is_apart = np.abs(places - multiples) > spec.REACH << spec.POSITION_SHIFT
    breadth = np.maximum(seen.of_scene[:, [_ALL_MOTION]] - spec.EVEN_MOTION, 0)
    explained = np.maximum((seen.of_bins[..., _MOTION] >> 1) - 2 * breadth, 0)
    return np.asarray(np.maximum(seen.lines - explained, 0) * is_apart)


def _explained(at_peak: Ints, cadences: Ints, positions: Ints) -> Bools:
    """Where motion has power or a line, or a harmonic that lies or aliases there."""
    motion, aliases = at_peak[:, _MOTION], (spec.POINTS << spec.POSITION_SHIFT) - positions
    explained = (
        (motion > spec.MOTION_AT_PEAK)
        | (motion > at_peak[:, _MOTION_FEET] + 8)
        | _near_multiple(positions, np.maximum(cadences >> 1, 1))
        | _near_multiple(aliases, np.maximum(cadences, 1))
    )
    return np.asarray(explained & (cadences > 0))


def _near_multiple(positions: Ints, spacings: Ints) -> Bools:
    distances: Ints = np.minimum(positions % spacings, -positions % spacings)
    return distances < spec.NEAR_HARMONIC


def _past(now: dict[str, Ints], line: Ints, *, is_new: Bools) -> dict[str, Ints]:
    """The track's age, and running means that start from 0 with it."""
    own_line = line * (now["is_explained"] == 0)
    news = np.column_stack([now["fresh_odds"], now["step"] * ~is_new, line, own_line])
    shifts, sums, age, rows = np.array([2, 2, 2, 4]), 0 * news[0], 0, []
    for new, begins in zip(news, is_new.tolist(), strict=True):
        age = 0 if begins else min(age + 1, spec.OLDEST_TRACK)
        sums = new + (sums - (sums >> shifts)) * (not begins)
        rows.append([4 * age, *sums >> 2])
    return dict(zip(networks.TRACK_CLUES[-5:], np.transpose(rows), strict=True))
