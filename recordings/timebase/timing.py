"""When some rows were sampled, by the rule that fits their times."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from auricle.recordings import limits
from auricle.recordings.clock_times import DAY_S
from auricle.recordings.errors import UnknownRateError
from auricle.recordings.samples import BLOCK, Samples, blocks, stepped
from auricle.recordings.timebase import own_times
from auricle.recordings.timebase.clocks import TimeColumn
from auricle.recordings.timebase.even import ROUNDING_S, even_timing, usual_step_s
from auricle.recordings.timebase.packets import LONGEST_STEP_S, packet_timing
from auricle.recordings.timebase.rows import breaks, in_order
from auricle.recordings.timebase.stretches import Timing

MANY_GAPS = 4
_LONGEST_BURST_S = 2.0
_FEWEST_OWN_TIMES = 50
_EXACT = 0.1  # Of a sample.
_Found = tuple[Timing | None, list[str]]


def agree(one_hz: float, other_hz: float | None) -> bool:
    return other_hz is not None and math.isclose(one_hz, other_hz, rel_tol=0.01)


def timing_of(
    clock: TimeColumn,
    signals: Sequence[Samples],
    place: Callable[[int], str],
    known_hz: float | None,
) -> tuple[Timing, list[str]]:
    """With what the user should be told. ``known_hz`` only decides between readings that fit."""
    times_s = clock._replace(values=_unwound(clock)).seconds
    step_s = usual_step_s(times_s)
    if not all((np.abs(block) < 1e100).all() for _, block in blocks(times_s)):
        found, notices = _in_packets(times_s, known_hz)
    elif (even := even_timing(times_s)) or not (sort := in_order(times_s, step_s)):
        found, notices = _by_rule(times_s, signals, even, known_hz)
    else:
        ordered_s = sort(times_s)
        found, notices = _by_rule(
            ordered_s, [*map(sort, signals)], even_timing(ordered_s), known_hz
        )
        # Stamps of arrival may cross although the rows are in order.
        is_sorted = found and found.rule != "packets"
        found, notices = (
            (found.after(sort), notices) if found and is_sorted else _in_packets(times_s, known_hz)
        )
    if not found:
        raise _fault(times_s, step_s, place)
    if clock.unit_s and found.span_s > limits.MAX_DAYS * DAY_S:
        limits.check_duration(place(_oddest(times_s, step_s, math.inf)), found.span_s)
    return found, notices


def _by_rule(
    times_s: Samples, signals: Sequence[Samples], even: Timing | None, known_hz: float | None
) -> _Found:
    if even and even.gaps >= MANY_GAPS and not agree(even.rate_hz, known_hz):
        is_in_bursts = _is_in_bursts(even)
        found, notices = (
            _in_packets(times_s, known_hz, even) if known_hz or is_in_bursts else (None, [])
        )
        if found and (is_in_bursts or agree(found.rate_hz, known_hz)):
            return found, notices
    if even and even.stray_s * even.rate_hz < _EXACT:
        return even, []
    are_true, steps_s = own_times.are_true(times_s, signals), np.diff(times_s[:BLOCK])
    crowded, step_s = np.mean(steps_s <= 0.3 * steps_s.mean()), usual_step_s(times_s)
    if not are_true:
        is_as_known = known_hz and agree(known_hz * float(steps_s.mean()), 1)
        are_arrivals = are_true is False or is_as_known
        packets = (
            _in_packets(times_s, known_hz)
            if not even and (are_arrivals or crowded > 0.01)
            else (None, [])
        )
        if even or packets[0] or are_arrivals:
            return (even, []) if even else packets
    is_rising = len(breaks(times_s, lambda steps: steps < -step_s)[1]) == 1
    if not (
        is_rising
        and crowded < 0.15
        and len(times_s) >= _FEWEST_OWN_TIMES
        and 0 < step_s < LONGEST_STEP_S
    ):
        return even, []
    found = own_times.resampled_timing(times_s, step_s, known_hz)
    return found, [f"its times are uneven, so the samples are resampled to {found.rate_hz:g} Hz."]


def _unwound(clock: TimeColumn) -> Samples:
    """A device's clock starts again from 0 when its bits are full, and a time of day at night."""
    turns = (3600, DAY_S) if clock.is_dated else (2**16, 2**24, 2**32)
    rows, firsts, lasts = breaks(clock.values, lambda steps: steps < -0.75 * turns[0])
    falls = lasts[:-1] - firsts[1:]
    share = 0.75 if clock.is_dated else 0.97
    turn = next((t for t in turns if len(falls) and share * t < min(falls) <= max(falls) <= t), 0)
    if not turn:
        return clock.values
    return stepped(clock.values, rows[1:-1], turn * np.arange(len(firsts), dtype=np.float64))


def _is_in_bursts(even: Timing) -> bool:
    """Whether its gaps are too regular, or too much of the whole, to be losses."""
    lengths, periods = map(np.diff, even.stretches)
    if even.gaps < MANY_GAPS or np.median(periods) > _LONGEST_BURST_S * even.rate_hz:
        return False
    kept = np.median(lengths[:-1] / periods)
    regular = max(np.mean(np.abs(x / np.median(x) - 1) <= 0.1) for x in (lengths, periods))
    return bool(kept < 0.4 or (kept < 0.85 and regular > 0.7))


def _in_packets(times_s: Samples, known_hz: float | None, even: Timing | None = None) -> _Found:
    """``even`` is the other reading, if there is one."""
    if not (found := packet_timing(times_s, known_hz)):
        return None, []
    other = "--fs overrides that."
    if even and even.rate_hz <= limits.MAX_RATE_HZ:
        other = f"If the device sampled at {even.rate_hz:g} Hz and paused, give that as --fs."
    count, span_s = found.stretches.rows[-1], found.span_s
    lost = (
        f"by its times, {span_s - count / found.rate_hz:.3g} s of packets were lost and are gaps."
    )
    if not agree(count / span_s, found.rate_hz):
        lost += f" If none was lost, give --fs {count / span_s:.5g}."
    return found, [
        "its times come in bursts or once a packet, so the samples are taken to be evenly spaced, "
        f"at {found.rate_hz:g} Hz. {other}",
        *[lost] * bool(found.gaps),
    ]


def _oddest(times_s: Samples, step_s: float, longest_s: float) -> int:
    """The row after the step that is least usual, but for those that are longer than that."""
    worst = [(0.0, 0)]
    for start, block in blocks(times_s, overlap=1):
        odd_s = np.nan_to_num(np.where(np.diff(block) > longest_s, 0, abs(np.diff(block) - step_s)))
        worst.append((odd_s.max(), start + int(odd_s.argmax()) + 1))
    return max(worst)[1]


def _fault(times_s: Samples, step_s: float, place: Callable[[int], str]) -> UnknownRateError:
    mend = "give --fs HZ to ignore the times, if the rows are evenly spaced"
    for start, block in blocks(times_s):
        if not (known := np.abs(block) < 1e100).all():
            row = start + int(known.argmin())
            return UnknownRateError(
                f"{place(row)}: the time is missing or unclear; mend it, or {mend}"
            )
    if step_s > 2 * ROUNDING_S and np.median(np.diff(times_s[:BLOCK])) == 0:
        return UnknownRateError(
            f"{place(1)}: times in steps of {step_s:g} s are too coarse to give a rate; {mend}"
        )
    row = _oddest(times_s, step_s, step_s + 2 * max(1.5 * step_s, ROUNDING_S))
    return UnknownRateError(
        f"{place(row)}: times stop rising evenly at {times_s[row : row + 1][0]:.13g} s; "
        f"split the file there, or {mend}"
    )
