"""The clues to whether the rate that was chosen is a heart's: its odds, its rivals and its past."""

from auricle.firmware.common.logarithm import logarithm
from auricle.firmware.language import Array, State
from auricle.firmware.rate.belief import Belief
from auricle.firmware.rate.clues import AT, Clues, Logs, describe_bin, feet
from auricle.firmware.rate.spectra import Centre, Spectra, centre
from auricle.spec.hub import tracker as spec


class Track(State):
    """From ``age`` on, these start from 0 with it. The last four are leaky sums."""

    position = 0
    height = 0
    """How far its line stands over its feet."""
    rival = 0
    """The strongest lately."""
    age = 0
    fresh_odds = 0
    step = 0
    line = 0
    own_line = 0


def describe_track(peak: int, position: int, has_rate: bool) -> None:
    describe_bin(peak)
    _describe_rivals(peak, position)
    step = abs(position - Track.position)
    fresh_odds = _odds(Belief.likelihood, Belief.total_likelihood, peak)
    is_explained = _is_explained(peak, position)
    Clues.values[AT["odds"]] = _odds(Belief.now, Belief.total, peak)
    Clues.values[AT["fresh_odds"]] = fresh_odds
    Clues.values[AT["step"]] = logarithm(step)
    Clues.values[AT["is_explained"]] = is_explained * 32

    Track.position = position
    if step > spec.MOST_STEP or not has_rate:
        Track.age = Track.fresh_odds = Track.step = Track.line = Track.own_line = 0
    else:
        Track.age = min(Track.age + 1, spec.OLDEST_TRACK)
        Track.step += logarithm(step) - (Track.step >> 2)
    line = Track.height = max(Logs.light[peak] - feet(Logs.light, peak), 0)
    Track.fresh_odds += fresh_odds - (Track.fresh_odds >> 2)
    Track.line += line - (Track.line >> 2)
    Track.own_line += (0 if is_explained else line) - (Track.own_line >> 4)
    Clues.values[AT["age"]] = Track.age << 2
    Clues.values[AT["fresh_odds_lately"]] = Track.fresh_odds >> 2
    Clues.values[AT["step_lately"]] = Track.step >> 2
    Clues.values[AT["line_lately"]] = Track.line >> 2
    Clues.values[AT["own_line_lately"]] = Track.own_line >> 2
    if _is_pretender():
        Track.rival = max(Track.rival, spec.PRETENDER)


def has_rival() -> bool:
    """Whether of late another rhythm was unexplained, or the light too rough or too pure."""
    return Track.rival > spec.MOST_RIVAL or (_is_abrupt() and Track.line >> 2 < spec.LINE_IN_HISS)


def _is_abrupt() -> bool:
    return Clues.values[AT["abruptness"]] >= spec.JOLT_ABRUPTNESS


def _is_pretender() -> bool:
    """Whether the light jolts, or is too pure for a pulse."""
    is_jolted = _is_abrupt() and Clues.values[AT["crest"]] >= spec.JOLT_CREST
    drop = Clues.values[AT["light"]] - Clues.values[AT["light_at_double"]]
    is_lamp = (
        Track.age > 0
        and Clues.values[AT["calm"]] >= spec.LAMP_CALM
        and Clues.values[AT["skew"]] <= spec.LAMP_SKEW
        and Clues.values[AT["step_lately"]] <= spec.LAMP_STEP
        and drop > (Clues.values[AT["bin"]] >> 1) + spec.LAMP_DROP
    )
    return is_jolted or is_lamp


def _odds(weights: Array, total: int, peak: int) -> int:
    """For the rates near the peak against all the others, up to a thousand to one either way."""
    centre(weights, peak)
    return logarithm(Centre.mass + (total >> 10)) - logarithm(total - Centre.mass + (total >> 10))


def _describe_rivals(peak: int, position: int) -> None:
    """A rival is a lasting line that is no harmonic of the rate, less what motion explains."""
    breadth = max(Clues.values[AT["all_motion"]] - spec.EVEN_MOTION, 0) << 1
    rival = 0
    multiple = position
    for at in range(spec.SLOWEST_BIN, spec.BINS):
        if at == peak:
            Clues.values[AT["slower_rival"]] = rival
        place = at << spec.POSITION_SHIFT
        if place > (position >> 1) + multiple:
            multiple += position
        if abs(place - multiple) > spec.REACH << spec.POSITION_SHIFT:
            line = Logs.light[at] - feet(Logs.light, at)
            if line > rival:
                line = min(Logs.lately[at] - feet(Logs.lately, at), line)
                rival = max(line - max((Logs.motion[at] >> 1) - breadth, 0), rival)
    Clues.values[AT["rival"]] = rival
    Track.rival = max(Track.rival - spec.RIVAL_FADE, rival)


def _is_explained(peak: int, position: int) -> bool:
    """Whether motion has power or a line there, or a harmonic that lies or aliases there."""
    if not Spectra.cadence:
        return False
    motion = Logs.motion[peak]
    if motion > spec.MOTION_AT_PEAK or motion > feet(Logs.motion, peak) + 8:
        return True
    alias = (spec.POINTS << spec.POSITION_SHIFT) - position
    return _near_multiple(position, Spectra.cadence >> 1) or _near_multiple(alias, Spectra.cadence)


def _near_multiple(position: int, spacing: int) -> bool:
    while position >= spec.NEAR_HARMONIC:
        position -= spacing
    return position + spec.NEAR_HARMONIC > 0
