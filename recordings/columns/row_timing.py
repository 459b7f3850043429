"""When a table's rows were sampled, from the best of its time columns and any rate it was given."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from auricle.recordings import limits
from auricle.recordings.columns.bursts import burst_timing
from auricle.recordings.columns.stretches import Timing
from auricle.recordings.columns.time_names import TimeColumn
from auricle.recordings.columns.times import even_timing
from auricle.recordings.errors import UnknownRateError
from auricle.recordings.roles import MAX_RATE_HZ
from auricle.recordings.samples import Samples, Stored, blocks
from auricle.spec.errors import InputError

_LONGEST_BURST_S = 2.0
_MANY_GAPS = 4
_CLOCK_BITS = (16, 24, 32)


def agree(one_hz: float, other_hz: float | None) -> bool:
    return other_hz is not None and math.isclose(one_hz, other_hz, rel_tol=0.01)


def row_timing(
    path: Path,
    clocks: Sequence[TimeColumn],
    place: Callable[[int], str],
    *,
    count: int,
    rate_hz: float | None = None,
    stated_hz: float | None = None,
    start_s: float = 0.0,
) -> tuple[Timing, list[str]]:
    """With what the user should be told. The arguments are those of ``from_columns``."""
    known_hz = rate_hz or stated_hz
    found, clock, notices = None, next(iter(clocks), None), list[str]()
    if clock and count > 1:
        try:
            found, clock, notices = _best(clocks, place, known_hz)
        except InputError:
            if known_hz is None:
                raise
    # Even times overrule a stated rate, unless their own meaning had to be worked out.
    if found and clock and not rate_hz and (_is_settled(found, clock) or not stated_hz):
        if stated_hz and not agree(found.rate_hz, stated_hz):
            notices.append(
                f"it states {stated_hz:g} Hz, but its times give {found.rate_hz:g} Hz, which "
                f"is used. --fs {stated_hz:g} chooses the other."
            )
        return found, notices + _unit_notice(clock, found.rate_hz)
    if known_hz is None:
        raise UnknownRateError(
            f"{path}: the sample rate is unknown; give --fs HZ, or add a column named time_s"
        )
    if clock is None or not count:
        return Timing.unbroken(known_hz, count, start_s), []

    first_s, last_s = float(clock.seconds[:1][0]), float(clock.seconds[-1:][0])
    spans = bool(np.isclose((last_s - first_s) * known_hz, count - 1, 0.01, 1))
    if found and agree(found.rate_hz, known_hz):
        gives_start = clock.is_plain and (spans or not (found.in_bursts and not _gaps(found)))
        start_s = found.start_s if gives_start else start_s
        return found._replace(rate_hz=known_hz, start_s=start_s), _losses(found)
    if spans or not (clock.is_plain or (found and clock.unit_s)):
        return Timing.unbroken(
            known_hz, count, first_s if spans and clock.is_plain else start_s
        ), []
    if found and clock.unit_s:
        notice = (
            f"its times give {found.rate_hz:g} Hz, and are ignored in favour of {known_hz:g} Hz."
        )
        notice += "" if rate_hz else f" --fs {found.rate_hz:g} chooses the other."
    else:
        notice = f"its times give no rate, so they are ignored and {known_hz:g} Hz is used."
    return Timing.unbroken(known_hz, count, start_s), [notice]


def _best(
    clocks: Sequence[TimeColumn], place: Callable[[int], str], known_hz: float | None
) -> tuple[Timing, TimeColumn, list[str]]:
    """The first column if it is plain and even. Otherwise the one that says most, most exactly."""
    found, errors = [], []
    for clock in clocks:
        try:
            timing, notices = _timing(clock, place, known_hz)
        except InputError as error:
            errors.append(error)
            continue
        found.append((timing, clock, notices))
        if _is_settled(timing, clock) and clock is clocks[0] and _gaps(timing) < _MANY_GAPS:
            return found[0]
    if found and found[0][1] is clocks[0] and _is_settled(*found[0][:2]):
        # Its gaps are only delays if another clock spans the same time without them.
        span_s = _span_s(found[0][0])
        smooth = (each for each in found if not (each[0].in_bursts or _gaps(each[0])))
        return next((each for each in smooth if abs(_span_s(each[0]) - span_s) < 0.1), found[0])
    # A column without a unit may only count rows, and must not hide what is wrong with a true one.
    if errors and not any(clock.unit_s for _, clock, _ in found):
        raise errors[0]
    return min(
        found,
        key=lambda each: (
            not each[1].unit_s,
            not agree(each[0].rate_hz, known_hz),
            each[0].in_bursts,
            each[1].is_guess,
            round(each[0].stray_s, 5),
        ),
    )


def _timing(
    clock: TimeColumn, place: Callable[[int], str], known_hz: float | None
) -> tuple[Timing, list[str]]:
    other = "--fs overrides that."
    try:
        even = even_timing(clock.seconds, place)
    except UnknownRateError:
        if (unwound := _unwound(clock.values)) is not None:
            return _timing(clock._replace(values=unwound), place, known_hz)
        if not (bursts := burst_timing(clock.seconds, known_hz)):
            raise
    else:
        is_doubted = _is_in_bursts(even) or (known_hz and _gaps(even) >= _MANY_GAPS)
        if agree(even.rate_hz, known_hz) or not is_doubted:
            return even, []
        bursts = burst_timing(clock.seconds, known_hz)
        if not (bursts and (_is_in_bursts(even) or agree(bursts.rate_hz, known_hz))):
            return even, []
        if even.rate_hz <= MAX_RATE_HZ:
            other = f"If the device sampled at {even.rate_hz:g} Hz and paused, give that as --fs."
    limits.check_duration(place(0), _span_s(bursts))
    notice = (
        "its times come in bursts or once a packet, so the samples are taken to be evenly spaced, "
        f"at {bursts.rate_hz:g} Hz. {other}"
    )
    return bursts, [notice, *_losses(bursts)]


def _is_settled(found: Timing, clock: TimeColumn) -> bool:
    return bool(clock.is_plain and clock.unit_s and not found.in_bursts)


def _gaps(found: Timing) -> int:
    return len(found.stretches.places) - 1


def _span_s(found: Timing) -> float:
    return found.stretches.length / found.rate_hz


def _is_in_bursts(even: Timing) -> bool:
    """Whether its gaps are too regular, or too much of the whole, to be losses."""
    rows, places = even.stretches
    if _gaps(even) < _MANY_GAPS:
        return False
    lengths, periods = np.diff(rows), np.diff(places)
    if np.median(periods) > _LONGEST_BURST_S * even.rate_hz:
        return False
    kept = np.median(lengths[:-1] / periods)
    regular = max(np.mean(np.abs(x / np.median(x) - 1) <= 0.1) for x in (lengths, periods))
    return bool(kept < 0.4 or (kept < 0.85 and regular > 0.7))


def _unwound(ticks: Samples) -> Samples | None:
    """A device's clock that starts again from 0 when its bits are full. None if it never does."""
    rows, falls, top = [], [], 0.0
    for start, block in blocks(ticks, overlap=1):
        top = max(top, float(np.nan_to_num(block, posinf=0).max()))
        own = np.flatnonzero(np.diff(block) < -(2 ** (_CLOCK_BITS[0] - 1)))[:10_000]
        rows += (start + own + 1).tolist()
        falls += (block[own] - block[own + 1]).tolist()
    turn = next((2**bits for bits in _CLOCK_BITS if top < 2**bits), 0)
    if not (rows and turn and min(falls) > 0.97 * turn):
        return None
    edges = np.array(rows)
    return Stored(
        len(ticks), lambda a, b: ticks[a:b] + turn * edges.searchsorted(np.arange(a, b), "right")
    )


def _losses(found: Timing) -> list[str]:
    if not (found.in_bursts and _gaps(found)):
        return []
    count, span_s = found.stretches.rows[-1], _span_s(found)
    notice = (
        f"by its times, {span_s - count / found.rate_hz:.3g} s of packets were lost and are gaps."
    )
    other = f" If none was lost, give --fs {count / span_s:.5g}."
    return [notice + other * (not agree(count / span_s, found.rate_hz))]


def _unit_notice(clock: TimeColumn, rate_hz: float) -> list[str]:
    if clock.unit_s and not clock.is_guess:
        return []
    unit = {1e-3: "milliseconds", 1e-6: "microseconds", 1e-9: "nanoseconds"}
    return [
        f"{clock.name!r} names no unit, and is read as {unit.get(clock.unit_s or 1, 'seconds')}, "
        f"which gives {rate_hz:g} Hz. If it counts something else, give the rate with --fs."
    ]
