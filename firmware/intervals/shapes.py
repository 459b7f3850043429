"""Each R wave against a template of the wearer's normal beat, which also times it to 0.5 ms."""

from auricle.firmware.common.arithmetic import limited, over
from auricle.firmware.ecg.beats import Beats
from auricle.firmware.language import Array, State
from auricle.firmware.record.words import Window
from auricle.spec import monitor
from auricle.spec.hub import beats as spec

_RING = spec.KEPT_TICKS - 1
_LAGS = 2 * spec.REACH_TICKS + 1
_LONGEST = 2 * spec.OLDEST


class Wave(State):
    """The ECG's latest codes, and the ``slopes`` about one R wave with their fit at each lag."""

    turn = 0
    codes = Array(spec.KEPT_TICKS)
    slopes = Array(spec.SHAPE_TICKS + _LAGS - 1)
    fits = Array(_LAGS)


class Template(State):
    """``last_r`` is in ticks from the window's start."""

    sums = Array(spec.SHAPE_TICKS)
    slopes = Array(spec.SHAPE_TICKS)
    credit = 0
    last_r = 0
    last_interval = 0


class Shaped(State):
    """For each of the window's R waves."""

    mark = Array(monitor.MOST_BEATS + 1)
    unlike = Array(monitor.MOST_BEATS + 1)
    energy = Array(monitor.MOST_BEATS + 1)


def keep_code(code: int) -> None:
    Wave.turn = Wave.turn + 1 & _RING
    Wave.codes[Wave.turn] = code


def shape_r_wave(age: int) -> None:
    """Before the window takes it."""
    r = Window.sample - age
    interval = min(r - Template.last_r, _LONGEST)
    is_early = interval << 3 < Template.last_interval * 7
    Template.last_r = r
    Template.last_interval = interval
    Shaped.mark[Beats.count] = r * monitor.EIGHTHS - monitor.FILTER_DELAY // monitor.MARK
    Shaped.unlike[Beats.count] = spec.UNLIKE
    Shaped.energy[Beats.count] = 0
    if not spec.YOUNGEST <= age <= spec.OLDEST:
        return
    first = Wave.turn - age - spec.SHAPE_LEAD
    for at in range(spec.SHAPE_TICKS + _LAGS - 1):
        slope = Wave.codes[first + at & _RING] - Wave.codes[first + at - spec.SLOPE_TICKS & _RING]
        Wave.slopes[at] = limited(slope, spec.MOST_SLOPE)
    lag = _best_lag()
    _compare(lag)

    if Shaped.unlike[Beats.count] <= spec.SAME_SHAPE:
        _learn(lag)
        Template.credit = (
            max(Template.credit - 2, 0) if is_early else min(Template.credit + 1, spec.MOST_CREDIT)
        )
    elif Template.credit and not is_early:
        Template.credit -= 1
    elif not is_early:
        for at in range(spec.SHAPE_TICKS):
            Template.slopes[at] = Wave.slopes[at + spec.REACH_TICKS]
            Template.sums[at] = Template.slopes[at] << spec.TEMPLATE_SHIFT
        Template.credit = 1
        Shaped.unlike[Beats.count] = spec.UNLIKE


def _best_lag() -> int:
    """It has a neighbour to each side."""
    best = 1
    for lag in range(_LAGS):
        fit = 0
        for at in reversed(range(spec.SHAPE_TICKS)):
            fit += Wave.slopes[at + lag] * Template.slopes[at]
        Wave.fits[lag] = max(fit, 0)
        if 1 < lag < _LAGS - 1 and fit > Wave.fits[best]:
            best = lag
    return best


def _compare(lag: int) -> None:
    """At the top of a parabola through the fits."""
    energy = usual = 0
    for at in reversed(range(spec.SHAPE_TICKS)):
        slope = Wave.slopes[at + lag]
        energy += slope * slope
        usual += Template.slopes[at] * Template.slopes[at]
    rise = max(Wave.fits[lag] - Wave.fits[lag - 1], 0)
    fall = max(Wave.fits[lag] - Wave.fits[lag + 1], 0)
    top = (abs(rise - fall) >> 3) + Wave.fits[lag]
    unlike = max(
        spec.UNLIKE - over(top, (energy + usual >> 1) + 1, spec.UNLIKE.bit_length() - 1), 0
    )
    Shaped.unlike[Beats.count] = unlike
    Shaped.energy[Beats.count] = energy
    if unlike <= spec.MOST_UNLIKE:
        sixteenths = over(rise, rise + fall + 1, 4) + (lag - spec.REACH_TICKS << 4) - 8
        Shaped.mark[Beats.count] += sixteenths + 1 >> 1


def _learn(lag: int) -> None:
    for at in reversed(range(spec.SHAPE_TICKS)):
        total = Wave.slopes[at + lag] - Template.slopes[at] + Template.sums[at]
        Template.sums[at] = total
        Template.slopes[at] = total >> spec.TEMPLATE_SHIFT


def drop_last_shape_but_one() -> None:
    at = Beats.count - 2
    Shaped.mark[at] = Shaped.mark[at + 1]
    Shaped.unlike[at] = Shaped.unlike[at + 1]
    Shaped.energy[at] = Shaped.energy[at + 1]


def end_shapes() -> None:
    """As a window ends."""
    Template.last_r = max(Template.last_r - Window.sample, -2 * monitor.MAX_SAMPLES)
