"""The rate tracker: a belief over the rates, and the evidence that its peak is a heart."""

import numpy as np

from auricle.golden.digital.hub.motion import traces
from auricle.golden.digital.hub.spectra import Spectra, at_multiple, likelihoods, spectra
from auricle.spec.arrays import Bools, Ints
from auricle.spec.hub import tracker as spec

_TRACKED = np.arange(spec.SLOWEST_BIN, spec.BINS)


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
    seen = spectra(traces(light, axes))
    weights, peaks = _beliefs(likelihoods(seen), seen.motion, steered)
    positions = _centres(weights, peaks)
    steps = np.diff(positions, prepend=0)
    on_track = abs(steps) <= spec.MOST_STEP
    led = positions + (steps * on_track >> spec.LEAD_SHIFT)
    rate = led * spec.HALF_RATES_A_BIN >> spec.POSITION_SHIFT + 1
    rate[seen.roughness < spec.FLAT] = 0
    in_range = (rate >= spec.SLOWEST_RATE) & (rate <= spec.FASTEST_RATE)
    return rate, in_range & _convinced(seen, peaks, positions, on_track)


def _beliefs(likely: Ints, motion: Ints, steered: Ints) -> tuple[Ints, Ints]:
    """Each belief, weighed by its likelihood once more, and the bin of its peak."""
    most = likely.max(axis=1, keepdims=True) + spec.FAINT_LIKELIHOOD
    least = spec.LEAST_LIKELIHOOD + spec.HIDDEN_LIKELIHOOD * motion
    likely = likely * (spec.FULL_LIKELIHOOD // most) + least
    clear = motion + at_multiple(motion, 2) < spec.CLEAR_OF_MOTION
    jumps = np.where(clear, spec.JUMP, spec.JUMP_TO_MOTION)
    beliefs = np.zeros_like(likely)
    belief: Ints = np.full(len(_TRACKED), spec.FULL_BELIEF)
    for at, rate in zip(range(len(likely)), steered.tolist(), strict=True):
        belief = (_blurred(belief) + jumps[at, _TRACKED]) * likely[at, _TRACKED] >> 15
        belief *= spec.FULL_BELIEF // (belief.max() + spec.FAINT_BELIEF)
        beliefs[at, _TRACKED] = belief
        if rate:
            nearest = min(rate * spec.HALF_BINS_A_RATE + (1 << 15) >> 16, spec.BINS - 1)
            belief = np.where(nearest == _TRACKED, spec.FULL_BELIEF, 0)
    return beliefs * likely >> 19, _TRACKED[beliefs[:, _TRACKED].argmax(axis=1)]


def _blurred(belief: Ints) -> Ints:
    """By a one-pole filter, up the bins and down again."""
    values = belief.tolist()
    for _ in range(2 * spec.BLURS):
        smooth = 0
        values = [smooth := smooth + ((each - smooth) * spec.BLUR >> 15) for each in values][::-1]
    return np.array(values, np.int64)


def _around(spectrum: Ints, peaks: Ints, reach: int) -> Ints:
    padded = np.pad(spectrum, ((0, 0), (reach, reach)))
    return np.take_along_axis(padded, peaks[:, None] + np.arange(2 * reach + 1), axis=1)


def _centres(spectrum: Ints, peaks: Ints) -> Ints:
    near = _around(spectrum, peaks, spec.REACH)
    back = near @ np.arange(near.shape[1], 0, -1) << spec.POSITION_SHIFT
    offsets: Ints = back // np.maximum(near.sum(axis=1), 1)
    return (peaks + spec.REACH + 1 << spec.POSITION_SHIFT) - offsets


def _convinced(seen: Spectra, peaks: Ints, positions: Ints, on_track: Bools) -> Bools:
    """Evidence adds up while a track stands out of the light, where motion cannot explain it."""
    peak, surroundings = (
        _around(seen.light, peaks, reach).sum(axis=1)
        for reach in (spec.PEAK_BINS, spec.SURROUNDING_BINS)
    )
    gains = (peak << 8) // (surroundings + spec.FAINT_SURROUNDINGS) - spec.CONTRAST
    gains = np.where(_explained(seen, peaks, positions), np.minimum(gains, -spec.FADE), gains)

    verdicts, total, convinced = [], 0, False
    usable = (seen.roughness >= spec.FLAT) & (seen.roughness <= spec.FLICKER)
    for gain, kept, lit in zip(gains.tolist(), on_track, usable, strict=True):
        total = min(max((total if kept else 0) + gain, 0), spec.MOST_EVIDENCE) if lit else 0
        convinced = total > (0 if convinced and kept else spec.ENOUGH_EVIDENCE)
        verdicts.append(convinced)
    return np.array(verdicts, bool)


def _explained(seen: Spectra, peaks: Ints, positions: Ints) -> Bools:
    """Where motion has power or a line, or a harmonic that lies or aliases there."""
    below, *_, above = _around(seen.motion, peaks, spec.FOOT_BINS).T
    motion, doubled = (_around(at_multiple(seen.motion, n), peaks, 0)[:, 0] for n in (1, 2))
    cadences = _centres(seen.motion, seen.cadence)
    aliases = (spec.POINTS << spec.POSITION_SHIFT) - positions
    explained = (
        (motion + (doubled >> spec.SWING_SHIFT) > spec.MOTION_AT_PEAK)
        | (motion > below + above)
        | _near_multiple(positions, cadences >> 1)
        | _near_multiple(aliases, cadences)
    )
    return np.asarray(explained & (seen.motion.max(axis=1) > spec.MOVING))


def _near_multiple(positions: Ints, spacings: Ints) -> Bools:
    distances: Ints = np.minimum(positions % spacings, -positions % spacings)
    return distances < spec.NEAR_HARMONIC
