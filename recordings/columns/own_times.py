"""Tables in which each signal has a time column of its own."""

from collections.abc import Sequence

import numpy as np

from auricle.recordings.columns.time_names import Columns, TimeColumn, other_words, time_columns
from auricle.recordings.names import words
from auricle.recordings.samples import Samples
from auricle.recordings.waveforms import excerpts


class DatesName(str):
    """The name of a column that held dates, and so is no channel whatever its words."""


def owners(columns: Columns, clocks: Sequence[TimeColumn]) -> dict[int, TimeColumn]:
    """The time column of each column, by its place. Empty if they all time the same rows."""
    by_place = {clock.at: clock for clock in clocks if clock.at >= 0}
    signals = [at for at in range(len(columns)) if at not in by_place]
    if len(by_place) < 2 or not signals:
        return {}
    times_lead = max(by_place) < signals[-1] or min(by_place) < signals[0]
    found, by_name = {}, set()
    for at in signals:
        own = set(words(columns[at][0]))
        shared = {place: len(other_words(each.name) & own) for place, each in by_place.items()}
        best = [place for place, count in shared.items() if count == max(shared.values())]
        beside = [place for place in best if (place < at) == times_lead] or best
        found[at] = by_place[min(beside, key=lambda place: abs(place - at))]
        by_name |= {found[at].at} if len(best) == 1 else set()
    used = list({clock.at: clock for clock in found.values()}.values())
    if len(used) < 2 or all(_same_rows(used[0], other) for other in used[1:]):
        return {}
    # `time, ecg, host_time, ppg` has two clocks for the same rows.
    titles = {frozenset(w for w in other_words(c.name) if not w.isdigit()) for c in used}
    blanks = {np.isnan(np.concatenate(excerpts(clock.values))).tobytes() for clock in used}
    # The times of a few events do not time the signal that happens to stand beside them.
    is_whole = all(_filled(found[at].values) >= _filled(columns[at][1]) for at in signals)
    is_own = len(by_name) >= len(used) - 1 or len(titles) == 1 or (len(blanks) > 1 and is_whole)
    return found | by_place if is_own else {}


def as_seconds(name: str) -> DatesName:
    """The name for a column of dates, once it holds seconds. It still says whose times they are."""
    return DatesName(" ".join([*sorted(other_words(name)), "time [s]"]))


def has_own_times(columns: Columns) -> bool:
    return bool(owners(columns, time_columns(columns)))


def _filled(values: Samples) -> int:
    return int(np.isfinite(np.concatenate(excerpts(values))).sum())


def _same_rows(one: TimeColumn, other: TimeColumn) -> bool:
    """To within half a step."""
    mine, theirs = excerpts(one.seconds), excerpts(other.seconds)
    step_s = abs(mine[0][-1] - mine[0][0]) / len(mine[0])
    within_s = float(np.nan_to_num(step_s, posinf=0)) / 2
    return np.allclose(np.concatenate(mine), np.concatenate(theirs), 0, within_s)
