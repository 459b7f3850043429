"""A belief over the rates. Time spreads it, the heart may jump, and each window weighs it anew."""

from auricle.firmware.common.arithmetic import over
from auricle.firmware.language import Array, State, Table
from auricle.firmware.rate.clues import Logs, describe_bin
from auricle.firmware.rate.networks import Scores, weigh_bin, weigh_scene
from auricle.spec.hub import tracker as spec
from auricle.spec.hub.fitted import WEIGHTS

_CHANCES = Table(spec.chances())
_SPREAD = WEIGHTS.spread
_UNWEIGHED = -1 << 20


class Belief(State):
    """``likelihood`` holds each bin's score until the best is known."""

    now = Array(spec.BINS + spec.REACH)
    total = 0
    prior = Array(spec.BINS)
    likelihood = Array(spec.BINS + spec.REACH)
    total_likelihood = 0


def prepare_belief() -> None:
    for at in range(spec.SLOWEST_BIN, spec.BINS):
        Belief.now[at] = spec.FULL_BELIEF // (spec.BINS - spec.SLOWEST_BIN)
        Belief.total += Belief.now[at]


def steer(rate: int) -> None:
    """Put all the belief at ``rate``, or as near as is tracked."""
    for at in range(spec.BINS):
        Belief.now[at] = 0
    peak = (rate * spec.HALF_BINS_A_RATE >> 15) + 1 >> 1
    Belief.now[min(max(peak, spec.SLOWEST_BIN), spec.BINS - 1)] = spec.FULL_BELIEF
    Belief.total = spec.FULL_BELIEF


def update_belief() -> int:
    """Return the bin of its median."""
    best = _weigh_bins()
    total = 0
    Belief.total_likelihood = 0
    for at in range(spec.SLOWEST_BIN, spec.BINS):
        likelihood = 0
        if Belief.likelihood[at] != _UNWEIGHED:
            likelihood = _chance(Belief.likelihood[at] - best) >> 1
        Belief.likelihood[at] = likelihood
        Belief.total_likelihood += likelihood
        Belief.now[at] = Belief.prior[at] * likelihood >> 15
        total += Belief.now[at]

    lift = over(spec.FULL_BELIEF, total + spec.FAINT_BELIEF, 0)
    Belief.total = total * lift
    median = 0
    total = 0
    for at in range(spec.SLOWEST_BIN, spec.BINS):
        Belief.now[at] *= lift
        total += Belief.now[at]
        if not median and total << 1 >= Belief.total:
            median = at
    return median


def _weigh_bins() -> int:
    """Return the best score."""
    weigh_scene()
    best = _UNWEIGHED
    for at in range(spec.SLOWEST_BIN, spec.BINS):
        prior = Belief.now[at + 3] * _SPREAD[0] >> 15
        prior += Belief.now[at + 2] * _SPREAD[1] >> 15
        prior += Belief.now[at + 1] * _SPREAD[2] >> 15
        prior += Belief.now[at] * _SPREAD[3] >> 15
        prior += Belief.now[at - 1] * _SPREAD[4] >> 15
        prior += Belief.now[at - 2] * _SPREAD[5] >> 15
        prior += Belief.now[at - 3] * _SPREAD[6] >> 15
        score = _UNWEIGHED
        if Logs.light[at] >= spec.FAINT_BIN or prior >= Belief.total >> spec.UNBELIEVED_SHIFT:
            describe_bin(at)
            weigh_bin()
            score = Scores.likely >> spec.SCORE_SHIFT
            best = max(score, best)
            jump = _chance(min(Scores.jump >> spec.SCORE_SHIFT, 0))
            prior += ((Belief.total >> spec.JUMP_SHIFT) * jump >> 15) + spec.LEAST_BELIEF
        Belief.prior[at] = prior
        Belief.likelihood[at] = score
    return best


def _chance(score: int) -> int:
    return _CHANCES[min(-score, spec.UNLIKELIEST)]
