"""The rate tracker: every 2 s a rate from the light and the axes, and a verdict on it."""

from auricle.firmware.common.logarithm import prepare_logarithms
from auricle.firmware.common.network import HEART, odds_of
from auricle.firmware.language import State
from auricle.firmware.rate.belief import Belief, prepare_belief, steer, update_belief
from auricle.firmware.rate.clues import Clues
from auricle.firmware.rate.motion import LIGHTS, Block, leak_weights, take_motion
from auricle.firmware.rate.networks import prepare_networks
from auricle.firmware.rate.scene import Scene
from auricle.firmware.rate.spectra import centre, take_spectra
from auricle.firmware.rate.track import Track, describe_track, has_rival
from auricle.spec.hub import tracker as spec

__all__ = ["Tracker", "measure_rate", "prepare_tracker", "steer", "take_motion"]


class Tracker(State):
    rate = 0
    """In 1/64 bpm, or 0 for none."""
    confident = 0
    is_clear = 0
    """Whether it stands out, and no rule forbids confidence."""


def prepare_tracker() -> None:
    prepare_logarithms()
    prepare_networks()
    prepare_belief()
    for at in range(LIGHTS + 1):
        Block.gains[at] = spec.FIRST_GAIN


def measure_rate() -> None:
    leak_weights()
    take_spectra()
    peak = update_belief()
    position = centre(Belief.now, peak)
    Tracker.rate = position * spec.HALF_RATES_A_BIN >> spec.POSITION_SHIFT + 1
    if Scene.last_roughness < spec.FLAT:
        Tracker.rate = 0
    describe_track(peak, position, Tracker.rate > 0)
    is_possible = (
        spec.SLOWEST_RATE <= Tracker.rate <= spec.FASTEST_RATE
        and Scene.last_roughness <= spec.FLICKER
        and Track.own_line >> 2 >= spec.LEAST_OWN_LINE
        and not has_rival()
    )
    Tracker.is_clear = is_possible and Track.height >= spec.CLEAR_LINE
    least = spec.STILL_BELIEVED if Tracker.confident and Tracker.is_clear else 0
    Tracker.confident = is_possible and odds_of(HEART, Clues.values) > least
