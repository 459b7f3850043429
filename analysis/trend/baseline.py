"""A vital's baseline from the wearer's earlier days, and a one-sided CUSUM of how it departs.

That is Page's cumulative sum, in Hawkins's self-starting form: each day's Student's t against the
baseline is turned into a normal score, so that a short baseline raises no more marks than a long.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from scipy import special

from auricle.analysis.trend.days import Vital

FEWEST_DAYS, MOST_DAYS = 7, 56
"""Of those with a value and no mark, in a baseline."""
APART_DAYS = 7
"""The latest days stay out of it if it can spare them, since a drift would else move it along."""
BAND_SD, WILD_SD = 2, 3.5
_MOST_SHARE, _MOST_T = 0.45, 8


class Cusum(NamedTuple):
    """Each day adds its score less the ``allowance``.

    A mark begins when the sum reaches the ``limit``, and lasts while it keeps over half of that.
    No day adds half of it, so one or two bad days make no mark.
    """

    allowance: float
    limit: float


CUSUM = Cusum(allowance=1.25, limit=3.5)
"""`python -m measure.trend --fit` chose them."""


class Judged(NamedTuple):
    """The band in which a day is usual, once there is a baseline."""

    low: float | None = None
    high: float | None = None
    is_marked: bool = False


def follow(values: Sequence[float | None], vital: Vital, cusum: Cusum = CUSUM) -> Iterator[Judged]:
    """One for each day in a row. A day without a value changes nothing."""
    usual: list[tuple[int, float]] = []
    total, is_marked = 0.0, False
    for day, value in enumerate(values):
        if len(usual) < FEWEST_DAYS:
            usual += [] if value is None else [(day, value)]
            yield Judged()
            continue
        recent = sum(at >= day - APART_DAYS for at, _ in usual[-APART_DAYS:])
        base = [each for _, each in usual[: max(len(usual) - recent, FEWEST_DAYS)][-MOST_DAYS:]]
        mean, freedom = sum(base) / len(base), len(base) - 1
        variance = sum((each - mean) ** 2 for each in base) / freedom
        sd = max(math.sqrt(variance * (1 + 1 / len(base))), vital.least_sd)
        if value is not None:
            t = min(max((value - mean) / sd, -_MOST_T), _MOST_T)
            score = float(special.ndtri(special.stdtr(freedom, t)))
            step = min(vital.worse * score - cusum.allowance, _MOST_SHARE * cusum.limit)
            total = min(max(total + step, 0), cusum.limit)
            is_marked = total > cusum.limit / 2 if is_marked else total == cusum.limit
            # A wild day would widen the band for weeks.
            reach = WILD_SD * sd if vital.worse else math.inf
            usual += [] if is_marked else [(day, min(max(value, mean - reach), mean + reach))]
        low, high = max(mean - BAND_SD * sd, 0), mean + BAND_SD * sd
        yield Judged(round(low, 3), round(high, 3), is_marked and value is not None)
