"""The monitor's pulse rate, and its verdict on it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from auricle.golden.digital.monitor.arithmetic import rate
from auricle.golden.digital.monitor.rhythm import Beat, Rhythm
from auricle.spec.arrays import Ints
from auricle.spec.monitor import pulses as spec

_MOST = 2 << spec.UNIT_SHIFT


class Shape(NamedTuple):
    """The mean size of a scaled fall, and by how many 256ths a beat differs from its last."""

    roundness: int
    unlike: int
    compared: bool
    is_abrupt: bool


def shape(beats: Sequence[Beat], fall: Ints) -> Shape:
    area = compared = difference = 0
    last, last_end = fall[:0], None
    for beat in beats:
        gain = (1 << 15 + spec.UNIT_SHIFT - spec.GAIN_SHIFT) // max(
            beat.first.steepest, spec.LEAST_STEEP
        )
        scaled = fall[beat.first.point - spec.LEAD :][: beat.points] * gain >> 15 - spec.GAIN_SHIFT
        sizes = np.abs(scaled).clip(max=_MOST)
        shared = min(len(last), len(scaled)) * (beat.first == last_end)
        area += int(sizes.sum())
        compared += int(sizes[:shared].sum())
        difference += int(np.abs(scaled[:shared] - last[:shared]).clip(max=_MOST).sum())
        last, last_end = scaled, beat.last
    unlike = (difference << spec.UNIT_SHIFT) // (2 * compared) if compared else 0
    return Shape(
        area // sum(beat.points for beat in beats),
        unlike,
        compared > 0,
        area < spec.LEAST_AREA * len(beats),
    )


def judge(
    rhythm: Rhythm, fall: Ints, steps: int, last_rate: int, *, is_timed: bool, is_full: bool
) -> dict[str, int]:
    """The fields for a window of so many steps, or none if its pulses are noise.

    They are timed if they have a steady delay, and full if there was no room for more edges.
    ``last_rate`` is that of the window before.
    """
    beats, middle = rhythm.beats, rhythm.usual.middle
    uneven = sum(4 * abs(beat.points - middle) > middle for beat in beats)
    looks = shape(beats, fall)
    is_rough = looks.unlike > spec.ALIKE and looks.roundness > spec.SHARP
    found = rate(sum(not beat.is_hole for beat in beats), _whole_span(rhythm))
    if is_rough and (found < spec.RESTING or spec.EVEN * uneven > len(beats)):
        strict, share = _strict_rate(rhythm.strict)
        goes_on = 8 * abs(strict - last_rate) < last_rate
        if not (is_timed or goes_on or looks.roundness + share <= spec.NOISE_LIKE):
            return {}
        is_clear = (
            8 * abs(found - strict) < strict < spec.RESTING
            and len(beats) >= spec.FEWEST_INTERVALS
            and share <= spec.MOST_UNEVEN
            and looks.unlike <= spec.ALIKE_ROUGH
            and looks.roundness <= spec.ROUNDED
        )
        found, rivals = strict, 0
    else:
        is_clear = (
            looks.unlike <= (spec.ALIKE if found < spec.FAST else spec.ALIKE_FAST)
            and looks.roundness <= spec.PULSE_LIKE
            and (not uneven or len(beats) >= spec.FEWEST_INTERVALS)
            and (not uneven or looks.unlike <= spec.CLEAN or looks.roundness <= spec.SHARP)
        )
        waves = [beat.wave for beat in beats if beat.wave and uneven]
        rivals = sum(2 * wave.height > rhythm.usual.height for wave in waves)
    doubts = rivals + sum(beat.doubts for beat in beats)
    is_ambiguous = _is_ambiguous(rhythm, looks)
    is_sure = (
        is_clear
        and looks.compared
        and not (is_full or looks.is_abrupt)
        and spec.SLOWEST <= found <= spec.FASTEST
        and doubts * spec.DOUBT_SPAN <= _whole_span(rhythm)
        and _covers(rhythm, steps)
        and not is_ambiguous
    )
    return {
        "ppg_rate": found,
        "irregular_pulse": int(uneven > 0 and not is_rough),
        "weak_pulses": int(is_ambiguous and looks.unlike <= spec.ALIKE),
        "ppg_confident": int(is_sure),
    }


def _strict_rate(intervals: Sequence[int]) -> tuple[int, int]:
    """The rate of the even ones, and in 128ths the share of the others and one more."""
    if len(intervals) < spec.FEWEST_PULSES - 1:
        return 0, 1 << spec.UNEVEN_SHIFT
    middle = sorted(intervals)[(len(intervals) - 1) // 2]
    even = [each for each in intervals if 4 * abs(each - middle) <= middle]
    share = (len(intervals) + 1 - len(even) << spec.UNEVEN_SHIFT) // len(intervals)
    return rate(len(even), sum(even) * spec.POINT), share


def _whole_span(rhythm: Rhythm) -> int:
    return sum(beat.steps for beat in rhythm.beats if not beat.is_hole)


def _covers(rhythm: Rhythm, steps: int) -> bool:
    reach = rhythm.pulses[-1].time - rhythm.pulses[0].time
    spare = (2 * rhythm.usual.long + spec.SPARE_POINTS) * spec.POINT
    return steps - spare <= reach <= 2 * _whole_span(rhythm)


def _is_ambiguous(rhythm: Rhythm, looks: Shape) -> bool:
    """Whether many waves could be pulses, or many pulses could be waves."""
    parts = spec.HALFWAY if looks.unlike <= spec.CLEAN else spec.NEAR_HALFWAY
    height, halfway, late = rhythm.usual.height, 0, 0
    for beat in rhythm.beats:
        if beat.wave:
            after = beat.wave.point - beat.first.point
            both = 16 * (beat.wave.height + beat.wave.size)
            if both > spec.HINT_16THS * height:
                halfway += parts * abs(2 * after - beat.points) < beat.points
                late += (min(after, spec.EARLY) - spec.LATE) * both > spec.LATE_16THS * height
    early = sum(beat.ends_small and beat.points < spec.EARLY for beat in rhythm.beats)
    return max(3 * halfway, 3 * early, 4 * late) > len(rhythm.beats)
