"""The heart rate from the BCG alone, and the place of J when there is no ECG.

The BCG is watched in two ways. Its envelope suits a chest or a bed, where a beat is a burst of any
shape. Chains of a matched filter's peaks suit a head, where J hardly stands out of the sway.
"""

from auricle.firmware.bcg.chains import (
    NEXT,
    RING,
    SCORE_SHIFT,
    Peaks,
    forget_chains,
    take_peak,
)
from auricle.firmware.bcg.envelope import Rhythm, forget_rhythm, take_bin, weigh_rhythm
from auricle.firmware.bcg.reading import (
    Reading,
    forget_reading,
    judge_reading,
    read_chain,
    read_envelope,
)
from auricle.firmware.language import Array, State
from auricle.firmware.record.words import WORD, Record, Window
from auricle.firmware.stillness.bcg import Stillness
from auricle.spec import monitor
from auricle.spec.monitor import bcg as spec

_RING = 16


class Stride(State):
    """Its ``total`` so far, and the ``samples`` to come. Each of ``pairs`` adds two strides.

    The last one's ``slope``, ``curve`` and ``jerk`` are its first three differences.
    """

    samples = spec.STRIDE
    total = 0
    last = 0
    slope = 0
    curve = 0
    jerk = 0
    turn = 0
    pairs = Array(_RING)


class Matched(State):
    """The filter that is matched to a J between two troughs, at the last stride."""

    height = 0
    rise = 0


class Tallest(State):
    height = 0


class Bin(State):
    """Its ``bend`` and its ``quick`` part so far, and the ``strides`` to come."""

    strides = spec.BIN_STRIDES
    bend = 0
    quick = 0


def take_sample(value: int) -> None:
    Stride.total += value
    Stride.samples -= 1
    if Stride.samples:
        return
    Stride.samples = spec.STRIDE
    Stride.turn = Stride.turn + 1 & _RING - 1
    Stride.pairs[Stride.turn] = Stride.total + Stride.last
    slope = Stride.total - Stride.last
    curve = slope - Stride.slope
    jerk = curve - Stride.curve
    Rhythm.slope += abs(slope) >> 1
    Bin.bend += abs(curve + Stride.curve)
    Bin.quick += abs(jerk - Stride.jerk)
    Stride.last = Stride.total
    Stride.slope = slope
    Stride.curve = curve
    Stride.jerk = jerk
    Stride.total = 0
    _match(_bulge())
    Bin.strides -= 1
    if not Bin.strides:
        take_bin(Bin.bend, Bin.quick)
        Bin.strides = spec.BIN_STRIDES
        Bin.bend = Bin.quick = 0


def _bulge() -> int:
    """How far the pair where J would be stands over those where I and K would be."""
    middle = Stride.turn - spec.J_FLANK & _RING - 1
    return (
        (Stride.pairs[middle] << 1)
        - Stride.pairs[middle - spec.J_FLANK & _RING - 1]
        - Stride.pairs[Stride.turn]
    )


def _match(height: int) -> None:
    """A rise that ends level is a peak too, whatever follows."""
    rise = height - Matched.height
    if Matched.height > 0 and Matched.rise > 0 and rise <= 0:
        take_peak(0, Matched.height, Matched.rise, Matched.rise - rise)
    if Matched.height < 0 and Matched.rise < 0 and rise >= 0:
        take_peak(1, -Matched.height, -Matched.rise, rise - Matched.rise)
    Matched.height = height
    Matched.rise = rise


def since_j(time: int) -> int:
    """How long before ``time`` the tallest peak lies that could be its J; 0 if none does."""
    return tallest_before(time, spec.SHORTEST_PTT, spec.LONGEST_PTT)


def tallest_before(time: int, least: int, most: int) -> int:
    """Its delay, from ``least`` to ``most``. It leaves ``Tallest.height``. Both may be 0."""
    found = 0
    Tallest.height = 0
    kept = Peaks.kept[0]
    while kept and Peaks.kept[0] - kept < RING:
        there = kept & RING
        kept -= NEXT
        delay = Peaks.time[there] * -monitor.SAMPLE + time + spec.J_DELAY
        height = (Peaks.merit[there] >> SCORE_SHIFT) + spec.USUAL_PEAK
        if least <= delay <= most and height > Tallest.height:
            Tallest.height = height
            found = delay
    return found


def measure_bcg(is_still: bool) -> None:
    if (is_still or Stillness.restless < Window.sample >> spec.BRIEF_SHIFT) and weigh_rhythm():
        read_envelope()
        read_chain()
        Record.words[WORD["bcg_rate"]] = Reading.rate
        if is_still:
            judge_reading()


def forget_bcg() -> None:
    forget_chains()
    forget_rhythm()
    forget_reading()
