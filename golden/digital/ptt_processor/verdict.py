"""Whether a measurement's beats are a heart's, and whether their rate can be believed."""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from auricle.golden.digital.ptt_processor.adaptive_detector import Ruling
from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Bools, Ints
from auricle.spec.ptt_processor import extended as spec

_Column = TypeVar("_Column", Bools, Ints)


class Verdict(NamedTuple):
    confident: bool = False
    noise: bool = False
    irregular: bool = False


def spiked(ecg_codes: Ints, rulings: Sequence[Ruling]) -> Bools:
    """For each peak: whether a step since the last beat has exceeded the signal level."""
    rows = [(ruling.at, ruling.signal_level, ruling.beat) for ruling in rulings]
    at, level, beat = np.array(rows, np.int64).reshape(-1, 3).T
    levels = level.repeat(np.diff(at, prepend=-1))
    steps = np.abs(np.diff(ecg_codes, prepend=ptt.MID_SCALE))[: len(levels)]
    so_far = np.cumsum(steps > levels)[at]
    return np.asarray(so_far > np.insert(so_far[beat > 0], 0, 0)[np.cumsum(beat) - beat])


def evidence(rulings: Sequence[Ruling], spikes: Bools) -> tuple[dict[str, Bools], Ints, Bools]:
    """For each peak: the grounds for doubt, its vote for a heart, and whether it is uneven."""
    table = np.array(rulings, np.int64).reshape(-1, len(Ruling._fields))
    column = dict(zip(Ruling._fields, table.T, strict=True))
    gap, haze = column["gap"], column["haze"]
    beat, blunt, down, by_swing, sizeable, early, like_t, found_late = (
        column[name] > 0
        for name in (
            *("beat", "blunt", "swings_down", "by_swing"),
            *("sizeable", "early", "like_t", "found_late"),
        )
    )
    clean, hazy, murky = haze == spec.Haze.CLEAN, haze >= spec.Haze.HAZY, haze == spec.Haze.MURKY
    before: Ints = np.cumsum(beat) - beat

    def last(values: _Column) -> _Column:
        """As it was at the beat before each peak."""
        return np.insert(values[beat], 0, 0)[before]

    interval = np.minimum(gap, spec.MAX_INTERVAL) >> spec.COARSE_SHIFT
    change = np.abs(interval - last(interval))
    uneven = beat & (before >= 2) & (change > last(interval) >> spec.UNEVEN_SHIFT)
    odd = np.where(uneven, last(uneven) | ~blunt, blunt != last(blunt))
    step_like = np.where(clean, uneven | ((down != last(down)) & ~by_swing), uneven & hazy)
    doubts = {
        "missed": ~beat & sizeable & ~hazy & ~blunt,
        "found_late": found_late,
        "silence": (before >= 1) & (gap >= spec.SILENCE_SAMPLES),
        "too_fast": beat & (gap < spec.FASTEST_SAMPLES),
        "too_close": beat & (gap < spec.CLOSE_SAMPLES) & odd,
        "paced": beat & (gap < spec.PACED_SAMPLES) & last(spikes),
        "like_t": like_t & ~last(blunt),
        "buried": beat & murky & (uneven | ~blunt),
        "astray": uneven & hazy & last(hazy),
        "steps": beat & blunt & last(blunt) & step_like,
        "no_pause": beat & early & ~blunt & ~by_swing & last(by_swing & uneven),
    }
    heart, noise = beat & (clean | ~(murky | uneven)), uneven & murky & ~blunt
    return doubts, heart.astype(np.int64) - noise - (found_late & murky), uneven


def verdicts(
    rulings: Sequence[Ruling], spikes: Bools, samples: int, beats: Sequence[int]
) -> list[Verdict]:
    """Of measurements of ``samples`` pairs each, in which so many ``beats`` were found."""
    grounds, votes, uneven = evidence(rulings, spikes)
    weights = grounds.pop("found_late").astype(np.int64) + grounds["too_fast"]
    weights += np.any(list(grounds.values()), axis=0)
    index = np.array([ruling.at // samples for ruling in rulings], np.int64)
    doubts, majority, unevens = (
        np.bincount(index, each, len(beats))[: len(beats)] for each in (weights, votes, uneven)
    )
    noise = majority < 0
    confident = (doubts < samples >> spec.DOUBT_SHIFT) & (majority >= spec.LEAST_MAJORITY)
    irregular = ~noise & (unevens > np.minimum(beats, ptt.MAX_BEATS) >> spec.IRREGULAR_SHIFT)
    return [Verdict(*row) for row in np.column_stack((confident, noise, irregular)).tolist()]
