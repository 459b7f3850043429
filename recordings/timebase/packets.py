"""A sample rate, and the packets lost, from times that were stamped a packet at a time.

Such a stamp may be late, but the next ones then catch up. Only a delay that lasts is a loss.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from auricle.recordings.samples import Samples, blocks
from auricle.recordings.timebase.stretches import Stretches, Timing
from auricle.spec.arrays import Floats, Ints

_FEWEST, _TRIAL, _MOST = 5, 4000, 5_000_000  # Packets.
_CATCH_UP = 16  # The packets within which late ones have caught up.
_MOST_LOSSES = 0.2  # For each packet that arrives. More is a rhythm of the link.
_WANDER_S = 0.1
LONGEST_STEP_S = 0.26  # Slower rows are events, such as beats.


class _Fit(NamedTuple):
    """``lost`` has the samples missing before each packet. ``off_s`` is what the stamps keep."""

    step_s: float
    lost: Floats
    off_s: Floats
    steps_back: bool

    def cost(self, packet: float) -> float:
        count, scatter = len(self.lost), np.abs(self.off_s).mean() / self.step_s
        losses = int(np.count_nonzero(self.lost))
        return count * math.log(scatter + 0.01 * packet) + 2 * losses * math.log(count)


def packet_timing(times_s: Samples, known_hz: float | None) -> Timing | None:
    """None unless the stamps fit one rate. They may repeat, be blank, or crowd together."""
    rows, stamps_s, is_blank = _packets(times_s)
    if not _FEWEST <= len(rows) <= _MOST:
        return None
    first_s, total = float(stamps_s[0]), len(times_s)
    stamps_s, packet = stamps_s - first_s, int(np.median(np.diff(rows)))
    if is_blank and (packet < 2 or max(rows[0], total - rows[-1]) > 2 * np.diff(rows).max()):
        return None
    # A stamp goes with its packet's first sample or its last. The outer packets may be cut.
    firsts = np.append(min(rows[0], rows[1] - packet), rows[1:])
    lasts = np.append(rows[1:], max(total, rows[-1] + packet))
    trials = [
        (fit, marks)
        for marks in ((rows,) if is_blank else (firsts, lasts))
        for step_s in _trial_steps(marks[:_TRIAL], stamps_s[:_TRIAL], known_hz)
        if (fit := _fit(marks[:_TRIAL], stamps_s[:_TRIAL], step_s, packet))
    ]
    agreed = [each for each in trials if abs(each[0].step_s * (known_hz or 0) - 1) < 0.01]
    trials = agreed or [each for each in trials if np.mean(each[0].lost > 0) <= _MOST_LOSSES]
    if not trials:
        return None
    trial, marks = min(trials, key=lambda each: each[0].cost(packet))
    fit = trial if len(rows) <= _TRIAL else _fit(marks, stamps_s, trial.step_s, packet)
    if fit is None or fit.steps_back or fit.step_s > LONGEST_STEP_S:
        return None
    stray_s = float(np.quantile(np.abs(fit.off_s), 0.9))
    if stray_s > max(packet * fit.step_s, _WANDER_S):
        return None

    rate_hz, whole_hz = 1 / fit.step_s, max(round(1 / fit.step_s), 1)
    if abs(fit.step_s - 1 / whole_hz) * total <= 8 * stray_s / math.sqrt(len(rows)) + 1e-6:
        rate_hz = float(whole_hz)
    ends_packet = is_blank and rows[0] > 0 and rows[-1] == total - 1
    after = np.flatnonzero(fit.lost)
    starts = np.append(0, rows[after - 1] + 1 if ends_packet else rows[after])
    places = starts + np.append(0, fit.lost[after].cumsum())
    stretches = Stretches(np.append(starts, total), places)
    return Timing(rate_hz, stretches, first_s - int(rows[0]) / rate_hz, stray_s, "packets")


def _packets(times_s: Samples) -> tuple[Ints, Floats, bool]:
    """The row and the time of each packet's first stamp, and whether the other rows are blank."""
    head = next(blocks(times_s))[1]
    is_blank, lag = bool(np.isnan(head).mean() > 0.4), max(len(head) // 8, 1)
    least_s = 0.0 if is_blank else 1.05 * float(np.median(head[lag:] - head[:-lag])) / lag
    # Stamps that are counted back from a packet's arrival step evenly, and may then fall short.
    is_counted = least_s > 0 and np.median(np.diff(head)) > 0.8 * least_s
    short_s = 0.7 * least_s if is_counted else -math.inf
    rows, stamps_s, before_s = list[Ints](), list[Floats](), -math.inf
    for start, block in blocks(times_s):
        known = np.abs(block) < 1e100
        if not (is_blank or known.all()) or sum(map(len, rows)) > _MOST:
            return np.zeros(0, np.int64), np.zeros(0), False
        steps_s = np.diff(block, prepend=before_s)
        own = np.flatnonzero(known if is_blank else (steps_s > least_s) | (steps_s < short_s))
        rows.append(start + own)
        stamps_s.append(block[own])
        before_s = block[-1]
    return np.concatenate(rows), np.concatenate(stamps_s), is_blank


def _trial_steps(marks: Ints, stamps_s: Floats, known_hz: float | None) -> set[float]:
    """A short span seldom holds a loss, and a long one evens out the delays."""
    steps_s = {
        float(np.median((stamps_s[lag:] - stamps_s[:-lag]) / (marks[lag:] - marks[:-lag])))
        for lag in (1, 3, 8, 24, 96)
        if lag < len(marks)
    }
    return {each for each in (*steps_s, 1 / known_hz if known_hz else 0) if each > 1e-9}


def _fit(marks: Ints, stamps_s: Floats, step_s: float, packet: int) -> _Fit | None:
    is_fixed = np.mean(np.diff(marks) % packet == 0) > 0.9
    for _ in range(3):
        late = stamps_s / step_s - marks
        lost, steps_back = _losses(late, packet, is_fixed=bool(is_fixed))
        places = marks + lost.cumsum()
        off = late - lost.cumsum()
        # Stamps that were held up for long say nothing about the rate.
        usual = off - _floor(off) <= np.quantile(off - _floor(off), 0.9) + 0.5
        centred = places[usual] - places[usual].mean()
        step_s = float(centred @ stamps_s[usual] / (centred @ centred))
        if not step_s > 1e-9:
            return None
    off_s = stamps_s - step_s * places
    return _Fit(step_s, lost, off_s - np.median(off_s), steps_back)


def _floor(late: Floats) -> Floats:
    """The least delay among each packet and those that follow it closely."""
    padded = np.append(late, np.full(_CATCH_UP - 1, np.inf))
    return np.asarray(sliding_window_view(padded, _CATCH_UP).min(axis=1))


def _losses(late: Floats, packet: int, *, is_fixed: bool) -> tuple[Floats, bool]:
    """From each packet's delay in samples. Also whether the delay ever falls for good."""
    floor = _floor(late)
    usual, most = np.quantile(late - floor, [0.75, 0.98]).tolist()
    least = max(min(0.6 * packet, 4 * most), usual, 1.5)
    edges, near = [0], 2 * _CATCH_UP
    for at in (np.flatnonzero(np.diff(floor) > least / 3) + 1).tolist():
        # Near either end, too few packets show whether a delay lasts.
        needed = least + most * (not _CATCH_UP // 2 <= at <= len(late) - _CATCH_UP // 2)
        earlier = late[max(edges[-1], at - near) : at]
        # One early stamp lowers the floor before it. A last packet of no fixed size may be cut.
        if (
            floor[at] - earlier[-_CATCH_UP:].min() > needed
            and np.median(late[at : at + near]) - np.median(earlier) > 0.6 * least
            and (is_fixed or at < len(late) - 1)
        ):
            edges.append(at)
    edges.append(len(late))
    lost = np.zeros(len(late))
    for before, at, after in zip(edges, edges[1:], edges[2:], strict=False):
        size = late[at : min(after, at + near)].min() - late[max(before, at - near) : at].min()
        whole = packet * round(size / packet)
        lost[at] = max(whole if is_fixed and abs(size - whole) <= 1 + most else round(size), 0)
    falls = floor[:-_CATCH_UP] - floor[_CATCH_UP:]
    return lost, bool((falls > 2 * least + most).any())
