"""The pulse rate, and whether it can be believed."""

from auricle.firmware.common.arithmetic import over, rate
from auricle.firmware.language import State
from auricle.firmware.pulses.edges import Edges
from auricle.firmware.pulses.picking import Strict, Usual
from auricle.firmware.pulses.rhythm import Pulses, Rhythm
from auricle.firmware.pulses.shapes import Shapes
from auricle.firmware.record.words import FLAG, ONE, WORD, Record, Window
from auricle.spec.monitor import pulses as spec


class Rate(State):
    """This window's, and that of the window before."""

    latest = 0
    last = 0


def judge_pulses(is_timed: int) -> int:
    """Say whether they are more than noise. They are timed if they have a steady delay."""
    roundness = over(Shapes.area, Shapes.points, 0)
    unlike = over(Shapes.difference, Shapes.compared, spec.UNIT_SHIFT - 1)
    uneven = Rhythm.intervals - Rhythm.even
    found = rate(Rhythm.whole, Rhythm.whole_span)
    if unlike > spec.CLEAN:
        Rhythm.halfway = Rhythm.near_halfway
    Rate.latest = found
    if unlike <= spec.ALIKE and _is_ambiguous():
        Record.words[WORD["weak_pulses"]] = ONE["weak_pulses"]

    if unlike <= spec.ALIKE or roundness <= spec.SHARP:
        if uneven:
            Record.flags |= FLAG["irregular_pulse"]
            Rhythm.doubts += Rhythm.rivals
            if Rhythm.intervals < spec.FEWEST_INTERVALS:
                return 1
        # The faster the pulses, the likelier that they are steps, and the more alike they must be.
        if (
            (unlike <= spec.ALIKE_FAST or (unlike <= spec.ALIKE and found < spec.FAST))
            and roundness <= spec.PULSE_LIKE
            and (not uneven or unlike <= spec.CLEAN or roundness <= spec.SHARP)
        ):
            _believe_unless_in_doubt()
    elif found < spec.RESTING or uneven * spec.EVEN > Rhythm.intervals:
        # In a rough signal an odd interval is more likely a mistake than the heart's.
        # Noise has no sharp edges, no even rhythm and no steady delay, and its rate does not last.
        if (
            not is_timed
            and roundness + Strict.uneven > spec.NOISE_LIKE
            and abs(Strict.rate - Rate.last) << 3 >= Rate.last
        ):
            Rate.latest = 0
            return 0
        Rate.latest = Strict.rate
        if (
            abs(found - Strict.rate) << 3 < Strict.rate
            and Strict.rate < spec.RESTING
            and Rhythm.intervals >= spec.FEWEST_INTERVALS
            and Strict.uneven <= spec.MOST_UNEVEN
            and unlike <= spec.ALIKE_ROUGH
            and roundness <= spec.ROUNDED
        ):
            _believe_unless_in_doubt()
    return 1


def _believe_unless_in_doubt() -> None:
    reach = Pulses.time[Pulses.count - 1] - Pulses.time[0]
    if (
        Rate.latest >= spec.SLOWEST
        and Rate.latest <= spec.FASTEST
        and Shapes.compared
        and Shapes.area >= Rhythm.intervals * spec.LEAST_AREA
        and Edges.count < spec.MOST_EDGES
        and Rhythm.doubts <= over(Rhythm.whole_span, spec.DOUBT_SPAN, 0)
        and Rhythm.whole_span << 1 >= reach
        and reach + ((Usual.long << 1) + spec.SPARE_POINTS) * spec.POINT >= Window.time
        and not _is_ambiguous()
    ):
        Record.verdict += FLAG["ppg_confident"]


def _is_ambiguous() -> bool:
    """Whether many waves could be pulses, or many pulses could be waves."""
    return max(max(Rhythm.halfway, Rhythm.early) * 3, Rhythm.late << 2) > Rhythm.intervals
