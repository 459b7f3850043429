"""The rate tracker: a belief over the rates, which each new spectrum sharpens and time blurs."""

from auricle.firmware.common.arithmetic import limited, over
from auricle.firmware.language import Array, State
from auricle.firmware.rate.evidence import Evidence, add_evidence, centre, forget_evidence
from auricle.firmware.rate.motion import LIGHTS, Block, Traces, leak_weights, take_motion
from auricle.firmware.rate.spectra import Spectra, take_spectra, weigh_rates
from auricle.firmware.rate.trust import prepare_trust
from auricle.spec.hub import tracker as spec

__all__ = ["Tracker", "measure_rate", "prepare_tracker", "steer", "take_motion"]


class Tracker(State):
    rate = 0
    """In 1/64 bpm, or 0 for none."""
    confident = 0
    belief = Array(spec.BINS)
    position = 0


def prepare_tracker() -> None:
    prepare_trust()
    for at in range(LIGHTS + 1):
        Block.gains[at] = spec.FIRST_GAIN
    for at in range(spec.SLOWEST_BIN, spec.BINS):
        Tracker.belief[at] = spec.FULL_BELIEF


def measure_rate() -> None:
    leak_weights()
    take_spectra()
    for _ in range(spec.BLURS):
        _blur(spec.SLOWEST_BIN, spec.BINS, 1)
        _blur(spec.BINS - 1, spec.SLOWEST_BIN - 1, -1)
    peak = _update(weigh_rates())
    position = centre(Spectra.likelihood, peak, spec.REACH)
    step = position - Tracker.position
    Tracker.position = position
    if abs(step) > spec.MOST_STEP:
        step = 0
        forget_evidence()
    add_evidence(peak, position)

    # The belief lags a rate that changes, so the rate is carried on by a part of its last step.
    position += step >> spec.LEAD_SHIFT
    Tracker.rate = position * spec.HALF_RATES_A_BIN >> spec.POSITION_SHIFT + 1
    if Traces.roughness < spec.FLAT:
        Tracker.rate = 0
        forget_evidence()
    Traces.roughness = 0
    Tracker.confident = 0
    if Tracker.rate >= spec.SLOWEST_RATE and Tracker.rate <= spec.FASTEST_RATE:
        Tracker.confident = Evidence.enough


def steer(rate: int) -> None:
    """Put all the belief at ``rate``. One that is too slow to track leaves none anywhere."""
    for at in range(spec.BINS):
        Tracker.belief[at] = 0
    peak = limited((rate * spec.HALF_BINS_A_RATE >> 15) + 1 >> 1, spec.BINS - 1)
    Tracker.belief[peak] = spec.FULL_BELIEF


def _blur(at: int, end: int, step: int) -> None:
    smooth = 0
    while at != end:
        smooth += (Tracker.belief[at] - smooth) * spec.BLUR >> 15
        Tracker.belief[at] = smooth
        at += step


def _update(most: int) -> int:
    """Multiply the belief by the likelihood, and return the bin of its peak."""
    lift = over(spec.FULL_LIKELIHOOD, most + spec.FAINT_LIKELIHOOD, 0)
    top = -1
    for at in range(spec.SLOWEST_BIN, spec.BINS):
        motion = Spectra.motion[at]
        belief = spec.JUMP_TO_MOTION
        if Spectra.motion[at + at] + motion < spec.CLEAR_OF_MOTION:
            belief = spec.JUMP
        likelihood = motion * spec.HIDDEN_LIKELIHOOD + spec.LEAST_LIKELIHOOD
        likelihood += Spectra.likelihood[at] * lift
        belief = (Tracker.belief[at] + belief) * likelihood >> 15
        Tracker.belief[at] = belief
        Spectra.likelihood[at] = likelihood
        if belief > top:
            top = belief
            peak = at
    lift = over(spec.FULL_BELIEF, top + spec.FAINT_BELIEF, 0)
    for at in range(spec.SLOWEST_BIN, spec.BINS):
        belief = Tracker.belief[at] * lift
        Tracker.belief[at] = belief
        Spectra.likelihood[at] = belief * Spectra.likelihood[at] >> 19
    return peak
