"""A window's pulses: their rate, the verdict on it, and their levels."""

from auricle.hdl.monitor.language import State
from auricle.hdl.monitor.program.arithmetic import over, rate, size
from auricle.hdl.monitor.program.edges import Edges, forget_edges
from auricle.hdl.monitor.program.entries import Entries
from auricle.hdl.monitor.program.picking import Strict, Usual, pick_pulses
from auricle.hdl.monitor.program.ranks import median
from auricle.hdl.monitor.program.record import FLAG, WORD, Record, Window, raise_flags
from auricle.hdl.monitor.program.rhythm import Pulses, Rhythm, walk_pulses
from auricle.hdl.monitor.program.shapes import Shapes
from auricle.hdl.monitor.program.transit import measure_transit
from auricle.spec.monitor import pulses as spec


class Rates(State):
    """This window's, and that of the window before."""

    latest = 0
    last = 0


def measure_pulses() -> None:
    if not pick_pulses():
        return
    walk_pulses()
    roundness = over(Shapes.area, Shapes.points, 0)
    unlike = over(Shapes.difference, Shapes.compared, spec.UNIT_SHIFT - 1)
    uneven = Rhythm.intervals - Rhythm.even
    if Rhythm.whole < spec.FEWEST_PULSES - 1:
        Pulses.count = 0
        return
    is_timed = measure_transit()
    beats_a_minute = rate(Rhythm.whole, Rhythm.whole_span)
    if unlike <= spec.ALIKE or roundness <= spec.SHARP:
        if uneven:
            raise_flags(FLAG["irregular_pulse"])
    elif uneven * spec.EVEN > Rhythm.intervals:
        # In a rough signal an odd interval is more likely a mistake than the heart's.
        beats_a_minute = Strict.rate
        # Noise has no sharp edges, no even rhythm and no steady delay, and its rate does not last.
        if (
            not is_timed
            and roundness + Strict.uneven > spec.NOISE_LIKE
            and size(beats_a_minute - Rates.last) << 3 >= Rates.last
        ):
            Pulses.count = 0
            return
    if _is_sure(beats_a_minute, roundness, unlike, uneven):
        Record.verdict += FLAG["ppg_confident"]
    Rates.latest = beats_a_minute
    Record.words[WORD["ppg_rate"]] = beats_a_minute
    Record.words[WORD["red_ac"]] = median(Edges.red_ac, Pulses.count)
    Record.words[WORD["ir_ac"]] = median(Edges.ir_ac, Pulses.count)
    Record.words[WORD["red_dc"]] = over(Edges.red_dc, Edges.levels, 0)
    Record.words[WORD["ir_dc"]] = over(Edges.ir_dc, Edges.levels, 0)


def forget_pulses() -> None:
    Entries.time -= Window.time
    Pulses.count = 0
    Rates.last = Rates.latest
    Rates.latest = 0
    forget_edges()


def _is_sure(beats_a_minute: int, roundness: int, unlike: int, uneven: int) -> int:
    """The faster the pulses, the likelier that they are steps, and the more alike they must be."""
    reach = Pulses.time[Pulses.count - 1] - Pulses.time[0]
    if (
        beats_a_minute < spec.SLOWEST
        or beats_a_minute > spec.FASTEST
        or not Shapes.compared
        or Edges.count == spec.MOST_EDGES
        or Rhythm.whole_span << 1 < reach
        or reach + ((Usual.long << 1) + spec.SPARE_POINTS) * spec.POINT < Window.time
        or Rhythm.halfway * 3 > Rhythm.intervals
        or Rhythm.early * 3 > Rhythm.intervals
        or Rhythm.late << 2 > Rhythm.intervals
    ):
        return 0
    spare = over(Rhythm.whole_span, spec.DOUBT_SPAN, 0) - Rhythm.doubts
    limit = spec.ALIKE_FAST
    if beats_a_minute < spec.FAST:
        limit = spec.ALIKE
        if Rhythm.intervals >= spec.FEWEST_EVEN and uneven * spec.EVEN <= Rhythm.intervals:
            # An even rhythm shows that the rivals were no pulses.
            spare += Rhythm.rivals
            if beats_a_minute < spec.RESTING and unlike > limit:
                limit = spec.ALIKE_EVEN
                roundness -= spec.ROUNDED - spec.PULSE_LIKE
    if roundness <= spec.PULSE_LIKE and unlike <= limit and Rhythm.rivals <= spare:
        return 1
    return 0
