"""Pauses of the heart: 3 s with no beat, from a sensor that still lies on the body."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from auricle.golden.digital.hub.r_waves import RWaves
from auricle.golden.digital.monitor.edges import Light, edges
from auricle.spec import hub, monitor
from auricle.spec.arrays import Bools, Ints
from auricle.spec.hub import body as spec
from auricle.spec.monitor.pulses import MOST_EDGES
from auricle.spec.ptt_processor.extended import LEAST_MAJORITY

_EACH = hub.MOTION_TICKS


class Lit(NamedTuple):
    """The first light at each tick, its gain's range at each and one more, and its frames."""

    raw: Ints
    level: Ints
    frames: Light


def is_flat(raw: Ints) -> Bools:
    """At each tick of the axes: whether the light has shown one value at the last few."""
    values = raw[_EACH - 1 :: _EACH]
    return _since(np.diff(values, prepend=0) != 0, -1) >= spec.FLAT_MOTIONS


def pauses(
    ecg: Ints,
    r_waves: RWaves,
    lit: Lit | None,
    records: Sequence[Mapping[str, int] | None],
    window: int,
) -> Ints:
    """The ticks at which each is declared. The ECG and the light may dispute each other's.

    ``records`` has None for each window whose pulses are not believed.
    """
    motions = len(ecg) // _EACH
    at, age = r_waves.at, r_waves.at - r_waves.r + monitor.FILTER_TICKS
    ticks = _EACH * np.arange(motions) + _EACH - 1
    of_ecg = np.zeros(motions, bool)
    of_ecg[[tick // _EACH for tick in _of_ecg(ecg, r_waves, age)]] = True
    if lit is None:
        return np.asarray(ticks[of_ecg])

    # What the last believed window showed holds for a few more.
    known = np.zeros((len(records) + 1, 3), np.int64)
    for number, record in enumerate(records):
        if record:
            level = lit.level[(number + 1) * window]
            known[number + 1 :][: spec.ARMED_WINDOWS] = record["ir_ac"], record["ir_dc"], level
    swing, dc, level = known[ticks // window].T
    alive = is_flat(lit.raw)
    pulses = _pulses(lit.frames, known[:, 0], window) // _EACH
    alive[pulses[pulses < motions]] = True
    silence = _EACH * (1 + _since(alive, 0))
    last = at.searchsorted(ticks, "right")
    since_r = np.append(spec.PAUSE_TICKS, age - at // _EACH * _EACH)[last] + ticks + 1
    of_light = (
        (silence == spec.PAUSE_TICKS)
        & (since_r >= spec.PAUSE_TICKS)
        & (np.abs((lit.raw[ticks] >> spec.DC_SHIFT) - dc) < dc >> spec.SAME_LEVEL_SHIFT)
        & (lit.level[ticks] <= level)
    )
    is_disputed = (swing > 0) & (silence < spec.PULSE_LAG_TICKS)
    return np.asarray(ticks[(of_ecg & ~is_disputed) | of_light])


def _since(events: Bools, first: int) -> Ints:
    """How many places lie since the last, which before any is at ``first``."""
    places = np.arange(len(events))
    return np.asarray(places - np.maximum.accumulate(np.where(events, places, first)))


def _of_ecg(raw: Ints, r_waves: RWaves, age: Ints) -> list[int]:
    """After beats like a heart's, the ECG neither holds still nor moves half as fast as those."""
    at, steps = r_waves.at, np.abs(np.diff(raw, prepend=raw[0]))
    due = _EACH * (at // _EACH + np.maximum(-((age - spec.PAUSE_TICKS) // _EACH), 1)) - 1
    rows = np.column_stack([np.append(-1, at)[:-1], at, due, np.append(at, len(raw))[1:]])
    found, usual = [], 0
    for (before, now, then, after), majority in zip(rows.tolist(), r_waves.majorities, strict=True):
        steepest = int(steps[before + 1 : now + 1].max(initial=0))
        usual += min(steepest, 2 * usual) - usual >> 2 if usual else steepest
        since = slice(now + 1, then + 1)
        if then < after and majority >= LEAST_MAJORITY and not r_waves.held[since].any():
            found += [then] * int(2 * steps[since].max(initial=0) < usual)
    return found


def _pulses(frames: Light, swings: Ints, window: int) -> Ints:
    """The ticks of the edges that may be pulses, and of the frames whose edges find no room."""
    table = edges(frames)[1]
    ticks = frames.taken[table["frame"]]
    found = [ticks[table["ir_ac"] > swings[ticks // window] >> spec.PULSE_SHIFT]]
    places = np.arange(len(ticks)) - ticks.searchsorted(ticks // window * window)
    for tick in ticks[places == MOST_EDGES - 1].tolist():
        found.append(
            frames.taken[slice(*frames.taken.searchsorted([tick, (tick // window + 1) * window]))]
        )
    return np.concatenate(found)
