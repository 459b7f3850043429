"""When some rows were sampled, by the rule that fits their times."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from auricle.recordings import limits
from auricle.recordings.clock_times import DAY_S
from auricle.recordings.errors import UnknownRateError
from auricle.recordings.samples import BLOCK, Samples, Stored, blocks
from auricle.recordings.timebase import own_times
from auricle.recordings.timebase.clocks import TimeColumn
from auricle.recordings.timebase.even import ROUNDING_S, even_timing, usual_step_s
from auricle.recordings.timebase.packets import LONGEST_STEP_S, packet_timing
from auricle.recordings.timebase.rows import breaks, in_order
from auricle.recordings.timebase.stretches import Timing

MANY_GAPS = 4
_LONGEST_BURST_S = 2.0
_FEWEST_OWN_TIMES = 50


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
    is_whole = all((np.abs(block) < 1e100).all() for _, block in blocks(times_s))
    step_s = usual_step_s(times_s)
    even, steps, given_s = even_timing(times_s) if is_whole else None, [], times_s
    if is_whole and not even and (sort := in_order(times_s, step_s)):
        times_s, signals, steps = sort(times_s), [sort(each) for each in signals], [sort]
        even = even_timing(times_s)
    is_exact = bool(even and even.stray_s * even.rate_hz < 0.1)
    are_true = is_whole and not is_exact and own_times.are_true(times_s, signals)
    head_s = np.diff(times_s[:BLOCK])
    crowded = float(np.mean(~(head_s > 0.3 * np.nanmean(np.append(head_s, 0)))))

    found, notices = even, list[str]()
    if even and not agree(even.rate_hz, known_hz) and (known_hz or _is_in_bursts(even)):
        packets = packet_timing(given_s, known_hz) if even.gaps >= MANY_GAPS else None
        if packets and (_is_in_bursts(even) or agree(packets.rate_hz, known_hz)):
            found, steps, notices = packets, [], _of_packets(packets, even)
    elif not (even or are_true) and crowded > 0.01 and (found := packet_timing(given_s, known_hz)):
        steps, notices = [], _of_packets(found, None)
    may_be_own = is_whole and len(times_s) >= _FEWEST_OWN_TIMES and 0 < step_s < LONGEST_STEP_S
    is_wanted = not found or (are_true and found.rule == "even")
    is_rising = is_wanted and len(breaks(times_s, lambda steps_s: steps_s < -step_s)[1]) == 1
    if may_be_own and is_rising and crowded < 0.15:
        found = own_times.resampled_timing(times_s, step_s, known_hz)
        notices = [f"its times are uneven, so the samples are resampled to {found.rate_hz:g} Hz."]
    if not found:
        raise _fault(given_s, step_s, place)
    if clock.unit_s and found.span_s > limits.MAX_DAYS * DAY_S:
        limits.check_duration(place(_oddest(given_s, step_s, math.inf)), found.span_s)
    return found.after(*steps), notices


def _unwound(clock: TimeColumn) -> Samples:
    """A device's clock starts again from 0 when its bits are full, and a time of day at night."""
    turns = (3600, DAY_S) if clock.is_dated else (2**16, 2**24, 2**32)
    rows, firsts, lasts = breaks(clock.values, lambda steps: steps < -0.75 * turns[0])
    falls = lasts[:-1] - firsts[1:]
    share = 0.75 if clock.is_dated else 0.97
    turn = next((t for t in turns if len(falls) and share * t < min(falls) <= max(falls) <= t), 0)
    if not turn:
        return clock.values
    edges, values = rows[1:-1], clock.values
    return Stored(
        len(values), lambda a, b: values[a:b] + turn * edges.searchsorted(np.arange(a, b), "right")
    )


def _is_in_bursts(even: Timing) -> bool:
    """Whether its gaps are too regular, or too much of the whole, to be losses."""
    lengths, periods = map(np.diff, even.stretches)
    if even.gaps < MANY_GAPS or np.median(periods) > _LONGEST_BURST_S * even.rate_hz:
        return False
    kept = np.median(lengths[:-1] / periods)
    regular = max(np.mean(np.abs(x / np.median(x) - 1) <= 0.1) for x in (lengths, periods))
    return bool(kept < 0.4 or (kept < 0.85 and regular > 0.7))


def _of_packets(found: Timing, even: Timing | None) -> list[str]:
    other = "--fs overrides that."
    if even and even.rate_hz <= limits.MAX_RATE_HZ:
        other = f"If the device sampled at {even.rate_hz:g} Hz and paused, give that as --fs."
    count, span_s = found.stretches.rows[-1], found.span_s
    lost = (
        f"by its times, {span_s - count / found.rate_hz:.3g} s of packets were lost and are gaps."
    )
    if not agree(count / span_s, found.rate_hz):
        lost += f" If none was lost, give --fs {count / span_s:.5g}."
    return [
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
